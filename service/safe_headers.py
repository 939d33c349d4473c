"""Headers that keep answers out of caches, and keep browsers from running anything in them."""

from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_DEFAULTS = (
    ("Cache-Control", "no-store"),
    ("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'"),
    ("X-Content-Type-Options", "nosniff"),
)


def with_safe_headers(application: WSGIApplication) -> WSGIApplication:
    """A view's own header wins. This is WSGI, as a Flask hook costs each poll several times as much."""

    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        def start(status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> Any:
            given = dict(headers)
            return start_response(status, headers + [h for h in _DEFAULTS if h[0] not in given], exc_info)

        return application(environ, start)

    return wrapped
