"""A job and a list of jobs as the API shows them, and the query that selects a list."""

from collections.abc import Mapping
from typing import Any

from marshmallow import Schema, ValidationError, fields, validates

from flowshop import InvalidRequest
from schemas.api.fields import Choice, LongText, Text, Whole, list_of, refusal
from schemas.api.result_schema import ProgressSchema
from schemas.api.strict import StrictSchema, findings

STATUSES = ("queued", "running", "succeeded", "failed", "cancelled")
LONGEST_PAGE = 200


def _moment(description: str, example: str, *, nullable: bool = True) -> fields.DateTime:
    metadata = {"description": description, "example": example}
    return fields.DateTime(required=True, allow_none=nullable, metadata=metadata)


class JobErrorSchema(Schema):
    """Why a job failed."""

    code = Text(
        "`worker_lost`, `out_of_memory`, `invalid_request` or `internal_error`. More may be added.",
        required=True,
        example="worker_lost",
    )
    message = LongText("For people. The wording may change.", required=True)


class JobSchema(Schema):
    """One request to solve, and what has become of it. Times are in UTC."""

    id = Text("Names the job in URLs.", required=True, example="0b6f3c1e-5a4d-4f0a-9c57-2d8e7b1a6f34")
    name = Text("The request's name, or null.", required=True, nullable=True, example="Riverside")
    status = Choice(STATUSES, "`succeeded`, `failed` and `cancelled` are final.", required=True)
    created_at = _moment("When the job was accepted.", "2027-03-01T08:00:00.000Z", nullable=False)
    started_at = _moment("When a worker took it. Null until then.", "2027-03-01T08:00:00.020Z")
    finished_at = _moment("When it reached a final status. Null until then.", "2027-03-01T08:00:05.020Z")
    expires_at = _moment("When it will be removed. Null until it has finished.", "2027-03-31T08:00:05.020Z")
    attempts = Whole("Above 1 if a worker was lost and another took over.", required=True, format="int32")
    error = fields.Nested(
        JobErrorSchema, required=True, allow_none=True, metadata={"description": "Null unless it has failed."}
    )
    progress = fields.Nested(ProgressSchema, required=True)


class JobListSchema(Schema):
    """One page of jobs."""

    jobs = list_of(JobSchema, "Newest first.", required=True)
    next_cursor = Text(
        "Send it as `cursor` for the next page. Null on the last.", required=True, nullable=True
    )


class JobQuerySchema(StrictSchema):
    status = Choice(STATUSES, "Only jobs with this status.")
    limit = Whole("The most jobs on a page.", default=50, format="int32", minimum=1, maximum=LONGEST_PAGE)
    cursor = Text("The `next_cursor` of the page before.")

    @validates("limit")
    def _check_limit(self, limit: int, **_: Any) -> None:
        if not 1 <= limit <= LONGEST_PAGE:
            raise refusal("out_of_range", f"must be from 1 to {LONGEST_PAGE}, not {limit}.")


def load_job_query(query: Mapping[str, list[str]]) -> dict[str, Any]:
    """A blank value counts as unset, as forms send it. Raise `InvalidRequest` with all faults."""
    given = {name: values[0] if len(values) == 1 else values for name, values in query.items() if any(values)}
    try:
        return JobQuerySchema().load(given)
    except ValidationError as error:
        raise InvalidRequest(findings(error.messages, {})) from None
