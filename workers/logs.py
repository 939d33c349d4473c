"""One JSON object a line on standard error. Fields come from `extra=` and from `log_context`."""

import json
import logging
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType

_context: ContextVar[Mapping[str, str]] = ContextVar("log_context", default=MappingProxyType({}))
# `data` is Celery's copy of a task's arguments and traceback.
_NOT_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "data"}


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


class JsonFormatter(logging.Formatter):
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
        return json.dumps(entry, default=str)


class JsonHandler(logging.Handler):
    """One write a line and no buffer: processes do not mix their lines, and a fork inherits no held lock."""

    def __init__(self) -> None:
        super().__init__()
        self.setFormatter(JsonFormatter())

    def emit(self, record: logging.LogRecord) -> None:
        try:
            line = self.format(record)
        except Exception:
            self.handleError(record)
            return
        with suppress(OSError):
            os.write(2, f"{line}\n".encode())


def configure_logging(level: str = "INFO") -> None:
    logging.basicConfig(level=level, handlers=[JsonHandler()], force=True)
    logging.captureWarnings(True)
    # Celery's pool reports dead children to a logger that it cuts off from the root.
    logging.getLogger("multiprocessing").handlers = [JsonHandler()]
    # Celery reports every message twice over, and numba every step of its compiler.
    for name in ("celery", "kombu", "multiprocessing", "numba"):
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.getLogger().level))
