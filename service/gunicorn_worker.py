"""A gunicorn worker that answers unreadable requests, which never reach Flask, with problem details too."""

import json
import logging
import socket
from contextlib import suppress
from http import HTTPStatus
from typing import Any

from gunicorn.http import errors
from gunicorn.util import write_nonblock
from gunicorn.workers.gthread import ThreadWorker

from schemas.api.problem_details import MEDIA_TYPE, dump_problem
from service.errors import SEE_THE_LOG
from service.request_log import new_request_id

log = logging.getLogger(__name__)

_OUR_FAULTS = (errors.InvalidResponseHeader, errors.InvalidResponseHeaderName, errors.ConfigurationProblem)


class Worker(ThreadWorker):
    def handle_error(self, req: Any, client: socket.socket, addr: Any, exc: BaseException) -> None:
        request_id = new_request_id()
        if isinstance(exc, errors.ParseException) and not isinstance(exc, _OUR_FAULTS):
            problem = dump_problem("bad_request", self._explain(exc))
            # Not its text, as gunicorn would: that quotes the faulty line, which may hold a key.
            log.info("unreadable request", extra={"request_id": request_id, "cause": type(exc).__name__})
        else:
            problem = dump_problem("internal_error", SEE_THE_LOG)
            log.error("request failed", exc_info=exc, extra={"request_id": request_id})
        body = json.dumps(problem | {"request_id": request_id})
        head = [
            f"HTTP/1.1 {problem['status']} {HTTPStatus(problem['status']).phrase}",
            "Connection: close",
            f"Content-Type: {MEDIA_TYPE}",
            f"Content-Length: {len(body)}",
            f"X-Request-Id: {request_id}",
        ]
        with suppress(OSError):
            write_nonblock(client, "\r\n".join([*head, "", body]).encode())

    def _explain(self, error: BaseException) -> str:
        match error:
            case errors.LimitRequestLine():
                return f"The URL is too long; the limit is {self.cfg.limit_request_line:,} bytes."
            case errors.LimitRequestHeaders():
                count, size = self.cfg.limit_request_fields, self.cfg.limit_request_field_size
                return f"The headers are too large; the limit is {count} headers of {size:,} bytes each."
            case errors.InvalidHeader() | errors.InvalidHeaderName():
                return "A header is malformed, repeated or missing. Each needs the form 'Name: value'."
        return "This is not a well-formed HTTP/1.1 request. The service speaks plain HTTP, without TLS."
