"""The line to Redis: bounded waits, one error for every outage, failovers, and the Lua scripts."""

import logging
import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from importlib.resources import files
from typing import Any

import redis
from redis.commands.core import Script
from redis.sentinel import SentinelConnectionPool

from workers.address import Address
from workers.disk import FULL_BELOW, free_bytes
from workers.errors import StoreUnavailable
from workers.formats import FORMAT
from workers.job import FIELDS
from workers.settings import InvalidSettings, Settings

log = logging.getLogger(__name__)

KEY_PREFIX = "flowshop:"
QUEUE = KEY_PREFIX + "queue"
# By format. Every job joins the first; a message that is sent again goes where no older worker listens.
QUEUES = (QUEUE, *(f"{QUEUE}:{format}" for format in range(2, FORMAT + 1)))
TASK = "flowshop.solve"
MAX_ATTEMPTS = 3
# After a timeout, calls fail at once for this long, or waiting requests would each add their own two seconds.
FAIL_FAST_SECONDS = 0.5
# A former primary may go on answering. It is trusted for this long before we ask again.
TRUST_SECONDS = 1.0
SILENCE_SECONDS = 10.0  # Sentinels that name no primary are left alone for this long.

# These go on working while Redis refuses writes.
_READ_ONLY_SCRIPTS = {"list", "live_workers", "metrics"}

# What the operator's log says, by the error's class or else by Redis's code for it.
_ADVICE: dict[object, str] = {
    redis.AuthenticationError: "Redis refuses the user or password in FLOWSHOP_REDIS_URL",
    redis.exceptions.NoPermissionError: "the user in FLOWSHOP_REDIS_URL lacks a permission",
    redis.ReadOnlyError: "FLOWSHOP_REDIS_URL leads to a replica",
    "NOREPLICAS": "Redis refuses writes because of min-replicas-to-write",
    "MISCONF": "Redis cannot write to its disk",
}
# What a client is told, by Redis's code for the error.
_CAUSES: dict[object, str] = {
    "OOM": "The job store is full.",
    "NOREPLICAS": "The job store has too few replicas to take changes. Jobs can still be read.",
    "MISCONF": "The job store cannot write to its disk, which may be full. Jobs can still be read.",
}


def _code(error: Exception) -> str | None:
    """The first word of a refusal by Redis."""
    return getattr(error, "status_code", None)


def _lua_flags(name: str) -> str:
    if name in _READ_ONLY_SCRIPTS:
        return "no-cluster,no-writes"
    # Only `submit` is refused when Redis is full: accepted jobs must still finish and be deleted.
    return "no-cluster" if name == "submit" else "no-cluster,allow-oom"


def _lua_source(name: str) -> str:
    folder = files("workers") / "scripts"
    fields, queues = (", ".join(f"'{name}'" for name in names) for names in (FIELDS, QUEUES))
    return "\n".join(
        [
            f"#!lua flags={_lua_flags(name)}",
            f"local PREFIX, QUEUE, QUEUES, TASK = '{KEY_PREFIX}', '{QUEUE}', {{{queues}}}, '{TASK}'",
            f"local FORMAT, MAX_ATTEMPTS, FIELDS = {FORMAT}, {MAX_ATTEMPTS}, {{{fields}}}",
            (folder / "common.lua").read_text(),
            (folder / f"{name}.lua").read_text(),
        ]
    )


