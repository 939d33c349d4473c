"""Heavy work in a process of its own, so that it never holds this one's GIL and polls stay prompt."""

import gc
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from flowshop import InvalidRequest
from schemas.decoding import BrokenJson

_REFUSED = 3  # The exit status of a process that writes its refusal in place of an answer.
_one_at_a_time = threading.Lock()  # Each takes a core and up to some hundred megabytes.


def run_heavy(function: Callable[..., bytes], *arguments: object, large: bool) -> bytes:
    """`function(*arguments)`, which are pickled for a subprocess if `large`. Refusals are raised alike."""
    if not large:
        return function(*arguments)
    command = [sys.executable, "-P", "-m", __name__]
    pipe = subprocess.PIPE
    with _one_at_a_time, subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child:
        assert child.stdin is not None
        with suppress(BrokenPipeError):  # The child has ended early, and its exit status tells why.
            # Not through `communicate`, which would wait for the GIL again after every 4 kB.
            pickle.dump((function, arguments), child.stdin)
        answer, complaint = child.communicate()
    if child.returncode == _REFUSED:
        raise pickle.loads(answer)
    if child.returncode:
        cause = complaint.decode(errors="replace")
        raise RuntimeError(f"{function.__name__} ended with status {child.returncode}: {cause}")
    return answer


if __name__ == "__main__":
    gc.disable()  # The collector would walk a large input again and again, in a process that soon ends.
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        sys.stdout.buffer.write(function(*arguments))
    except (InvalidRequest, BrokenJson) as refusal:
        pickle.dump(refusal, sys.stdout.buffer)
        sys.exit(_REFUSED)
