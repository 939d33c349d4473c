"""Turns everything that can go wrong into problem details. No internal text reaches a client."""

import json
import logging
from collections.abc import Mapping, Sequence
from functools import partial

from flask import Flask, Response, request, url_for
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound

from flowshop import Finding, InvalidRequest
from flowshop.checks import quoted
from schemas.api.problem_details import MEDIA_TYPE, dump_problem
from schemas.decoding import BrokenJson
from service.request_log import REQUEST_ID
from service.uploads import discard_body
from workers import errors

log = logging.getLogger(__name__)

POLL_AGAIN = {"Retry-After": "1"}
TRY_AGAIN = {"Retry-After": "2"}
BUSY = "Other exports, imports or fits are ahead of this one. Try again soon."
SEE_THE_LOG = "The cause is in the service's log, under this request_id."


class Refusal(Exception):
    """An error for the client. `code` is a key of `schemas.api.problem_details.KINDS`."""

    def __init__(
        self,
        code: str,
        detail: str,
        headers: Mapping[str, str] | None = None,
        faults: Sequence[Finding] = (),
    ) -> None:
        super().__init__(detail)
        self.code = code
        self.headers = headers
        self.faults = faults


def answer_errors(app: Flask) -> None:
    # Flask prefers the handler of the nearest class, and flask-smorest has one for HTTPException.
    app.register_error_handler(HTTPException, _answer)
    app.register_error_handler(Exception, _answer)


def _answer(error: Exception) -> Response:
    refusal = _as_refusal(error)
    problem = dump_problem(refusal.code, str(refusal), refusal.faults)
    problem["request_id"] = request.environ[REQUEST_ID]
    response = Response(
        f"{json.dumps(problem)}\n", problem["status"], refusal.headers, content_type=MEDIA_TYPE
    )
    if request.environ.get("wsgi.input_terminated"):
        # Most clients send everything before they read. If we hung up, they would see only a broken pipe.
        response.call_on_close(partial(discard_body, request.environ))
    return response


def _as_refusal(error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case InvalidRequest():
            return _invalid(error.faults)
        case errors.InvalidCursor():
            return _invalid([Finding("invalid_cursor", "/cursor", str(error))])
        case BrokenJson():
            return Refusal("broken_json", str(error))
        case errors.UnknownJob():
            return Refusal("not_found", str(error))
        case errors.NoResult(status="failed"):
            return Refusal("job_failed", "The job has failed, so it has no result. Its `error` says why.")
        case errors.NoResult(status="cancelled"):
            return Refusal("job_cancelled", "The job was stopped before it began, so it has no result.")
        case errors.NoResult():
            detail = f"The job is {error.status}. Poll it until it has succeeded."
            return Refusal("job_unfinished", detail, POLL_AGAIN)
        case errors.IdempotencyConflict():
            return Refusal("idempotency_conflict", str(error))
        case errors.TooManyJobs():
            return Refusal("too_many_jobs", str(error), {"Retry-After": "5"})
        case errors.StoreUnavailable():
            return Refusal("store_unavailable", str(error), TRY_AGAIN)
        case NotFound():
            path, docs = request.script_root + request.path, url_for("docs.show_docs")
            return Refusal("not_found", f"There is nothing at {quoted(path)}. {docs} lists the routes.")
        case MethodNotAllowed():
            allowed = ", ".join(sorted(error.valid_methods or ()))
            detail = f"This route does not take {quoted(request.method)}, only {allowed}."
            return Refusal("method_not_allowed", detail, {"Allow": allowed})
        case HTTPException(code=int(status)) if status < 500:
            return Refusal("bad_request", f"The request was refused: {error.name}.")
    log.error("request failed", exc_info=error, extra={"request_id": request.environ[REQUEST_ID]})
    return Refusal("internal_error", SEE_THE_LOG)


def _invalid(faults: Sequence[Finding]) -> Refusal:
    more = f" See `errors` for this and {len(faults) - 1} more." if len(faults) > 1 else ""
    return Refusal("invalid_request", faults[0].message + more, faults=faults)
