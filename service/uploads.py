"""Bounds on waiting for a client that is still sending."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from wsgiref.types import WSGIEnvironment

from gunicorn.http.errors import ParseException

BLOCK = 1 << 16
_MOST_DISCARDED = 1 << 27
_LONGEST_DISCARD_SECONDS = 30.0


def discard_body(environ: WSGIEnvironment) -> int | None:
    """Skip the rest of the body and return its size, or None if it does not end soon."""
    size, deadline = 0, time.monotonic() + _LONGEST_DISCARD_SECONDS
    with suppress(OSError, ParseException), patience(environ, 2.0):
        while size < _MOST_DISCARDED and time.monotonic() < deadline:
            block = environ["wsgi.input"].read(BLOCK)
            if not block:
                return size
            size += len(block)
    return None


@contextmanager
def patience(environ: WSGIEnvironment, seconds: float) -> Iterator[None]:
    """gunicorn waits for a body without limit, so a few stalled clients would take all its threads."""
    connection = environ.get("gunicorn.socket")
    if connection is None:
        yield
        return
    before = connection.gettimeout()
    connection.settimeout(seconds)
    try:
        yield
    finally:
        connection.settimeout(before)