class Connection:
    """Safe to share between threads and across a fork. It connects on first use.

    `era` rises whenever the primary may have moved. Whoever keeps a socket of an earlier era closes it.
    """

    def __init__(self, settings: Settings) -> None:
        if settings.redis_url is None:
            raise InvalidSettings("FLOWSHOP_REDIS_URL is not set; only `flowshop serve` brings its own store")
        self.address = Address.parse(settings.redis_url)
        self.era = 0
        self._settings = settings
        self._pool = self.address.new_pool()
        self.redis = redis.Redis.from_pool(self._pool)
        self._durations = (round(settings.retention_days * 86_400_000), round(settings.lease_seconds * 1000))
        self._scripts: dict[str, Script] = {}
        self._own = threading.local()
        self._primary = None
        self._ask_sentinel_at = 0.0
        self._sentinels_silent = False
        self._fail_until = 0.0
        self._next_warning = 0.0

    def command(self, *words: str | int) -> Any:
        return self._guarded(self.redis.execute_command, *words)

    def read(self, *words: str, check_role: bool = False) -> Any:
        """A command that changes nothing, on this thread's own socket: the pool would double its cost.

        Without `check_role`, a server that was demoted a moment ago may still answer.
        """
        return self._guarded(self._read, words, check_role)

    def script(self, name: str, *arguments: bytes | str | float) -> Any:
        """Run workers/scripts/<name>.lua atomically. None runs on a replica."""
        if name not in self._scripts:
            self._scripts[name] = self.redis.register_script(_lua_source(name))
        script, arguments = self._scripts[name], (*self._durations, *arguments)
        if name in _READ_ONLY_SCRIPTS:
            return self._guarded(self._read_by_script, script, arguments)
        return self._guarded(script, (), arguments)

    def require_writable(self) -> None:
        """Raise `StoreUnavailable` unless Redis would take a write now."""
        self.script("writable")

    def info(self) -> dict[str, Any] | None:
        """The answer to INFO, or None where the server withholds it."""

        def ask() -> Any:
            with suppress(redis.ResponseError):
                return self.redis.info()

        return self._guarded(ask)

    def warn(self, error: Exception) -> None:
        """Log why Redis cannot be used, at most every five seconds."""
        if (now := time.monotonic()) >= self._next_warning:
            self._next_warning = now + 5
            advice = _ADVICE.get(type(error)) or _ADVICE.get(_code(error))
            if self._disk_is_full():
                advice = f"the disk of {self._settings.redis_dir} is full"
            cause = f"{type(error).__name__}: {error}"
            log.warning("job store unavailable%s", f": {advice}" if advice else "", extra={"cause": cause})

    def _read_by_script(self, script: Script, arguments: tuple[Any, ...]) -> Any:
        """A replica would run a read-only script too, so the server's role is checked on the same socket."""
        words = ("EVALSHA", script.sha, 0, *arguments)
        try:
            return self._read(words, check_role=True)
        except redis.exceptions.NoScriptError:
            self._read(("SCRIPT", "LOAD", script.script), check_role=False)
            return self._read(words, check_role=True)

    def _read(self, words: tuple[Any, ...], check_role: bool) -> Any:
        own = self._own
        if getattr(own, "born", None) != (born := (os.getpid(), self.era)):
            own.line = self._pool.connection_class(**self._pool.connection_kwargs)
            own.born, own.trusted_until = born, 0.0

        def ask() -> Any:
            if check_role or time.monotonic() > own.trusted_until:
                own.line.connect()
                _require_primary(own.line)
                own.trusted_until = time.monotonic() + TRUST_SECONDS
            own.line.send_command(*words)
            return own.line.read_response()

        try:
            return ask()
        except redis.ConnectionError:
            # The socket may date from before a restart of Redis. It has been closed, and opens anew.
            own.trusted_until = 0.0
            return ask()

    def _guarded(self, call: Callable[..., Any], *arguments: Any) -> Any:
        if time.monotonic() < self._fail_until:
            raise StoreUnavailable("The job store does not answer.")
        try:
            self._follow_sentinel()
            try:
                return call(*arguments)
            except redis.ReadOnlyError:
                # Nothing was done, and by now the address may lead to the new primary.
                self._drop_sockets()
                return call(*arguments)
        except redis.RedisError as error:
            if isinstance(error, redis.TimeoutError):
                self._fail_until = time.monotonic() + FAIL_FAST_SECONDS
            self.warn(error)
            if not isinstance(error, redis.OutOfMemoryError):
                self._drop_sockets()
            if self._disk_is_full():
                raise StoreUnavailable("The job store's disk is full, so nothing can be changed.") from error
            raise StoreUnavailable(_CAUSES.get(_code(error), "The job store does not answer.")) from error

    def _disk_is_full(self) -> bool:
        """Redis then exits, or `flowshop serve` makes it refuse writes. Neither error names the disk."""
        return free_bytes(self._settings) < FULL_BELOW

    def _follow_sentinel(self) -> None:
        """Sentinel demotes a primary that is up only some ten seconds after it has named another."""
        if isinstance(self._pool, SentinelConnectionPool) and time.monotonic() > self._ask_sentinel_at:
            # Other threads ask too, rather than go on to a primary that may be gone. But silent Sentinels
            # are no reason to leave one that works, nor to delay many calls.
            if self._sentinels_silent:
                self._ask_sentinel_at = time.monotonic() + SILENCE_SECONDS
            try:
                self._pool.get_master_address()
                self._sentinels_silent, self._ask_sentinel_at = False, time.monotonic() + TRUST_SECONDS
            except redis.RedisError:
                self._sentinels_silent, self._ask_sentinel_at = True, time.monotonic() + SILENCE_SECONDS
        if (primary := getattr(self._pool, "master_address", None)) != self._primary:
            self._drop_sockets()
            self._primary = primary

    def _drop_sockets(self) -> None:
        self.era += 1
        self._pool.disconnect(inuse_connections=False)


def _require_primary(line: Any) -> None:
    """By HELLO, which unlike ROLE and INFO needs no permission. Some proxies lack it, and are trusted."""
    line.send_command("HELLO", 2)
    try:
        answer = line.read_response()
    except redis.ResponseError:
        return
    if dict(zip(answer[::2], answer[1::2], strict=True)).get(b"role") == b"replica":
        raise redis.ReadOnlyError("The server is a replica.")
