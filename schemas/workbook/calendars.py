"""The sheets Calendar and Hours, which serve the project and its stages alike."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from typing import Any

from flowshop.time.calendar import MOST_HOLIDAYS
from schemas.workbook.draft import Draft
from schemas.workbook.records import Record, Tab
from schemas.workbook.sheets import CALENDAR, HOURS
from schemas.workbook.values import is_empty

_LONGEST_RUN = 366


def calendar_rows(problem: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for stage, calendar in _calendars(problem):
        for kind in CALENDAR["kind"].choices:
            for entry in calendar.get(kind, ()):
                yield {"kind": kind, "stage": stage} | (entry if kind == "closures" else {"from": entry})


def hours_rows(problem: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    for stage, calendar in _calendars(problem):
        yield from (shift | {"stage": stage} for shift in calendar.get("working_hours", ()))


def _calendars(problem: Mapping[str, Any]) -> Iterator[tuple[str | None, Mapping[str, Any]]]:
    yield None, problem.get("calendar", {})
    yield from ((stage["id"], stage.get("calendar", {})) for stage in problem["stages"])


def read_project_calendar(tabs: list[Tab], draft: Draft, listed: list[str]) -> dict[str, Any]:
    """The rows that name no stage. `listed` are the stages known so far, one of which may be called "-"."""
    calendar: dict[str, Any] = {}
    for tab in tabs:
        for record in tab.records():
            if not _names_stage(record, listed):
                _add(tab, record, calendar, "/problem/calendar", draft)
    return calendar


def read_stage_calendars(tabs: list[Tab], draft: Draft, listed: list[str], stages: list[Any]) -> None:
    places = {stage["id"]: at for at, stage in enumerate(stages)}
    for tab in tabs:
        for record in tab.records():
            if _names_stage(record, listed) and (stage := draft.needed(record, tab.spec["stage"])):
                calendar = stages[places[stage]].setdefault("calendar", {})
                _add(tab, record, calendar, f"/problem/stages/{places[stage]}/calendar", draft)


def _names_stage(record: Record, listed: list[str]) -> bool:
    return "stage" in record and (not is_empty(record["stage"]) or record["stage"].cell in listed)


def _add(tab: Tab, record: Record, calendar: dict[str, Any], pointer: str, draft: Draft) -> None:
    if tab.spec is HOURS:
        hours = calendar.setdefault("working_hours", [])
        draft.places.setdefault(f"{pointer}/working_hours", record["from"])
        if all([draft.needed(record, HOURS["from"]), draft.needed(record, HOURS["to"])]):
            hours.append(draft.item(record, HOURS, f"{pointer}/working_hours/{len(hours)}", ("stage",)))
    else:
        _add_days(record, calendar, pointer, draft)


def _add_days(record: Record, calendar: dict[str, Any], pointer: str, draft: Draft) -> None:
    kind, first = draft.needed(record, CALENDAR["kind"]), draft.needed(record, CALENDAR["from"])
    last = ("to" in record and draft.value(record["to"], CALENDAR["to"])) or first
    if not kind or not first:
        return
    length = (date.fromisoformat(last) - date.fromisoformat(first)).days
    of_stage = pointer.startswith("/problem/stages")
    if length < 0:
        draft.values.fault("wrong_order", record["to"], f", which is before {first}.")
    elif of_stage and kind == "extra_working_days":
        text = ", but a stage can only take time away from the project. Empty it, and close the other stages."
        draft.values.fault("conflict", record["stage"], text)
    elif of_stage or kind == "closures":
        _extend(calendar, "closures", [{"from": first, "to": last}], record, pointer, draft)
    elif length > _LONGEST_RUN:
        draft.values.fault("out_of_range", record["to"], f", which is over a year after {first}.")
    else:
        days = [(date.fromisoformat(first) + timedelta(day)).isoformat() for day in range(length + 1)]
        _extend(calendar, kind, days, record, pointer, draft)


def _extend(
    calendar: dict[str, Any], kind: str, entries: list[Any], record: Record, pointer: str, draft: Draft
) -> None:
    listed = calendar.setdefault(kind, [])
    draft.places[f"{pointer}/{kind}"] = record["from"]
    if len(listed) <= MOST_HOLIDAYS:  # One more is enough for the request to be refused.
        draft.places |= {f"{pointer}/{kind}/{len(listed) + at}": record["from"] for at in range(len(entries))}
        listed += entries
