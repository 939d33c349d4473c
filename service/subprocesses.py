"""Heavy work in a process of its own, so that it never holds this one's GIL and polls stay prompt."""

import gc
import json
import pkgutil
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import astuple

from flowshop import Finding, InvalidRequest
from schemas.decoding import BrokenJson

_REFUSED, _BROKEN_JSON = 3, 4  # Exit statuses of a process that writes why, instead of its answer.
_one_at_a_time = threading.Lock()  # Each takes a core and up to some hundred megabytes.


def name_of(function: Callable[..., object]) -> str:
    return f"{function.__module__}:{function.__name__}"


def run_in_subprocess(function: Callable[[str, bytes], bytes], argument: str, content: bytes) -> bytes:
    """`argument` is one line. Refusals are raised as the function raises them."""
    command, pipe = [sys.executable, "-P", "-m", __name__, name_of(function)], subprocess.PIPE
    with _one_at_a_time, subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as child:
        assert child.stdin is not None
        with suppress(BrokenPipeError):  # The exit status tells more.
            child.stdin.write(f"{argument}\n".encode())
            child.stdin.write(content)  # `communicate` would come back for the GIL every 4 kB.
        answer, complaint = child.communicate()
    if child.returncode == _REFUSED:
        raise InvalidRequest([Finding(*fault) for fault in json.loads(answer)])
    if child.returncode == _BROKEN_JSON:
        raise BrokenJson(*json.loads(answer))
    if child.returncode:
        cause = complaint.decode(errors="replace")
        raise RuntimeError(f"{function.__name__} ended with status {child.returncode}: {cause}")
    return answer


def _serve() -> int:
    gc.disable()  # It would walk a large input again and again, in a process that is about to end.
    argument = sys.stdin.buffer.readline().decode().removesuffix("\n")
    try:
        sys.stdout.buffer.write(pkgutil.resolve_name(sys.argv[1])(argument, sys.stdin.buffer.read()))
    except InvalidRequest as refusal:
        json.dump([astuple(fault) for fault in refusal.faults], sys.stdout)
        return _REFUSED
    except BrokenJson as error:
        json.dump(error.args, sys.stdout)
        return _BROKEN_JSON
    return 0


if __name__ == "__main__":
    sys.exit(_serve())
