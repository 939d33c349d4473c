"""From a parsed JSON request to the engine's request, with every fault reported at once."""

import secrets
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from marshmallow import ValidationError

from flowshop import Finding, InvalidRequest, Request
from flowshop.checks import MAX_FAULTS, iterate_faults
from flowshop.checks.places import field_at
from flowshop.model.dates import with_plain_times, without_plain_days
from flowshop.time.calendar import USUAL_WEEK
from schemas.api.dated_fields import cut_to_days, doubled_moments, twin_paths
from schemas.api.fields import ActiveLimits
from schemas.api.request_schema import RequestSchema
from schemas.api.strict import findings
from schemas.api.to_model import build_request
from schemas.limits import DEFAULT_LIMITS, Limits


@dataclass(frozen=True)
class Submission:
    """A request without faults, with its seed drawn and its objective settled."""

    name: str | None
    request: Request
    webhook_url: str | None
    document: dict[str, Any]  # Ready for JSON, with defaults and seed. Loading it gives the same request.


_SCHEMA = RequestSchema()


def load_request(data: object, limits: Limits = DEFAULT_LIMITS) -> Submission:
    """Raise `InvalidRequest` with the first hundred faults, of form and of meaning alike."""
    document: Any
    _refuse_too_many_operations(data, limits)
    try:
        with ActiveLimits(limits):
            document, faults = _SCHEMA.load(data), []  # type: ignore[arg-type]
    except ValidationError as error:
        document = error.valid_data or {}
        faults = list(islice(findings(error.messages, document), MAX_FAULTS))
        if len(faults) == MAX_FAULTS:
            raise InvalidRequest(faults) from None
    cut_to_days(document, keep_telling=True)
    request = build_request(document)
    twins = twin_paths(document)
    placed = (replace(fault, path=twins.get(fault.path, fault.path)) for fault in iterate_faults(request))
    further = _not_caused_by(
        faults, chain(doubled_moments(document), _too_many_to_pair(request, limits), placed)
    )
    if faults := [*faults, *islice(further, MAX_FAULTS - len(faults))]:
        raise InvalidRequest(faults)
    return _completed(document, request)


def _refuse_too_many_operations(data: Any, limits: Limits) -> None:
    """Before they are all read. The schema reports a list that is too long by itself, or no list."""
    problem = data.get("problem") if isinstance(data, dict) else None
    lists = [problem.get(part) if isinstance(problem, dict) else None for part in ("units", "stages")]
    units, stages = (len(each) if isinstance(each, list | tuple) else 0 for each in lists)
    if units <= limits.units and stages <= limits.stages and units * stages > limits.operations:
        message = (
            f"{units:,} units × {stages:,} stages are {units * stages:,} operations;"
            f" the limit is {limits.operations:,}."
        )
        raise InvalidRequest([Finding("over_limit", "/problem/units", message)])


def _too_many_to_pair(request: Request, limits: Limits) -> Iterator[Finding]:
    if request.search.algorithm == "reference" and len(request.problem.units) > limits.reference_units:
        message = (
            f"There are {len(request.problem.units):,} units; the limit for the reference algorithm is"
            f" {limits.reference_units:,}. Use the algorithm auto."
        )
        yield Finding("over_limit", "/search/algorithm", message)


def _not_caused_by(known: list[Finding], faults: Iterator[Finding]) -> Iterator[Finding]:
    """What failed to load was replaced by a stand-in, and the stand-in's faults are not the user's."""
    covered = tuple(f"{fault.path}/" for fault in known)
    for fault in faults:
        if not f"{fault.path}/".startswith(covered) and not _follows_from(fault, covered):
            yield fault


def _follows_from(fault: Finding, covered: tuple[str, ...]) -> bool:
    """Whether a fault in another place may be due to a value at one of the `covered` paths."""
    if fault.code == "needs_calendar":
        return any(path.startswith("/problem/calendar/") for path in covered)
    if fault.code in ("no_working_time", "beyond_calendar"):
        return any(path.startswith("/problem/calendar/") or "/closures/" in path for path in covered)
    if fault.code == "required":  # The field was given in another form, which could not be read.
        return any(path.startswith((f"{fault.path}_date/", f"{fault.path}_at/")) for path in covered)
    if fault.code == "conflict" and fault.path.endswith(("/working_hours", "/time_zone")):
        return "/problem/calendar/time_unit/" in covered
    field = field_at(tuple(step for step in fault.path.split("/")[1:] if not step.isdigit()))
    if fault.code != "unknown_id" or field is None:
        return False
    owners = f"/problem/{field.dimension}s"  # A risk may well name the unit whose id could not be read.
    return any(
        path.startswith(owners) and (path.endswith("/id/") or path.count("/") == 4) for path in covered
    )


def _completed(document: dict[str, Any], request: Request) -> Submission:
    seed = secrets.randbelow(2**31) if request.search.seed is None else request.search.seed
    request = replace(
        request,
        problem=without_plain_days(with_plain_times(request.problem)),
        search=replace(request.search, seed=seed, objective=request.objective),
        analysis=replace(request.analysis, disturbance=request.disturbance),
    )
    document["search"] |= {"seed": seed, "objective": request.objective}
    document["analysis"]["disturbance"] = request.disturbance
    if request.problem.calendar and request.problem.calendar.has_usual_week:
        document["problem"]["calendar"]["working_days"] = list(USUAL_WEEK)
    return Submission(document.get("name"), request, document.get("webhook", {}).get("url"), document)
