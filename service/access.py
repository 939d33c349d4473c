"""Who may ask. With keys: whoever has one. Without: this machine, but no other site in its browser."""

import hashlib
import hmac
import ipaddress
import re
from contextlib import suppress
from functools import lru_cache
from wsgiref.types import WSGIEnvironment

from flask import request

from flowshop.checks import quoted
from service.errors import Refusal
from service.request_log import OWNER
from workers.settings import DEFAULT_OWNER, Settings

# Every other blueprint needs a key, so a new one is closed until it is listed here.
_PUBLIC_BLUEPRINTS = frozenset({"page", "docs", "api-docs", "health"})
_HOST = re.compile(r"([\w.-]+|\[[0-9a-f:.]+\])(:\d*)?", re.ASCII)


class KeyCheck:
    def __init__(self, settings: Settings) -> None:
        self._digests = [(name, _digest(key)) for name, key in settings.api_keys]

    def admit(self) -> None:
        environ = request.environ
        scheme, _, key = environ.get("HTTP_AUTHORIZATION", "").partition(" ")
        has_key = scheme.lower() == "bearer"
        if has_key and (name := self._owner(key.strip())):
            environ[OWNER] = name
        elif request.routing_exception is None and request.blueprint not in _PUBLIC_BLUEPRINTS:
            raise Refusal(
                "unauthorized",
                "This key is not valid." if has_key else "Send your key as 'Authorization: Bearer <key>'.",
                {
                    "WWW-Authenticate": 'Bearer error="invalid_token"'
                    if has_key
                    else 'Bearer realm="flowshop"'
                },
            )

    def _owner(self, key: str) -> str | None:
        """Digests have one length and all are compared, so the time taken tells nothing about any key."""
        offered, owner = _digest(key), None
        for name, digest in self._digests:
            if hmac.compare_digest(offered, digest):
                owner = name
        return owner


class LocalCheck:
    """A web page can reach loopback in two ways: by pointing its own name at it, and by posting a form."""

    def __init__(self, settings: Settings) -> None:
        self._listed = (*settings.allowed_hosts, settings.host.lower())

    def admit(self) -> None:
        environ = request.environ
        host = environ.get("HTTP_HOST", "localhost")  # Only HTTP/1.0 may omit it, which no browser speaks.
        if not _is_allowed_host(host, self._listed):
            raise Refusal(
                "host_not_allowed",
                f"This service has no keys, so it answers to localhost only, not to {quoted(host)}. "
                "The operator can set FLOWSHOP_API_KEYS, or list the name in FLOWSHOP_ALLOWED_HOSTS.",
            )
        if environ["REQUEST_METHOD"] not in ("GET", "HEAD", "OPTIONS") and _is_cross_site(environ, host):
            raise Refusal("cross_site_request", "A page of another site may not change anything here.")
        environ[OWNER] = DEFAULT_OWNER


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


@lru_cache(maxsize=64)
def _is_allowed_host(host: str, listed: tuple[str, ...]) -> bool:
    if "*" in listed:
        return True
    parts = _HOST.fullmatch(host.lower())
    if parts is None:
        return False
    with suppress(ValueError):
        if ipaddress.ip_address(parts[1].strip("[]")).is_loopback:
            return True
    return parts[0] in listed or parts[1].removesuffix(".") in ("localhost", *listed)


def _is_cross_site(environ: WSGIEnvironment, host: str) -> bool:
    """Browsers set these headers and pages cannot. Other clients send neither."""
    if site := environ.get("HTTP_SEC_FETCH_SITE"):
        return site not in ("same-origin", "none")
    origin = environ.get("HTTP_ORIGIN")
    return origin is not None and origin.partition("://")[2].lower() != host.lower()
