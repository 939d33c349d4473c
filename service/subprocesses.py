"""Calls functions in a child process, which holds neither this one's GIL nor its memory, and can be ended."""

import gc
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe

from flowshop import InvalidRequest
from schemas.decoding import BrokenJson
from workers.logs import configure_logging


class Child:
    """Takes one call after another, since starting Python takes longer than most of them."""

    def __init__(self) -> None:
        self._pipe, theirs = Pipe()
        with theirs:
            command = [sys.executable, "-P", "-m", __name__, str(theirs.fileno())]
            self._process = subprocess.Popen(command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()])

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, function: Callable[[], bytes], wait: Callable[[Callable[[float], bool]], None]) -> bytes:
        """What `function`, which is pickled, returns or raises.

        `wait` gets a function that waits some seconds for the answer and says if it has come. If `wait`
        raises, the child is ended.
        """
        try:
            self._pipe.send(function)
            wait(self._pipe.poll)
            error, answer = self._pipe.recv(), self._pipe.recv_bytes()
        except (EOFError, OSError):
            self.end()
            raise RuntimeError(f"The child process ended with status {self._process.returncode}.") from None
        except BaseException:
            self.end()  # Or its answer would be taken for that of the next call.
            raise
        if error:
            raise error
        return answer

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        self._pipe.close()


def _answer_call(pipe: Connection) -> None:
    gc.disable()  # The collector would walk a large input again and again.
    function = pipe.recv()
    error: Exception | None = None
    answer = b""
    try:
        answer = function()
    except (InvalidRequest, BrokenJson) as refusal:
        error = refusal
    except Exception:
        error = RuntimeError(f"The child process failed: {traceback.format_exc()}")
    pipe.send(error)
    pipe.send_bytes(answer)  # Not pickled: unpickling 100 MB would hold the parent's GIL.


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C at the terminal needs no traceback from here.
    configure_logging("ERROR")
    with Connection(int(sys.argv[1])) as parent, suppress(EOFError, ConnectionError):  # The parent has ended.
        while True:
            _answer_call(parent)
            gc.collect(0)  # Only what this call has left behind.
