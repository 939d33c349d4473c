"""Engine objects from a loaded request document.

The document may have gaps where loading failed. They are filled with stand-ins that `flowshop.checks`
refuses in the same place, so that the rest of the request can still be checked.
"""

import math
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from flowshop import (
    Alternative,
    Analysis,
    Calendar,
    Changeover,
    Closure,
    Penalties,
    Problem,
    RatioGroup,
    Request,
    Risk,
    Search,
    Shift,
    Stage,
    StageCalendar,
    StageChange,
    Uncertainty,
    Unit,
    Weather,
    WorkReport,
)
from flowshop.checks.problem import SPREADS
from flowshop.time.calendar import USUAL_WEEK, WEEKDAYS
from schemas.api.dated_fields import moment_in

Fields = Mapping[str, Any]

_NO_DAY = date(2000, 1, 1)


def calendar_of(document: Fields) -> Calendar | None:
    """The calendar of a request document, if it has one."""
    given = document.get("problem", {}).get("calendar")
    if not given:
        return None
    return Calendar(
        start_date=moment_in(given, "start") or _NO_DAY,
        working_days=tuple(given["working_days"]) if "working_days" in given else USUAL_WEEK,
        holidays=_days(given.get("holidays", ())),
        country=given.get("country"),
        time_unit=given.get("time_unit", "day"),
        working_hours=_shifts(given),
        time_zone=given.get("time_zone"),
        closures=_closures(given),
        extra_working_days=_days(given.get("extra_working_days", ())),
    )


def _days(days: Sequence[str | None]) -> tuple[date, ...]:
    return tuple(date.fromisoformat(day) for day in days if day)


def _shifts(calendar: Fields) -> tuple[Shift, ...]:
    given = (shift or {} for shift in calendar.get("working_hours", ()))
    return tuple(
        Shift(shift.get("from", ""), shift.get("to", ""), tuple(shift.get("days", ()))) for shift in given
    )


def _closures(calendar: Fields) -> tuple[Closure, ...]:
    given = (
        _days([(one or {}).get("from"), (one or {}).get("to")]) or [_NO_DAY]
        for one in calendar.get("closures", ())
    )
    return tuple(Closure(days[0], days[-1]) for days in given)


def build_request(document: Fields) -> Request:
    problem = document.get("problem", {})
    return Request(
        problem=Problem(
            stages=tuple(_stage(stage or {}) for stage in problem.get("stages", ())),
            units=tuple(_unit(unit or {}) for unit in problem.get("units", ())),
            no_wait=problem.get("no_wait", False),
            calendar=calendar_of(document),
            passing=problem.get("passing"),
            penalties=Penalties(**problem["penalties"]) if "penalties" in problem else None,
            now=_number(problem, "now"),
            now_date=moment_in(problem, "now"),
        ),
        uncertainty=_uncertainty(document.get("uncertainty", {"model": ""})),
        risks=tuple(_risk(risk or {}) for risk in document.get("risks", ())),
        search=Search(**document.get("search", {})),
        analysis=Analysis(**document.get("analysis", {})),
        weather=tuple(_weather(entry or {}) for entry in document.get("weather", ())),
        alternatives=tuple(_alternative(entry or {}) for entry in document.get("alternatives", ())),
    )


def _number(item: Fields, field: str) -> float | None:
    return float(item[field]) if field in item else None


def _row(numbers: Sequence[float | None]) -> tuple[float, ...]:
    try:
        return tuple(map(float, numbers))  # type: ignore[arg-type]
    except TypeError:
        return tuple(math.nan if number is None else float(number) for number in numbers)


def _stage(stage: Fields) -> Stage:
    return Stage(
        id=stage.get("id", ""),
        available_from=float(stage.get("available_from", 0)),
        lag_after=float(stage.get("lag_after", 0)),
        continuous=stage.get("continuous", False),
        crews=stage.get("crews", 1),
        changeover=_changeover(stage["changeover"]) if "changeover" in stage else None,
        calendar=_stage_calendar(stage["calendar"]) if stage.get("calendar") else None,
        lag_counts=stage.get("lag_counts", "working"),
        available_from_date=moment_in(stage, "available_from"),
    )


def _stage_calendar(given: Fields) -> StageCalendar:
    return StageCalendar(tuple(given.get("working_days", WEEKDAYS)), _shifts(given), _closures(given))


def _changeover(changeover: Fields) -> Changeover:
    return Changeover(
        default=float(changeover.get("default", 0)),
        families=tuple(changeover.get("families", ())),
        times=tuple(_row(row or ()) for row in changeover["times"]) if "times" in changeover else None,
        initial=_row(changeover["initial"]) if "initial" in changeover else None,
    )


def _unit(unit: Fields) -> Unit:
    spreads: dict[str, Any] = {field: _row(unit[field]) for field in SPREADS if field in unit}
    return Unit(
        id=unit.get("id", ""),
        durations=_row(unit.get("durations", ())),
        due=_number(unit, "due"),
        weight=float(unit.get("weight", 1)),
        release=float(unit.get("release", 0)),
        family=unit.get("family"),
        penalty_cap=_number(unit, "penalty_cap"),
        progress=tuple(_report(report or {}) for report in unit.get("progress", ())),
        due_date=moment_in(unit, "due"),
        release_date=moment_in(unit, "release"),
        **spreads,
    )


def _report(report: Fields) -> WorkReport:
    return WorkReport(
        stage=report.get("stage", ""),
        start=_number(report, "start"),
        finish=_number(report, "finish"),
        remaining=_number(report, "remaining"),
        crew=report.get("crew"),
        start_date=moment_in(report, "start"),
        finish_date=moment_in(report, "finish"),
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


def _uncertainty(given: Fields) -> Uncertainty:
    rows: dict[str, Any] = {field: _row(given.get(field, ())) for field in ("levels", "quantiles")}
    groups = tuple(
        RatioGroup(_row(group.get("quantiles", ())), group.get("stage"), _number(group, "planned"))
        for group in (each or {} for each in given.get("groups", ()))
    )
    return Uncertainty(**{**given, **rows, "groups": groups})


def _weather(entry: Fields) -> Weather:
    return Weather(
        id=entry.get("id", ""),
        lost_days=_row(entry.get("lost_days", ())),
        stages=tuple(entry.get("stages", ())),
        persistence=float(entry.get("persistence", Weather.persistence)),
    )


def _alternative(entry: Fields) -> Alternative:
    changes = tuple(StageChange(**{"id": "", **(change or {})}) for change in entry.get("stages", ()))
    return Alternative(entry.get("id", ""), changes, float(entry.get("cost", 0)))
