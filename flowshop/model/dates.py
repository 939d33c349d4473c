"""The dates in a problem, and the plain times that they stand for."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time
from functools import cache
from typing import Any, NamedTuple

from flowshop.description import Field, fields_of
from flowshop.model import Problem, Request, Stage, Unit
from flowshop.time.calendar import Calendar

Path = tuple[str | int, ...]  # The keys and positions that lead from the request to a value.


class Place(NamedTuple):
    """Where a moment can stand: in this field of the item at this path."""

    path: Path
    item: Any
    field: Field


@cache
def _own_moments(kind: type) -> list[Field]:
    fields = fields_of(kind)
    return [
        field for field in fields.values() if field.dimension == "moment" and f"{field.name}_date" in fields
    ]


@cache
def _parts_with_moments(kind: type) -> list[Field]:
    return [field for field in fields_of(kind).values() if field.nested and _all_moments(field.kind)]


def _all_moments(kind: type) -> list[Field]:
    return _own_moments(kind) + [
        field for part in _parts_with_moments(kind) for field in _all_moments(part.kind)
    ]


_ENDS_OF_DAYS = {field.name for field in _all_moments(Request) if field.ends_day}


def moment_places(item: Any, kind: type, path: Path = ()) -> Iterator[Place]:
    """In an object of the class `kind` or in its JSON form, at any depth."""
    for field in _own_moments(kind):
        yield Place(path, item, field)
    for part in _parts_with_moments(kind):
        value = part.value_in(item)
        if value and part.depth:
            for index, entry in enumerate(value):
                yield from moment_places(entry or {}, part.kind, (*path, part.key, index))
        elif value:
            yield from moment_places(value, part.kind, (*path, part.key))


def dates_in(problem: Problem) -> Iterator[tuple[Path, str, date]]:
    """Each date that is given: its path, the name of the moment that it stands for, and the date."""
    if problem.calendar is not None:
        yield ("problem", "calendar", "start_date"), "start", problem.calendar.start_date
    for path, item, field in moment_places(problem, Problem, ("problem",)):
        if (moment := getattr(item, f"{field.name}_date")) is not None:
            yield (*path, f"{field.key}_date"), field.name, moment


def with_plain_times(problem: Problem) -> Problem:
    """The number beside each date filled in. The calendar and the dates must have no faults."""
    return problem if problem.calendar is None else _timed(problem, Problem, problem.calendar)


def _timed(item: Any, kind: type, calendar: Calendar) -> Any:
    changes: dict[str, Any] = {}
    for field in _own_moments(kind):
        if (moment := getattr(item, f"{field.name}_date")) is not None:
            plain = calendar.end_of(moment) if field.ends_day else calendar.start_of(moment)
            # A moment that cannot be negative, such as a release, is 0 if its date lies before the start.
            changes[field.name] = float(max(plain, field.bounds.low))
    for part in _parts_with_moments(kind):
        value = getattr(item, part.name)
        if value and part.depth:
            changes[part.name] = tuple(_timed(entry, part.kind, calendar) for entry in value)
        elif value:
            changes[part.name] = _timed(value, part.kind, calendar)
    return replace(item, **changes) if changes else item


def ends_day(field: str) -> bool:
    """Whether a date in the field of this name stands for the end of that day, and not for its start."""
    return field in _ENDS_OF_DAYS


def elapsed_of(item: object, field: str, calendar: Calendar) -> float:
    """A moment on the scale of all time. Its date counts first: a plain time cannot lie on a day off."""
    if (moment := getattr(item, f"{field}_date")) is not None:
        return calendar.elapsed(moment, end=ends_day(field))
    plain = getattr(item, field)
    clock = calendar.clock_around(plain)
    return float(clock.finish_at(plain) if ends_day(field) and plain else clock.start_at(plain))


def says_more_than_its_day(moment: datetime, field: str) -> bool:
    """Many systems write a plain day as its midnight, and the end of a day as 23:59."""
    return time() < moment.time() < (time(23, 59) if ends_day(field) else time.max)


def without_plain_days(problem: Problem) -> Problem:
    """Drop each date that says no more than the number beside it, so that callers can change the number."""
    if problem.calendar is None or problem.calendar.has_hours or problem.needs_clocks:
        return problem

    def bare(item: Any, kind: type) -> Any:
        days = [f"{field.name}_date" for field in _own_moments(kind)]
        return replace(item, **{day: None for day in days if type(getattr(item, day)) is date})

    stages = tuple(bare(stage, Stage) for stage in problem.stages)
    return replace(problem, stages=stages, units=tuple(bare(unit, Unit) for unit in problem.units))
