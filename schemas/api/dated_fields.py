"""The fields of a request document that hold a moment: as a number, a `_date` or an `_at`."""

import json
import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from typing import Any, NamedTuple

from flowshop import Finding, Problem, Stage, Unit, WorkReport
from flowshop.checks import item_name
from flowshop.model.dates import DATED_FIELDS, says_more_than_its_day

_WITH_DEFAULT = ("available_from", "release")  # Generated clients send that 0 beside a date.
_TIMESTAMP = re.compile(rb'_date":"[-\d]{10}T')


class Place(NamedTuple):
    path: str
    owner: str  # For messages.
    item: dict[str, Any]
    field: str


def moment_in(item: Mapping[str, Any], field: str) -> date | None:
    text = item.get(f"{field}_at") or item.get(f"{field}_date")
    return (datetime if "T" in text else date).fromisoformat(text) if text else None


def _places(document: Mapping[str, Any]) -> Iterator[Place]:
    problem = document.get("problem", {})
    items: list[tuple[str, str, Any, type]] = [("/problem", "", problem, Problem)]
    for kind in (Stage, Unit):
        for index, item in enumerate(problem.get(plural := f"{kind.__name__.lower()}s", ())):
            path, item = f"/problem/{plural}/{index}", item or {}
            owner = item_name(kind.__name__, item.get("id"), index) + ": "
            items.append((path, owner, item, kind))
            reports = enumerate(item.get("progress", ()))
            items += [(f"{path}/progress/{at}", owner, report or {}, WorkReport) for at, report in reports]
    for path, owner, item, holder in items:
        yield from (Place(path, owner, item, field) for field in DATED_FIELDS[holder])


def doubled_moments(document: Mapping[str, Any]) -> Iterator[Finding]:
    calendar = document.get("problem", {}).get("calendar") or {}
    day, moment = calendar.get("start_date"), calendar.get("start_at")
    if day and moment and day not in (moment, moment[:10]):
        yield Finding(
            "conflict", "/problem/calendar/start_at", f"start_at ({moment}) is not on start_date ({day})."
        )
    for path, owner, item, field in _places(document):
        given = [key for key in (f"{field}_date", f"{field}_at") if key in item]
        if given and field in item and (item[field] or field not in _WITH_DEFAULT):
            given.append(field)
        if len(given) > 1:
            message = f"{owner}{given[0]} and {given[1]} are both given. Keep one."
            yield Finding("conflict", f"{path}/{given[0]}", message)


def twin_paths(document: Mapping[str, Any]) -> dict[str, str]:
    """The engine knows each moment as a `_date`; this leads from there to the `_at` that was sent."""
    sent = (
        place
        for place in _places(document)
        if f"{place.field}_at" in place.item and f"{place.field}_date" not in place.item
    )
    return {f"{path}/{field}_date": f"{path}/{field}_at" for path, _, _, field in sent}


def cut_to_days(document: Mapping[str, Any], keep_telling: bool = False) -> None:
    """Where the calendar counts days. A time of day that is `telling` is what a warning will be about."""
    calendar = document.get("problem", {}).get("calendar")
    if not calendar or "time_unit" in calendar:
        return
    for _, _, item, field in (Place("", "", calendar, "start"), *_places(document)):
        moment = moment_in(item, field) if f"{field}_date" in item else None
        if isinstance(moment, datetime) and not (keep_telling and says_more_than_its_day(moment, field)):
            item[f"{field}_date"] = moment.date().isoformat()


def as_answer(stored: bytes) -> bytes:
    """A stored request as it was understood. Clients read `_date` as a date, so timestamps move to `_at`."""
    if not _TIMESTAMP.search(stored):
        return stored
    document = json.loads(stored)
    cut_to_days(document)
    calendar = document["problem"].get("calendar", {})
    for _, _, item, field in (Place("", "", calendar, "start"), *_places(document)):
        if "T" in item.get(f"{field}_date", ""):
            item.setdefault(f"{field}_at", item.pop(f"{field}_date"))
    if "start_at" in calendar:
        calendar["start_date"] = calendar["start_at"][:10]  # It is required.
    return json.dumps(document, separators=(",", ":")).encode()
