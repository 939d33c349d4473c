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
        self._digests = [(name, _digest(key)) for name, key in settings.api_keys if key]

    def owner(self, environ: WSGIEnvironment) -> str | None:
        """Digests have one length and all are compared, so the time taken tells nothing about any key."""
        offered, owner = _digest(_bearer_key(environ)), None
        for name, digest in self._digests:
            if hmac.compare_digest(offered, digest):
                owner = name
        return owner

    def admit(self) -> None:
        if name := self.owner(request.environ):
            request.environ[OWNER] = name
        elif request.routing_exception is None and request.blueprint not in _PUBLIC_BLUEPRINTS:
            if _bearer_key(request.environ):
                detail, challenge = "This key is not valid.", 'Bearer error="invalid_token"'
            else:
                detail, challenge = (
                    "Send your key as 'Authorization: Bearer <key>'.",
                    'Bearer realm="flowshop"',
                )
            raise Refusal("unauthorized", detail, {"WWW-Authenticate": challenge})


class LocalCheck:
    """A web page can reach loopback in two ways: by pointing its own name at it, and by posting a form."""

    def __init__(self, settings: Settings) -> None:
        self._listed = (*settings.allowed_hosts, settings.host.lower())

    def owner(self, environ: WSGIEnvironment) -> str | None:
        return DEFAULT_OWNER if _is_allowed_host(_host(environ), self._listed) else None

    def admit(self) -> None:
        environ = request.environ
        if (name := self.owner(environ)) is None:
            raise Refusal(
                "host_not_allowed",
                f"Without keys this service answers to localhost only, not to {quoted(_host(environ))}. "
                "The operator can set FLOWSHOP_API_KEYS, or list the name in FLOWSHOP_ALLOWED_HOSTS.",
            )
        if request.method not in ("GET", "HEAD", "OPTIONS") and _is_cross_site(environ):
            raise Refusal("cross_site_request", "A page of another site may not change anything here.")
        environ[OWNER] = name


def _bearer_key(environ: WSGIEnvironment) -> str:
    scheme, _, key = environ.get("HTTP_AUTHORIZATION", "").partition(" ")
    return key.strip() if scheme.lower() == "bearer" else ""


def _host(environ: WSGIEnvironment) -> str:
    return environ.get("HTTP_HOST", "localhost")  # Only HTTP/1.0 may omit it, which no browser speaks.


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


def _is_cross_site(environ: WSGIEnvironment) -> bool:
    """Browsers set these headers and pages cannot. Other clients send neither."""
    if site := environ.get("HTTP_SEC_FETCH_SITE"):
        return site not in ("same-origin", "none")
    origin = environ.get("HTTP_ORIGIN")
    return origin is not None and origin.partition("://")[2].lower() != _host(environ).lower()
