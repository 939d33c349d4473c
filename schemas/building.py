"""Engine objects from a loaded request document.

The document may have gaps where loading failed. They are filled with stand-ins that `flowshop.checks`
refuses in the same place, so that the rest of the request can still be checked.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from flowshop import (
    Analysis,
    Calendar,
    Changeover,
    Finding,
    Problem,
    Request,
    Risk,
    Search,
    Stage,
    Uncertainty,
    Unit,
)
from flowshop.checks import item_name
from flowshop.checks.calendar import calendar_faults
from flowshop.checks.problem import SPREADS
from schemas.problem import DEFAULT_WORKING_DAYS

Fields = Mapping[str, Any]

_DATED_FIELDS = {"stages": ("available_from",), "units": ("due", "release")}


def calendar_of(document: Fields) -> Calendar | None:
    """The calendar of a request document, if it has one."""
    given = document.get("problem", {}).get("calendar")
    if not given:
        return None
    return Calendar(
        start_date=date.fromisoformat(given.get("start_date", "2000-01-01")),
        working_days=tuple(given.get("working_days", DEFAULT_WORKING_DAYS)),
        holidays=tuple(date.fromisoformat(day) for day in given.get("holidays", ()) if day),
        country=given.get("country"),
    )


def build_request(document: Fields) -> Request:
    problem, calendar = document.get("problem", {}), calendar_of(document)
    usable = calendar if calendar and not any(calendar_faults(calendar)) else None
    return Request(
        problem=Problem(
            stages=tuple(_stage(stage or {}, usable) for stage in problem.get("stages", ())),
            units=tuple(_unit(unit or {}, usable) for unit in problem.get("units", ())),
            no_wait=problem.get("no_wait", False),
            calendar=calendar,
            passing=problem.get("passing"),
        ),
        uncertainty=Uncertainty(**document.get("uncertainty", {"model": ""})),
        risks=tuple(_risk(risk or {}) for risk in document.get("risks", ())),
        search=Search(**document.get("search", {})),
        analysis=Analysis(**document.get("analysis", {})),
    )


def date_faults(document: Fields, known: Sequence[Finding]) -> Iterator[Finding]:
    """Dates without a calendar, and dates beside the numbers that they stand in for."""
    problem = document.get("problem", {})
    has_calendar = "calendar" in problem or any(fault.path.startswith("/problem/calendar") for fault in known)
    for kind, dated in _DATED_FIELDS.items():
        for index, item in enumerate(problem.get(kind, ())):
            for field in (field for field in dated if item and f"{field}_date" in item):
                path = f"/problem/{kind}/{index}/{field}_date"
                subject = f"{item_name(kind[:-1].capitalize(), item.get('id'), index)}: {field}_date"
                if not has_calendar:
                    yield Finding(
                        "needs_calendar", path, f"{subject} needs problem.calendar with a start_date."
                    )
                # Generated clients send the default, 0, beside the date. `due` has no default.
                elif item.get(field) or (field == "due" and field in item):
                    yield Finding("conflict", path, f"{subject} and {field} are both given. Keep one.")


def _earliest(item: Fields, field: str, calendar: Calendar | None) -> float:
    if calendar and (day := item.get(f"{field}_date")):
        return float(max(0, calendar.start_of(date.fromisoformat(day))))  # Ready early is ready at the start.
    return float(item.get(field, 0))


def _row(numbers: Sequence[float | None]) -> tuple[float, ...]:
    try:
        return tuple(map(float, numbers))  # type: ignore[arg-type]
    except TypeError:
        return tuple(math.nan if number is None else float(number) for number in numbers)


def _stage(stage: Fields, calendar: Calendar | None) -> Stage:
    return Stage(
        id=stage.get("id", ""),
        available_from=_earliest(stage, "available_from", calendar),
        lag_after=float(stage.get("lag_after", 0)),
        continuous=stage.get("continuous", False),
        crews=stage.get("crews", 1),
        changeover=_changeover(stage["changeover"]) if "changeover" in stage else None,
    )


def _changeover(changeover: Fields) -> Changeover:
    return Changeover(
        default=float(changeover.get("default", 0)),
        families=tuple(changeover.get("families", ())),
        times=tuple(_row(row or ()) for row in changeover["times"]) if "times" in changeover else None,
        initial=_row(changeover["initial"]) if "initial" in changeover else None,
    )


def _unit(unit: Fields, calendar: Calendar | None) -> Unit:
    due = unit.get("due")
    if calendar and "due_date" in unit:
        due = calendar.end_of(date.fromisoformat(unit["due_date"]))
    return Unit(
        id=unit.get("id", ""),
        durations=_row(unit.get("durations", ())),
        due=None if due is None else float(due),
        weight=float(unit.get("weight", 1)),
        release=_earliest(unit, "release", calendar),
        family=unit.get("family"),
        **{field: _row(unit[field]) for field in SPREADS if field in unit},
    )


def _risk(risk: Fields) -> Risk:
    return Risk(
        id=risk.get("id", ""),
        probability=float(risk.get("probability", math.nan)),
        low=float(risk.get("low", math.nan)),
        high=float(risk.get("high", math.nan)),
        stages=tuple(risk.get("stages", ())),
        units=tuple(risk.get("units", ())),
        per=risk.get("per", "project"),
    )
