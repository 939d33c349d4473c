"""FLOWSHOP_REDIS_URL, parsed once. The store and Celery both get their sockets from here."""

import copy
import inspect
import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit

import redis
from redis.backoff import NoBackoff
from redis.connection import parse_url
from redis.retry import Retry
from redis.sentinel import (
    Sentinel,
    SentinelConnectionPool,
    SentinelManagedConnection,
    SentinelManagedSSLConnection,
)

ANSWER_SECONDS = 2.0
CONNECT_SECONDS = 0.8
SENTINEL_PORT = 26379

_SOCKET_CLASSES = {
    "redis": redis.Connection,
    "rediss": redis.SSLConnection,
    "unix": redis.UnixDomainSocketConnection,
    "redis+sentinel": SentinelManagedConnection,
    "rediss+sentinel": SentinelManagedSSLConnection,
}
_OPTIONS = {
    "db", "username", "password", "client_name", "lib_name", "lib_version", "protocol", "max_connections",
    "socket_timeout", "socket_connect_timeout", "socket_keepalive", "socket_read_size",
    "health_check_interval", "retry_on_timeout", "retry_on_error",
}  # fmt: skip
_TLS_OPTIONS = {name for name in inspect.signature(redis.SSLConnection).parameters if name.startswith("ssl_")}
_SENTINEL_OPTIONS = {"sentinel_username", "sentinel_password"}
_FORMS = (
    "must look like redis://:password@host:6379/0, rediss://..., unix:///path/to/socket or "
    "redis+sentinel://:password@host:26379,host:26379/name/0, with any of / ? # % [ ] in the password "
    "percent-encoded"
)


class _SentinelClient(redis.Redis):
    def __repr__(self) -> str:
        """Errors quote this, and redis-py's own lists forty options."""
        return "{host}:{port}".format_map(self.get_connection_kwargs())


class _SharedSentinel(Sentinel):
    def __init__(self, places: Iterable[tuple[str, int]], **options: Any) -> None:
        super().__init__([], sentinel_kwargs=options)
        self.sentinels = [_SentinelClient(host, port, **self.sentinel_kwargs) for host, port in places]

    def discover_master(self, service_name: str) -> Any:
        """redis-py reorders its list in place, and drops a Sentinel if two threads do that at once."""
        own = copy.copy(self)
        own.sentinels = list(self.sentinels)
        primary = Sentinel.discover_master(own, service_name)
        self.sentinels = own.sentinels
        return primary


@dataclass(frozen=True)
class Address:
    socket_class: Any
    options: Mapping[str, Any] = field(repr=False)  # For `socket_class`.
    sentinels: tuple[tuple[str, int], ...] = ()
    primary_name: str = ""
    sentinel_login: Mapping[str, str] = field(default_factory=dict, repr=False)

    @classmethod
    def parse(cls, text: str) -> "Address":
        """The message of a `ValueError` continues a sentence about the URL, and never holds a password."""
        try:
            url = urlsplit(text)
            url, sentinels, name = (
                _split_sentinels(url) if url.scheme.endswith("+sentinel") else (url, (), "")
            )
            _check_form(url)
        except ValueError:
            raise ValueError(_FORMS) from None
        _check_option_names(url)
        try:
            given = parse_url(f"{url.scheme.partition('+')[0]}://{url.netloc}{url.path}?{url.query}")
        except ValueError as error:
            raise ValueError(f"has a faulty option: {error}") from None
        _check_option_values(given)
        given.pop("connection_class", None)
        if url.scheme == "unix":
            given.pop("socket_keepalive", None)
        login = {key.removeprefix("sentinel_"): given.pop(key) for key in _SENTINEL_OPTIONS & given.keys()}
        waits = {"socket_timeout": ANSWER_SECONDS, "socket_connect_timeout": CONNECT_SECONDS}
        # Callers decide what is safe to repeat, and they read answers as RESP2 shapes them.
        fixed = {"retry": Retry(NoBackoff(), 0), "protocol": 2}
        return cls(_SOCKET_CLASSES[url.scheme], waits | given | fixed, sentinels, name, login)

    def new_pool(self, **changes: Any) -> redis.ConnectionPool:
        """It connects on first use. With Sentinel, every new socket goes to the primary of that moment."""
        options = {"connection_class": self.socket_class, **self.options, **changes}
        if not self.sentinels:
            return redis.ConnectionPool(**options)
        tls = {name: value for name, value in options.items() if name in _TLS_OPTIONS}
        wait = options["socket_connect_timeout"]  # Short, since the next Sentinel may answer.
        asking = {
            "socket_timeout": wait,
            "socket_connect_timeout": wait,
            "protocol": 2,
            **self.sentinel_login,
        }
        asking |= {"ssl": issubclass(self.socket_class, redis.SSLConnection), **tls}
        sentinel = _SharedSentinel(self.sentinels, **asking)
        return SentinelConnectionPool(self.primary_name, sentinel, **options)


def _split_sentinels(url: SplitResult) -> tuple[SplitResult, tuple[tuple[str, int], ...], str]:
    """The URL as if it named one server; the Sentinels; and their name for the primary."""
    login, at, hosts = url.netloc.rpartition("@")
    name, _, database = url.path.removeprefix("/").partition("/")
    if not name or "@" in name:
        raise ValueError
    places = [urlsplit(f"//{host.strip()}") for host in hosts.split(",")]
    sentinels = tuple((_host(place), place.port or SENTINEL_PORT) for place in places)
    return url._replace(netloc=login + at + places[0].netloc, path=f"/{database}"), sentinels, unquote(name)


def _host(url: SplitResult) -> str:
    if not url.hostname or url.port == 0:
        raise ValueError
    return url.hostname


def _check_form(url: SplitResult) -> None:
    # An @ further on is the true end of a password, a part of which would be taken for the host and logged.
    beyond = [url.fragment, *(name for name, _ in parse_qsl(url.query, keep_blank_values=True))]
    if url.scheme not in _SOCKET_CLASSES or any("@" in part for part in beyond):
        raise ValueError
    if not (url.path if url.scheme == "unix" else _host(url) and re.fullmatch(r"/?\d*", url.path)):
        raise ValueError


def _check_option_names(url: SplitResult) -> None:
    known = _OPTIONS | (_TLS_OPTIONS if url.scheme.startswith("rediss") else set())
    known |= _SENTINEL_OPTIONS if url.scheme.endswith("+sentinel") else set()
    for place, (name, value) in enumerate(parse_qsl(url.query, keep_blank_values=True), 1):
        if name not in known:
            # Without a value, or before an @, it may be a piece of a password.
            shown = repr(name) if value and "@" not in url.query else f"number {place}"
            raise ValueError(f"has an option, {shown}, that {url.scheme}:// does not take")


def _check_option_values(options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        if name in ("socket_timeout", "socket_connect_timeout") and not 0 < value < math.inf:
            raise ValueError(f"needs a {name} above 0, not {value:g}")
        if name in ("db", "max_connections") and value < 0:
            raise ValueError(f"needs a {name} of at least 0, not {value}")
        if name == "ssl_cert_reqs" and value not in ("required", "optional", "none"):
            raise ValueError(f"needs an ssl_cert_reqs of required, optional or none, not {value!r}")
        if name in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile") and not os.access(value, os.R_OK):
            raise ValueError(f"names as {name} the file {value!r}, which cannot be read")
