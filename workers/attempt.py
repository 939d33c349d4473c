"""One attempt at a job: claim it, solve it, store the outcome."""

import dataclasses
import logging
import sys

import flowshop
from flowshop import InvalidRequest, Progress, Request, Result
from flowshop.runtime import stopwatch
from schemas.api.request import load_request
from schemas.api.result import dump_result
from schemas.limits import Limits
from workers.errors import StoreUnavailable
from workers.heartbeat import Heartbeat
from workers.leases import Claim, Lease
from workers.logs import log_context
from workers.settings import Settings
from workers.turn import Turn

log = logging.getLogger(__name__)

# Dumping, deflating and storing a result, as measured. Dates make an operation half as dear again,
# and times of day four times as dear.
STORING_SECONDS = 0.02
STORING_SECONDS_PER_OPERATION = 6e-6

# The limits were checked when the job was accepted. Lowering them later must not fail it.
_NO_LIMITS = Limits(**dict.fromkeys((limit.name for limit in dataclasses.fields(Limits)), sys.maxsize))


class _Abandoned(Exception):
    """Leaves the engine at once, where a stop would still make a result."""


def attempt_job(lease: Lease, settings: Settings) -> None:
    """Solve the job that is next, which need not be the one that the lease's message named."""
    try:
        taken_at = stopwatch.now()
        if (claim := lease.claim(any_job=True)) is None:
            log.debug("message ignored: the job is not waiting", extra={"job_id": lease.job_id})
            return
        with log_context(job_id=lease.job_id, request_id=claim.request_id):
            log.info("job started", extra={"attempt": claim.attempt})
            with Heartbeat(lease, settings.beat_seconds / 2, claim.stop_requested) as heartbeat:
                status = _settle(lease, claim, heartbeat, settings, taken_at)
            if status is None:
                log.info("attempt abandoned: the job is no longer this worker's")
            else:
                seconds = round(stopwatch.now() - taken_at, 3)
                log.info("job finished", extra={"status": status, "seconds": seconds})
    except StoreUnavailable:
        message = "shutting down while the store is away; the job will be tried again"
        log.warning(message, extra={"job_id": lease.job_id})


def _settle(
    lease: Lease, claim: Claim, heartbeat: Heartbeat, settings: Settings, taken_at: float
) -> str | None:
    """The final status, or None if the lease was gone. An error is final: it would only happen again."""
    try:
        request = load_request(claim.document(), _NO_LIMITS).request
        result = _solve(request, claim, heartbeat, settings, taken_at)
        if heartbeat.abandoned:
            return None
        progress = Progress(1.0, result.search.iterations, result.objective.value, result.permutation)
        return "succeeded" if lease.succeed(dump_result(result, request), progress) else None
    except _Abandoned:
        return None
    except StoreUnavailable:
        raise
    except InvalidRequest as error:
        code, message = "invalid_request", str(error)
    except MemoryError:
        code, message = "out_of_memory", "The worker ran out of memory. Ask for fewer scenarios or threads."
    except Exception:
        log.exception("solving failed")
        code, message = "internal_error", "Solving failed. The worker's log has the cause under the job's id."
    return "failed" if lease.fail(code, message) else None


def _solve(
    request: Request, claim: Claim, heartbeat: Heartbeat, settings: Settings, taken_at: float
) -> Result:
    turn = Turn(claim, request.search, taken_at, settings.turn_seconds)
    began = taken_at - claim.spent_seconds
    # `max_iterations` alone sets no end in time, but the operator's limit holds for every job.
    deadline = began + settings.limits.time_limit if request.search.time_limit is None else float("inf")

    def on_progress(progress: Progress) -> bool:
        if heartbeat.abandoned:
            raise _Abandoned
        return heartbeat.on_progress(turn.note(progress)) or stopwatch.now() > deadline

    with heartbeat.offering(turn.offer):
        result = flowshop.solve(
            dataclasses.replace(request, search=turn.remaining_search),
            on_progress,
            resume_from=turn.resume_from,
            overhead=stopwatch.now() - began + _storing_seconds(request),
        )
    if heartbeat.stop_requested and turn.behind and turn.resume_from is None:
        # It had started anew, and was stopped before it came as far as the order that its progress shows.
        return _solve(request, dataclasses.replace(claim, stop_requested=True), heartbeat, settings, taken_at)
    result = turn.with_earlier_turns(result)
    if result.search.stop_reason == "stopped" and not heartbeat.stop_requested:
        return dataclasses.replace(
            result, search=dataclasses.replace(result.search, stop_reason="time_limit")
        )
    return result


def _storing_seconds(request: Request) -> float:
    operations = len(request.problem.units) * len(request.problem.stages)
    calendar = request.problem.calendar
    dates = 1.0 if calendar is None else 4.0 if calendar.has_hours else 1.5
    return STORING_SECONDS + operations * dates * STORING_SECONDS_PER_OPERATION
