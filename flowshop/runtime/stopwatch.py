"""The time by which limits are kept. It stands still while this process compiles or loads a kernel."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.Lock()
_pauses = 0
_state: tuple[float, float | None] = 0.0, None  # Seconds paused so far; the reading during a pause.


def now() -> float:
    left_out, standing = _state
    return time.monotonic() - left_out if standing is None else standing


@contextmanager
def paused() -> Iterator[None]:
    """Pauses may overlap, also across threads."""
    global _pauses, _state
    with _lock:
        reading = now()
        _pauses, _state = _pauses + 1, (0.0, reading)
    try:
        yield
    finally:
        with _lock:
            _pauses -= 1
            if not _pauses:
                _state = time.monotonic() - reading, None
