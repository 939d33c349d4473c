"""The log on standard error: one JSON object a line, or readable lines if that is a terminal.

Fields come from `extra=` and from `log_context`.
"""

import json
import logging
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType
from typing import Any

_context: ContextVar[Mapping[str, str]] = ContextVar("log_context", default=MappingProxyType({}))
# `data` is Celery's copy of a task's arguments and traceback.
_NOT_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "data"}
_NOT_SHOWN = {"time", "level", "logger", "pid", "message", "exception"}  # As fields of a readable line.


def current_context() -> Mapping[str, str]:
    return _context.get()


@contextmanager
def log_context(**fields: str) -> Iterator[None]:
    """Add fields, such as `request_id` or `job_id`, to everything this thread logs meanwhile."""
    token = _context.set({**_context.get(), **{name: value for name, value in fields.items() if value}})
    try:
        yield
    finally:
        _context.reset(token)


def at_terminal() -> bool:
    return os.isatty(2)


def readable_line(entry: Mapping[str, Any]) -> str:
    """In local time. A traceback is indented, so that no text in it can pose as a line of the log."""
    clock = datetime.fromisoformat(entry["time"]).astimezone()
    fields = [
        f"{name}={value}" for name, value in entry.items() if name not in _NOT_SHOWN and value is not None
    ]
    lines = ["  ".join([f"{clock:%H:%M:%S} {entry['level']:7} {entry['message']}", *fields])]
    if "exception" in entry:
        lines += [f"    {line}" for line in entry["exception"].split("\n")]
    return "\n".join(map(_harmless, lines))


def _harmless(text: str) -> str:
    """Spells out control characters, and invisible ones such as those that reverse the text after them."""
    return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in text)


class _Formatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__()
        self._readable = at_terminal()

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")[:-6] + "Z",
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
            **_context.get(),
            **{name: value for name, value in vars(record).items() if name not in _NOT_FIELDS},
        }
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return readable_line(entry) if self._readable else json.dumps(entry, default=str)


class _Handler(logging.Handler):
    """One write a line and no buffer: processes do not mix their lines, and a fork inherits no held lock."""

    def __init__(self) -> None:
        super().__init__()
        self.setFormatter(_Formatter())

    def emit(self, record: logging.LogRecord) -> None:
        try:
            line = self.format(record)
        except Exception:
            self.handleError(record)
            return
        with suppress(OSError):
            os.write(2, f"{line}\n".encode())


def configure_logging(level: str = "INFO") -> None:
    logging.basicConfig(level=level, handlers=[_Handler()], force=True)
    logging.captureWarnings(True)
    # Celery's pool reports dead children to a logger that it cuts off from the root.
    logging.getLogger("multiprocessing").handlers = [_Handler()]
    # Celery reports every message twice over, and numba every step of its compiler.
    for name in ("celery", "kombu", "multiprocessing", "numba"):
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.getLogger().level))
