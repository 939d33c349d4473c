"""One supervised program, in a process group of its own so that all its processes can be ended."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from service.running.data_folder import DataFolder, note_holder

log = logging.getLogger(__name__)

STEADY_SECONDS = 3.0  # A part that ran this long is restarted at once, any other after a growing pause.
LONGEST_PAUSE = 5.0
_PR_SET_PDEATHSIG = 1


@dataclass
class Part:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str]
    folder: DataFolder | None = None
    cwd: Path | None = None
    sockets: tuple[int, ...] = ()
    process: subprocess.Popen[bytes] | None = None
    deaths: int = 0
    _pause: float = 0.0
    _start_at: float = 0.0

    def keep_running(self) -> None:
        now = time.monotonic()
        if self.process is not None and self.process.poll() is not None:
            log.error("%s died; restarting it", self.name, extra={"exit_status": self.process.returncode})
            self.end(deadline=now)
            self.deaths += 1
            steady = now - self._start_at > STEADY_SECONDS
            self._pause = 0.0 if steady else min(LONGEST_PAUSE, 2 * self._pause + 0.1)
            self._start_at = now + self._pause
        if self.process is None and now >= self._start_at:
            self._start_at = now
            self._start()

    def ask_to_end(self) -> None:
        if self.process is not None:
            self.process.terminate()

    def end(self, deadline: float) -> None:
        """Wait for the program until `deadline`, then kill whatever is left of its group."""
        if self.process is None:
            return
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(max(0.0, deadline - time.monotonic()))
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.process = None

    def _start(self) -> None:
        with self.folder.lock_part(self.name) if self.folder else nullcontext() as lock:

            def prepare() -> None:
                if lock is not None:
                    note_holder(lock)
                # Follow a supervisor that is killed. Elsewhere the next start clears away the orphans.
                if sys.platform == "linux":
                    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)

            self.process = subprocess.Popen(
                self.command,
                env=self.environment,
                cwd=self.cwd,
                stdin=subprocess.DEVNULL,
                pass_fds=self.sockets + (() if lock is None else (lock.fileno(),)),
                start_new_session=True,
                preexec_fn=prepare,
            )
