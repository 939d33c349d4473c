"""The dates in a problem, and the plain times that they stand for."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time
from typing import Any, NamedTuple, TypeVar

from flowshop.model import Problem, Stage, Unit, WorkReport
from flowshop.time.calendar import Calendar

Item = TypeVar("Item", Problem, Stage, Unit, WorkReport)

DATED_FIELDS = {
    Problem: ("now",),
    Stage: ("available_from",),
    Unit: ("due", "release"),
    WorkReport: ("start", "finish"),
}
ENDS_OF_DAYS = ("due", "finish")  # In the other fields a date is the start of that day.
_EARLIEST = ("available_from", "release", "now")  # Ready early is ready at the start.


class Dated(NamedTuple):
    path: str
    owner: Stage | Unit | None
    field: str
    moment: date


def _dated_fields(item: object) -> tuple[str, ...]:
    return next(fields for kind, fields in DATED_FIELDS.items() if isinstance(item, kind))


def dates_in(problem: Problem) -> Iterator[Dated]:
    places: list[tuple[str, Any, Any]] = [("/problem", None, problem)]
    places += [(f"/problem/stages/{index}", stage, stage) for index, stage in enumerate(problem.stages)]
    for index, unit in enumerate(problem.units):
        places.append((f"/problem/units/{index}", unit, unit))
        places += [
            (f"/problem/units/{index}/progress/{at}", unit, one) for at, one in enumerate(unit.progress)
        ]
    if problem.calendar is not None:
        yield Dated("/problem/calendar/start_date", None, "start", problem.calendar.start_date)
    for path, owner, item in places:
        for field in _dated_fields(item):
            if (moment := getattr(item, f"{field}_date")) is not None:
                yield Dated(f"{path}/{field}_date", owner, field, moment)


def with_plain_times(problem: Problem) -> Problem:
    """The number beside each date filled in. The calendar and the dates must have no faults."""
    if (calendar := problem.calendar) is None:
        return problem
    units = (_timed(unit, calendar) for unit in problem.units)
    return replace(
        _timed(problem, calendar),
        stages=tuple(_timed(stage, calendar) for stage in problem.stages),
        units=tuple(
            replace(unit, progress=tuple(_timed(one, calendar) for one in unit.progress))
            if unit.progress
            else unit
            for unit in units
        ),
    )


def _timed(item: Item, calendar: Calendar) -> Item:
    times: dict[str, Any] = {}
    for field in _dated_fields(item):
        if (moment := getattr(item, f"{field}_date")) is not None:
            plain = float((calendar.end_of if field in ENDS_OF_DAYS else calendar.start_of)(moment))
            times[field] = max(plain, 0.0) if field in _EARLIEST else plain
    return replace(item, **times) if times else item


def elapsed_of(item: Item, field: str, calendar: Calendar) -> float:
    """The very moment, which a plain time cannot tell if it lies outside working time."""
    if (moment := getattr(item, f"{field}_date")) is not None:
        return calendar.elapsed(moment, end=field in ENDS_OF_DAYS)
    plain = getattr(item, field)
    clock = calendar.clock_around(plain)
    return float(clock.finish_at(plain) if field in ENDS_OF_DAYS and plain else clock.start_at(plain))


def says_more_than_its_day(moment: datetime, field: str) -> bool:
    """Many systems write a plain day as its midnight, and the end of a day as 23:59."""
    return time() < moment.time() < (time(23, 59) if field in ENDS_OF_DAYS else time.max)


def without_plain_days(problem: Problem) -> Problem:
    """Drop each date that says no more than the number beside it, so that callers can change the number."""
    if problem.calendar is None or problem.calendar.has_hours or problem.needs_clocks:
        return problem

    def bare(item: Item) -> Item:
        days = [f"{field}_date" for field in _dated_fields(item)]
        dropped: dict[str, Any] = {day: None for day in days if type(getattr(item, day)) is date}
        return replace(item, **dropped)

    return replace(problem, stages=tuple(map(bare, problem.stages)), units=tuple(map(bare, problem.units)))
