"""Gives every request an id and writes one line about it to the log."""

import json
import os
import random
import re
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from json.encoder import encode_basestring_ascii as quoted
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from workers.logs import at_terminal, readable_line

# Keys of the WSGI environment. The last two are filled in on the way to a view.
REQUEST_ID = "flowshop.request_id"
OWNER = "flowshop.owner"
JOB_ID = "flowshop.job_id"

_is_plain_id = re.compile(r"[\w.:=/+-]{1,128}", re.ASCII).fullmatch
_STDERR = 2
# Keeps a line under the size up to which writes from several processes to one pipe never interleave.
_LONGEST_PATH = 256


def new_request_id() -> str:
    return f"{random.getrandbits(128):032x}"


class RequestLog:
    """WSGI middleware. It formats its line itself, as `logging` would cost a poll as much as Redis does."""

    def __init__(self, application: WSGIApplication, log_level: str) -> None:
        self._application = application
        self._least_status = "100" if log_level in ("DEBUG", "INFO") else "500"
        self._line = _readable_line if at_terminal() else _json_line

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started = time.perf_counter()
        request_id = environ.get("HTTP_X_REQUEST_ID")
        if not (request_id and _is_plain_id(request_id)):
            request_id = new_request_id()
        environ[REQUEST_ID] = request_id

        def start_and_log(status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> Any:
            headers.append(("X-Request-Id", request_id))
            if status >= self._least_status:
                with suppress(OSError):  # A full disk or a closed pipe must not fail a job that is stored.
                    os.write(_STDERR, self._line(environ, status[:3], time.perf_counter() - started))
            return start_response(status, headers, exc_info)

        return self._application(environ, start_and_log)


def _json_line(environ: WSGIEnvironment, status: str, seconds: float) -> bytes:
    """Neither headers nor the query string are logged: either may hold a key."""
    whole, fraction = divmod(time.time(), 1)
    owner, job_id = environ.get(OWNER), environ.get(JOB_ID)
    return (
        f'{{"time": "{_timestamp(whole)}.{int(fraction * 1000):03d}Z", '
        f'"level": "{"error" if status >= "500" else "info"}", "logger": "access", "pid": {os.getpid()}, '
        f'"message": "request", "request_id": "{environ[REQUEST_ID]}", '
        f'"method": {quoted(environ["REQUEST_METHOD"])}, '
        f'"path": {quoted(environ["PATH_INFO"][:_LONGEST_PATH])}, "status": {status}, '
        f'"milliseconds": {seconds * 1000:.2f}, "client": {quoted(environ.get("REMOTE_ADDR", ""))}, '
        f'"owner": {quoted(owner) if owner else "null"}, '
        f'"job_id": {quoted(job_id[:_LONGEST_PATH]) if job_id else "null"}}}\n'
    ).encode()


def _readable_line(environ: WSGIEnvironment, status: str, seconds: float) -> bytes:
    entry = json.loads(_json_line(environ, status, seconds))
    entry["message"] = "{method} {path} {status} in {milliseconds:.0f} ms".format_map(entry)
    shown = {name: entry[name] for name in ("time", "level", "message", "request_id", "job_id")}
    return f"{readable_line(shown)}\n".encode()


@lru_cache(maxsize=1)
def _timestamp(second: float) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(second))
