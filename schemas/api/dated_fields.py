"""The fields of a request document that hold a moment: as a number, a `_date` or an `_at`."""

import json
import re
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from typing import Any

from flowshop import Finding, Request
from flowshop.checks.places import owner_at, pointer
from flowshop.model.dates import moment_places, says_more_than_its_day

_TIMESTAMP = re.compile(rb'_date":"[-\d]{10}T')


def moment_in(item: Mapping[str, Any], field: str) -> date | None:
    text = item.get(f"{field}_at") or item.get(f"{field}_date")
    return (datetime if "T" in text else date).fromisoformat(text) if text else None


def doubled_moments(document: Mapping[str, Any]) -> Iterator[Finding]:
    calendar = document.get("problem", {}).get("calendar") or {}
    day, moment = calendar.get("start_date"), calendar.get("start_at")
    if day and moment and day not in (moment, moment[:10]):
        yield Finding(
            "conflict", "/problem/calendar/start_at", f"start_at ({moment}) is not on start_date ({day})."
        )
    for path, item, field in moment_places(document, Request):
        given = [key for key in (f"{field.key}_date", f"{field.key}_at") if key in item]
        # Generated clients send the number's default beside a date.
        if given and item.get(field.key, field.default) != field.default:
            given.append(field.key)
        if len(given) > 1:
            parts = (owner_at(path, document), f"{given[0]} and {given[1]} are both given. Keep one.")
            yield Finding("conflict", pointer((*path, given[0])), ": ".join(filter(None, parts)))


def twin_paths(document: Mapping[str, Any]) -> dict[str, str]:
    """The engine knows each moment as a `_date`; this leads from there to the `_at` that was sent."""
    sent = (
        pointer((*path, field.key))
        for path, item, field in moment_places(document, Request)
        if f"{field.key}_at" in item and f"{field.key}_date" not in item
    )
    return {f"{path}_date": f"{path}_at" for path in sent}


def _dates(document: Mapping[str, Any]) -> Iterator[tuple[dict[str, Any], str]]:
    """Each object that can hold a `_date`, with the name of that moment."""
    yield document["problem"].get("calendar", {}), "start"
    yield from ((item, field.key) for _, item, field in moment_places(document, Request))


def cut_to_days(document: Mapping[str, Any], keep_telling: bool = False) -> None:
    """Where the calendar counts days, drop the time from each `_date`.

    `keep_telling` keeps a time that says more than its day, so that the engine can warn of it.
    """
    calendar = document.get("problem", {}).get("calendar")
    if not calendar or "time_unit" in calendar:
        return
    for item, field in _dates(document):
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
    for item, field in _dates(document):
        if "T" in item.get(f"{field}_date", ""):
            item.setdefault(f"{field}_at", item.pop(f"{field}_date"))
    if "start_at" in calendar:
        calendar["start_date"] = calendar["start_at"][:10]  # It is required.
    return json.dumps(document, separators=(",", ":")).encode()
