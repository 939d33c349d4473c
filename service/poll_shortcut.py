"""Answers polls, which are most of all requests, before Flask spends more on them than Redis does."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from service.context import Backend
from service.errors import POLL_AGAIN
from service.request_log import OWNER

_match_poll = re.compile(r"/v1/jobs/([0-9a-f-]{36})").fullmatch


def with_poll_shortcut(
    application: WSGIApplication, find_owner: Callable[[WSGIEnvironment], str | None], backend: Backend
) -> WSGIApplication:
    """Only a poll that succeeds ends here. Any other goes on to the view, which knows how to refuse it."""

    def wrapped(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        poll = environ["REQUEST_METHOD"] == "GET" and _match_poll(environ["PATH_INFO"])
        job = None
        if poll and (owner := find_owner(environ)):
            with suppress(Exception):
                job = backend.store.get(owner, poll[1])
        if job is None:
            return application(environ, start_response)
        environ[OWNER] = job.owner
        body = job.to_json()
        headers = [("Content-Type", "application/json"), ("Content-Length", str(len(body)))]
        start_response("200 OK", headers if job.finished else [*headers, *POLL_AGAIN.items()])
        return [body]

    return wrapped
