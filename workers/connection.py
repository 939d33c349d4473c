"""The line to Redis: bounded waits, one error for every outage, and the Lua scripts."""

import logging
import os
import threading
import time
from collections.abc import Callable
from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.commands.core import Script
from redis.retry import Retry

from workers.errors import StoreUnavailable
from workers.job import FIELDS, FORMAT
from workers.settings import InvalidSettings, Settings

log = logging.getLogger(__name__)

KEY_PREFIX = "flowshop:"
QUEUE = KEY_PREFIX + "queue"
TASK = "flowshop.solve"
MAX_ATTEMPTS = 3
ANSWER_SECONDS = 2.0
CONNECT_SECONDS = 0.8
# After a timeout, calls fail at once for this long, or waiting requests would each add their own two seconds.
FAIL_FAST_SECONDS = 0.5


def _lua_source(name: str) -> str:
    """Only `submit` is refused when Redis is full: accepted jobs must still finish and be deleted."""
    folder = files("workers") / "scripts"
    fields = ", ".join(f"'{field}'" for field in FIELDS)
    return "\n".join(
        [
            "#!lua flags=no-cluster" + ("" if name == "submit" else ",allow-oom"),
            f"local PREFIX, QUEUE, TASK = '{KEY_PREFIX}', '{QUEUE}', '{TASK}'",
            f"local FORMAT, MAX_ATTEMPTS, FIELDS = {FORMAT}, {MAX_ATTEMPTS}, {{{fields}}}",
            (folder / "common.lua").read_text(),
            (folder / f"{name}.lua").read_text(),
        ]
    )


class Connection:
    """Safe to share between threads and across a fork. It connects on first use."""

    def __init__(self, settings: Settings) -> None:
        if settings.redis_url is None:
            raise InvalidSettings("FLOWSHOP_REDIS_URL is not set; only `flowshop serve` brings its own store")
        self.redis = redis.Redis.from_url(
            settings.redis_url,
            socket_timeout=ANSWER_SECONDS,
            socket_connect_timeout=CONNECT_SECONDS,
            retry=Retry(NoBackoff(), 0),
            protocol=2,
        )
        self._durations = (round(settings.retention_days * 86_400_000), round(settings.lease_seconds * 1000))
        self._scripts: dict[str, Script] = {}
        self._own = threading.local()
        self._fail_until = 0.0
        self._next_warning = 0.0

    def command(self, *words: str | int) -> Any:
        return self._guarded(self.redis.execute_command, *words)

    def read(self, *words: str) -> Any:
        """A command that changes nothing, on this thread's own socket: the pool would double its cost."""
        return self._guarded(self._read, words)

    def script(self, name: str, *arguments: bytes | str | float) -> Any:
        """Run workers/scripts/<name>.lua atomically."""
        if name not in self._scripts:
            self._scripts[name] = self.redis.register_script(_lua_source(name))
        return self._guarded(self._scripts[name], (), (*self._durations, *arguments))

    def _read(self, words: tuple[str, ...]) -> Any:
        line = getattr(self._own, "line", None)
        if line is None or line.pid != os.getpid():
            line = self._own.line = self.redis.connection_pool.connection_class(
                **self.redis.connection_pool.connection_kwargs
            )
        try:
            line.send_command(*words)
            return line.read_response()
        except redis.ConnectionError:
            # The socket may date from before a restart of Redis. It has been closed, and opens anew.
            line.send_command(*words)
            return line.read_response()

    def _guarded(self, call: Callable[..., Any], *arguments: Any) -> Any:
        if time.monotonic() < self._fail_until:
            raise StoreUnavailable("The job store does not answer.")
        try:
            return call(*arguments)
        except redis.RedisError as error:
            now = time.monotonic()
            if isinstance(error, redis.TimeoutError):
                self._fail_until = now + FAIL_FAST_SECONDS
            if now >= self._next_warning:
                self._next_warning = now + 5
                log.warning("job store unavailable", extra={"cause": f"{type(error).__name__}: {error}"})
            full = isinstance(error, redis.OutOfMemoryError)
            raise StoreUnavailable(f"The job store {'is full' if full else 'does not answer'}.") from error
