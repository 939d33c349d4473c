"""Reads request bodies: of the right type, within the size limit, and not for ever."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from wsgiref.types import WSGIEnvironment

from flask import Response, request
from gunicorn.http.errors import ParseException

from service.errors import Refusal

PATIENCE_SECONDS = 30.0  # How long a client may send nothing in the middle of its body.
_BLOCK = 1 << 16
_MOST_DISCARDED = 1 << 27


def read_json_body(limit: int) -> bytes:
    """Insisting on the type also keeps other sites out: no HTML form can send it."""
    kind = request.mimetype
    if kind not in ("application/json", "text/json") and not kind.endswith("+json"):
        sent = f"is {kind}" if kind else "is missing"
        raise Refusal(
            "unsupported_media_type",
            f"The Content-Type {sent}. Send JSON with the header 'Content-Type: application/json'. "
            "Spreadsheets go to POST /v1/imports.",
        )
    return _read(limit)


def read_file_body(limit: int) -> bytes:
    """The bytes say whether this is CSV or XLSX; the types that clients declare for files are unreliable."""
    if request.mimetype.startswith("multipart/"):
        raise Refusal(
            "unsupported_media_type",
            "Send the file itself as the body, not inside a form. With curl: --data-binary @plan.xlsx",
        )
    return _read(limit)


def discard_unread_body(response: Response) -> Response:
    """Listen to the rest of a refused body after answering.

    Most clients send everything before they read. If we hung up, they would see a broken pipe, not the error.
    """
    if response.status_code >= 400 and request.environ.get("wsgi.input_terminated"):
        environ = request.environ
        response.call_on_close(lambda: _discard(environ))
    return response


def _read(limit: int) -> bytes:
    if (request.content_encoding or "identity").lower() != "identity":
        raise Refusal("unsupported_media_type", "Send the body as it is, without a Content-Encoding.")
    declared = request.content_length
    if declared is not None and declared > limit:
        raise _too_large(f"{declared:,}", limit)
    body = bytearray()
    try:
        with _patience(request.environ, PATIENCE_SECONDS):
            while len(body) <= limit and (block := request.stream.read(_BLOCK)):
                body += block
    except TimeoutError:
        raise Refusal(
            "request_timeout", f"Nothing arrived for {PATIENCE_SECONDS:g} s after {len(body):,} bytes."
        ) from None
    except (OSError, ParseException):
        raise Refusal("bad_request", "The body broke off, or its chunks are malformed.") from None
    if len(body) > limit:
        rest = _discard(request.environ)
        raise _too_large(f"at least {len(body):,}" if rest is None else f"{len(body) + rest:,}", limit)
    if declared is not None and len(body) < declared:
        # Half a CSV file is still a CSV file, so this must not reach the reader.
        raise Refusal("bad_request", f"The body broke off after {len(body):,} of {declared:,} bytes.")
    return bytes(body)


def _too_large(size: str, limit: int) -> Refusal:
    return Refusal("body_too_large", f"The body has {size} bytes; the limit is {limit:,} bytes.")


def _discard(environ: WSGIEnvironment) -> int | None:
    """Skip the rest of the body and return its size, or None if it does not end soon."""
    size = 0
    with suppress(OSError, ParseException), _patience(environ, 2.0):
        while size < _MOST_DISCARDED:
            block = environ["wsgi.input"].read(_BLOCK)
            if not block:
                return size
            size += len(block)
    return None


@contextmanager
def _patience(environ: WSGIEnvironment, seconds: float) -> Iterator[None]:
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
