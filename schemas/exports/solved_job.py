"""What every export, chart and report is made from."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from flowshop import Request
from schemas.api.to_model import build_request

Record = Mapping[str, Any]


class SolvedJob(NamedTuple):
    name: str | None
    request: Request
    result: Record  # As the API returns it, since only that form keeps the dates with which it was solved.


def stored_job(document: Record, result: Record) -> SolvedJob:
    """From any format of the store. Nothing is checked, so that a job outlasts a change of the limits."""
    return SolvedJob(document.get("name"), build_request(document), result)


def in_full(operation: Record) -> Record:
    """An operation of a result, with the fields that are left out where the request has no use for them."""
    return {"crew": 1, "changeover": 0.0, "status": "planned", **operation}
