"""From a parsed JSON request to the engine's request, with every fault reported at once."""

import secrets
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from marshmallow import ValidationError, fields

from flowshop import Finding, InvalidRequest, Request
from flowshop.checks import MAX_FAULTS, iterate_faults
from schemas.building import build_request, date_faults
from schemas.fields import ActiveLimits, Items, Text
from schemas.limits import DEFAULT_LIMITS, Limits
from schemas.problem import DEFAULT_WORKING_DAYS, ProblemSchema
from schemas.settings import AnalysisSchema, SearchSchema, WebhookSchema
from schemas.strict import StrictSchema, findings
from schemas.uncertainty import RiskSchema, UncertaintySchema


class RequestSchema(StrictSchema):
    """What to schedule. Every optional field may also be sent as null or []."""

    name = Text("Shown in job lists, charts and exports.", example="Riverside")
    problem = fields.Nested(ProblemSchema, required=True)
    uncertainty = fields.Nested(UncertaintySchema, load_default=lambda: {"model": "deterministic"})
    risks = Items(fields.Nested(RiskSchema), "Shared causes of delay.", limit="risks")
    search = fields.Nested(SearchSchema, load_default=lambda: SearchSchema().load({}))
    analysis = fields.Nested(AnalysisSchema, load_default=lambda: AnalysisSchema().load({}))
    webhook = fields.Nested(WebhookSchema)


@dataclass(frozen=True)
class Submission:
    name: str | None
    request: Request
    webhook_url: str | None
    document: dict[str, Any]  # Ready for JSON, with defaults and seed. Loading it gives the same request.


_SCHEMA = RequestSchema()


def load_request(data: object, limits: Limits = DEFAULT_LIMITS) -> Submission:
    """Raise `InvalidRequest` with the first hundred faults, of form and of meaning alike."""
    document: Any
    try:
        with ActiveLimits(limits):
            document, faults = _SCHEMA.load(data), []  # type: ignore[arg-type]
    except ValidationError as error:
        document = error.valid_data or {}
        faults = list(islice(findings(error.messages, document), MAX_FAULTS))
        if len(faults) == MAX_FAULTS:
            raise InvalidRequest(faults) from None
    request = build_request(document)
    further = _not_caused_by(faults, chain(date_faults(document, faults), iterate_faults(request)))
    if faults := [*faults, *islice(further, MAX_FAULTS - len(faults))]:
        raise InvalidRequest(faults)
    return _completed(document, request)


def _not_caused_by(known: list[Finding], faults: Iterator[Finding]) -> Iterator[Finding]:
    """What failed to load was replaced by a stand-in, and the stand-in's faults are not the user's."""
    covered = tuple(f"{fault.path}/" for fault in known)
    for fault in faults:
        if not f"{fault.path}/".startswith(covered) and not _follows_from(fault, covered):
            yield fault


def _follows_from(fault: Finding, covered: tuple[str, ...]) -> bool:
    """A risk may well name the unit whose id could not be read."""
    if fault.code != "unknown_id":
        return False
    owners = "/problem/" + fault.path.split("/")[3]
    return any(
        path.startswith(owners) and (path.endswith("/id/") or path.count("/") == 4) for path in covered
    )


def _completed(document: dict[str, Any], request: Request) -> Submission:
    seed = secrets.randbelow(2**31) if request.search.seed is None else request.search.seed
    request = replace(
        request,
        search=replace(request.search, seed=seed, objective=request.objective),
        analysis=replace(request.analysis, disturbance=request.disturbance),
    )
    document["search"] |= {"seed": seed, "objective": request.objective}
    document["analysis"]["disturbance"] = request.disturbance
    if "calendar" in document["problem"]:
        document["problem"]["calendar"].setdefault("working_days", list(DEFAULT_WORKING_DAYS))
    return Submission(document.get("name"), request, document.get("webhook", {}).get("url"), document)
