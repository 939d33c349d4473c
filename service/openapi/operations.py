"""What the routes use to describe themselves: operation ids, shared headers and typed errors."""

from collections.abc import Callable
from typing import Any, NamedTuple

from flask_smorest import Blueprint

from flowshop import Finding
from schemas.api.problem_details import KINDS, MEDIA_TYPE, ProblemDetailsSchema, dump_problem
from schemas.api.request import RequestSchema
from service.errors import BUSY

BINARY = {"type": "string", "format": "binary"}
REQUEST_BODY = {"required": True, "content": {"application/json": {"schema": RequestSchema}}}
JOB_ID_PARAMETER = {
    "in": "path",
    "name": "id",
    "description": "The job's id, from the answer to its submission.",
}


def file_body(description: str) -> dict[str, Any]:
    content = {"application/octet-stream": {"schema": BINARY}}
    return {"description": description, "required": True, "content": content}


def header(description: str, kind: str = "string") -> dict[str, Any]:
    return {"description": description, "schema": {"type": kind}}


def retry_after(description: str = "Seconds to wait before asking again.") -> dict[str, Any]:
    return {"Retry-After": header(description, "integer")}


class ErrorAnswer(NamedTuple):
    """Error codes that share a status. The example is about the first."""

    codes: tuple[str, ...]
    example: str
    headers: dict[str, Any] | None = None
    faults: tuple[Finding, ...] = ()

    @property
    def status(self) -> int:
        return KINDS[self.codes[0]].status

    def describe(self) -> dict[str, Any]:
        example = dump_problem(self.codes[0], self.example, self.faults)
        example["request_id"] = "5f0c2a7e9b1d4c3f8a6e0d2b4c7f9a13"
        return {
            "description": " ".join(f"`{code}`: {KINDS[code].title}." for code in self.codes),
            **({"headers": self.headers} if self.headers else {}),
            "content": {MEDIA_TYPE: {"schema": ProblemDetailsSchema, "example": example}},
        }


_FAULT = Finding(
    "wrong_length",
    "/problem/units/1/durations",
    "Unit 'B': durations needs one number per stage, which is 2, but has 1.",
)

ERROR_ANSWERS = {
    "BadRequest": ErrorAnswer(("bad_request",), "The URL is too long; the limit is 8,190 bytes."),
    "BrokenJson": ErrorAnswer(("broken_json", "bad_request"), "A comma is missing in line 3, column 5."),
    "Unauthorized": ErrorAnswer(
        ("unauthorized",),
        "Send your key in the header 'Authorization: Bearer <key>'.",
        {"WWW-Authenticate": header("The scheme to use: Bearer.")},
    ),
    "Forbidden": ErrorAnswer(
        ("host_not_allowed", "cross_site_request"),
        "Without keys this service answers to localhost only.",
    ),
    "NotFound": ErrorAnswer(("not_found",), "There is no such job. It may have expired or been deleted."),
    "RequestTimeout": ErrorAnswer(("request_timeout",), "Nothing arrived for 30 s after 512 bytes."),
    "IdempotencyConflict": ErrorAnswer(
        ("idempotency_conflict",), "This Idempotency-Key was first used with another body."
    ),
    "NoResult": ErrorAnswer(
        ("job_unfinished", "job_failed", "job_cancelled"),
        "The job is running. Poll it until it has succeeded.",
        retry_after("With `job_unfinished`: seconds to wait before asking again."),
    ),
    "BodyTooLarge": ErrorAnswer(
        ("body_too_large",), "The body has 20,000,000 bytes; the limit is 16,777,216 bytes."
    ),
    "UnsupportedMediaType": ErrorAnswer(("unsupported_media_type",), "The Content-Type is text/plain."),
    "InvalidRequest": ErrorAnswer(("invalid_request",), _FAULT.message, None, (_FAULT,)),
    "TooManyJobs": ErrorAnswer(
        ("too_many_jobs",), "The limit of 1,000 unfinished jobs is reached.", retry_after()
    ),
    "InternalError": ErrorAnswer(("internal_error",), "The cause is in the service's log."),
    "StoreUnavailable": ErrorAnswer(("store_unavailable",), "The job store does not answer.", retry_after()),
    "Busy": ErrorAnswer(("busy",), BUSY, retry_after()),
    "BusyOrStoreUnavailable": ErrorAnswer(("busy", "store_unavailable"), BUSY, retry_after()),
    "NotReady": ErrorAnswer(("no_worker", "store_unavailable"), "No worker has reported.", retry_after()),
}

BODY_ERRORS = ("RequestTimeout", "BodyTooLarge", "UnsupportedMediaType", "InvalidRequest")
JOB_ERRORS = ("NotFound", "StoreUnavailable")
EXPORT_ERRORS = ("NotFound", "InvalidRequest", "BusyOrStoreUnavailable")


def operation(operation_id: str, *errors: str, public: bool = False, **more: Any) -> Callable:
    """Describe a view. `errors` are keys of `ERROR_ANSWERS`; those that any route can give are added."""
    names = ("BadRequest", "Forbidden", "InternalError", *(() if public else ("Unauthorized",)), *errors)
    if public:
        more["security"] = []
    responses = {ERROR_ANSWERS[name].status: name for name in names}
    return Blueprint.doc(operationId=operation_id, responses=dict(sorted(responses.items())), **more)
