"""Errors as RFC 9457 problem details: every kind the API can answer with, and their shape."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from marshmallow import Schema, fields

from flowshop import Finding
from schemas.api.fields import LongText, list_of
from schemas.api.result_schema import FindingSchema

MEDIA_TYPE = "application/problem+json"


class Kind(NamedTuple):
    status: int
    title: str


# Clients branch on these codes, so none may be renamed or moved to another status.
KINDS = {
    "broken_json": Kind(400, "The body is not JSON"),
    "bad_request": Kind(400, "The HTTP request is malformed"),
    "unauthorized": Kind(401, "A valid key is needed"),
    "host_not_allowed": Kind(403, "The host name is not allowed"),
    "cross_site_request": Kind(403, "Requests from other sites are refused"),
    "not_found": Kind(404, "Not found"),
    "method_not_allowed": Kind(405, "The method is not allowed"),
    "request_timeout": Kind(408, "The body stopped arriving"),
    "idempotency_conflict": Kind(409, "The idempotency key belongs to another request"),
    "job_unfinished": Kind(409, "The job has not finished"),
    "job_failed": Kind(409, "The job has failed"),
    "job_cancelled": Kind(409, "The job was cancelled"),
    "body_too_large": Kind(413, "The body is too large"),
    "unsupported_media_type": Kind(415, "The body is of the wrong type"),
    "invalid_request": Kind(422, "The request is invalid"),
    "too_many_jobs": Kind(429, "Too many unfinished jobs"),
    "internal_error": Kind(500, "The service made an error"),
    "store_unavailable": Kind(503, "The job store is unavailable"),
    "busy": Kind(503, "Too many files are being worked on"),
    "no_worker": Kind(503, "No worker is ready"),
}


def dump_problem(code: str, detail: str, faults: Sequence[Finding] = ()) -> dict[str, Any]:
    status, title = KINDS[code]
    problem: dict[str, Any] = {
        "type": f"urn:flowshop:problem:{code}",
        "title": title,
        "status": status,
        "detail": detail,
        "code": code,
    }
    if faults:
        problem["errors"] = [asdict(fault) for fault in faults]
    return problem


class ProblemDetailsSchema(Schema):
    """An error, as in RFC 9457."""

    type = LongText("A URI that identifies the kind of error. It ends in `code`.", required=True)
    title = LongText("The kind of error in a few words.", required=True)
    status = fields.Integer(required=True, metadata={"description": "The HTTP status.", "format": "int32"})
    detail = LongText("What happened in this case, and what to do about it.", required=True)
    # Not an enumeration: a generated client would fail on a code that is newer than itself.
    code = LongText("A stable name for the kind of error. Each response lists its codes.", required=True)
    request_id = LongText(
        "Finds this request in the service's log. Also sent as `X-Request-Id`.", required=True
    )
    errors = list_of(FindingSchema, "With status 422: every fault of the request, up to 100.")
