"""Learns under which path a proxy shows the service, so that the addresses in answers lead back to it."""

import re
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

# werkzeug's ProxyFix takes any text, also //host, which would make Location name another site.
_is_plain_path = re.compile(r"(/(?!\.\.?(/|$))[\w.~@:+=-]+)+", re.ASCII).fullmatch


def with_path_prefix(application: WSGIApplication) -> WSGIApplication:
    """Anyone may send the header: it changes no route, and only the answer that its sender gets."""

    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        prefix = environ.get("HTTP_X_FORWARDED_PREFIX", "").removesuffix("/")
        if _is_plain_path(prefix):
            environ["SCRIPT_NAME"] = prefix + environ.get("SCRIPT_NAME", "")
        return application(environ, start_response)

    return wrapped
