import json

from flask import Response, request, url_for
from flask_smorest import Blueprint

from flowshop import Finding, InvalidRequest
from schemas.api.dated_fields import as_answer
from schemas.api.job import JobListSchema, JobQuerySchema, JobSchema, load_job_query
from schemas.api.request import RequestSchema
from schemas.api.result import ResultSchema
from service.context import json_response, owner, store
from service.errors import POLL_AGAIN
from service.openapi import operations
from service.openapi.operations import BODY_ERRORS, JOB_ERRORS, JOB_ID_PARAMETER, header, operation
from service.request_log import JOB_ID, REQUEST_ID
from service.submissions import load_submission, read_json
from workers.job import Job
from workers.logs import log_context

blueprint = Blueprint(
    "jobs", __name__, url_prefix="/v1/jobs", description="Submit a problem, follow the job, read its result."
)

_LONGEST_KEY = 255
_IDEMPOTENCY_KEY = {
    "in": "header",
    "name": "Idempotency-Key",
    "description": "Makes retries safe: for as long as the job is kept, the same key and JSON give the same "
    "job, and the same key with other JSON gives 409. Use a new UUID for each new job.",
    "schema": {"type": "string", "minLength": 1, "maxLength": _LONGEST_KEY},
}
_WHILE_UNFINISHED = operations.retry_after("While the job is unfinished: seconds until the next poll.")


@blueprint.post("")
@operation(
    "submitJob",
    "BrokenJson",
    "IdempotencyConflict",
    "TooManyJobs",
    "StoreUnavailable",
    *BODY_ERRORS,
    parameters=[_IDEMPOTENCY_KEY],
    requestBody=operations.REQUEST_BODY,
)
@blueprint.response(
    202,
    JobSchema,
    description="The job is stored and will be run, whatever happens to a worker.",
    headers={"Location": header("The path to poll."), **_WHILE_UNFINISHED},
)
def submit_job() -> Response:
    """Submit a job

    Checks the request and queues it. A request with faults makes no job.
    """
    key, data = _idempotency_key(), read_json()
    submission = load_submission(data)
    with log_context(request_id=request.environ[REQUEST_ID]):
        job = store().submit(
            owner(),
            submission.document,
            name=submission.name,
            webhook_url=submission.webhook_url,
            idempotency_key=key,
            # A client that builds its body anew for a retry may order or space it differently.
            fingerprint=json.dumps(data, sort_keys=True).encode() if key else b"",
        )
    request.environ[JOB_ID] = job.id
    response = _job_response(job, 202)
    response.location = url_for(".get_job", id=job.id)
    return response


@blueprint.get("")
@operation(
    "listJobs", "InvalidRequest", "StoreUnavailable", parameters=[{"in": "query", "schema": JobQuerySchema}]
)
@blueprint.response(200, JobListSchema, description="One page of jobs.")
def list_jobs() -> Response:
    """List jobs

    Your key's jobs, newest first. Jobs that arrive meanwhile do not shift later pages.
    """
    page = store().list(owner(), **load_job_query(request.args.to_dict(flat=False)))
    jobs = b",".join(job.to_json() for job in page.jobs)
    return json_response(b'{"jobs":[%b],"next_cursor":%b}' % (jobs, json.dumps(page.next_cursor).encode()))


@blueprint.get("/<id>", parameters=[JOB_ID_PARAMETER])
@operation("getJob", *JOB_ERRORS)
@blueprint.response(200, JobSchema, description="The job.", headers=_WHILE_UNFINISHED)
def get_job(id: str) -> Response:
    """Poll a job

    Status, progress and the best order so far. Cheap enough to ask every second.
    """
    return _job_response(store().get(owner(), id))


@blueprint.delete("/<id>", parameters=[JOB_ID_PARAMETER])
@operation("deleteJob", *JOB_ERRORS)
@blueprint.response(204, description="The job is gone.")
def delete_job(id: str) -> None:
    """Delete a job

    Ends the job if need be, and removes it with its request and result.
    """
    store().delete(owner(), id)


@blueprint.get("/<id>/result", parameters=[JOB_ID_PARAMETER])
@operation("getResult", "NoResult", *JOB_ERRORS)
@blueprint.response(200, ResultSchema, description="The result.")
def get_result(id: str) -> Response:
    """Read a job's result

    The order, all times, the penalties and the robustness scores. 409 until the job has succeeded.
    """
    return json_response(store().result(owner(), id))


@blueprint.get("/<id>/request", parameters=[JOB_ID_PARAMETER])
@operation("getRequest", *JOB_ERRORS)
@blueprint.response(200, RequestSchema, description="The request.")
def get_request(id: str) -> Response:
    """Read a job's request

    As it was understood, with its defaults and seed filled in. It can be posted again.
    """
    return json_response(as_answer(store().request(owner(), id)))


@blueprint.post("/<id>/stop", parameters=[JOB_ID_PARAMETER])
@operation("stopJob", *JOB_ERRORS)
@blueprint.response(200, JobSchema, description="The job.", headers=_WHILE_UNFINISHED)
def stop_job(id: str) -> Response:
    """Stop a job

    A job that runs, or has a best order from an earlier run, soon succeeds with that order: go on polling.
    Any other queued job is cancelled. A finished job stays as it is.
    """
    return _job_response(store().stop(owner(), id))


def _job_response(job: Job, status: int = 200) -> Response:
    return json_response(job.to_json(), status, None if job.finished else POLL_AGAIN)


def _idempotency_key() -> str | None:
    """An empty key is refused: it is usually an unset variable, and its sender believes retries are safe."""
    key = request.headers.get("Idempotency-Key")
    if key is not None and not 1 <= len(key) <= _LONGEST_KEY:
        message = f"The header Idempotency-Key has {len(key)} characters; it needs 1 to {_LONGEST_KEY}."
        raise InvalidRequest([Finding("invalid_header", "/Idempotency-Key", message)])
    return key
