"""Faults in the project's calendar and in those of the stages."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import combinations, product
from typing import Any, get_args

from flowshop.checks.text import item_name, quoted, suggestion
from flowshop.checks.values import Faults, choice_faults
from flowshop.findings import Finding
from flowshop.model import LagCounts, Problem
from flowshop.time.calendar import Calendar, TimeUnit
from flowshop.time.countries import knows_country
from flowshop.time.wall_clock import DAY, zone_names
from flowshop.time.working_hours import WEEKDAYS, Closure, Shift, StageCalendar, seconds_into_day

PATH = "/problem/calendar"
START_YEARS = range(1900, 2200)  # With hours; time zones mean little outside them.


def calendar_faults(calendar: Calendar) -> Faults:
    yield from choice_faults(calendar.time_unit, get_args(TimeUnit), f"{PATH}/time_unit", "time_unit")
    if not isinstance(start := calendar.start_date, date):
        yield from _day_faults(start, f"{PATH}/start_date")
    elif calendar.has_hours and start.year not in START_YEARS:
        message = (
            f"With hours, start_date must lie in {START_YEARS[0]} to {START_YEARS[-1]}, not {start.year}."
        )
        yield Finding("out_of_range", f"{PATH}/start_date", message)
    for field in ("holidays", "extra_working_days"):
        for index, day in enumerate(getattr(calendar, field)):
            yield from _day_faults(day, f"{PATH}/{field}/{index}")
    yield from _rota_faults(calendar, calendar.has_hours, PATH, "The calendar")
    if calendar.time_unit in ("hour", "minute") and not calendar.working_hours:
        message = (
            f"With the time_unit {calendar.time_unit}, working_hours must say when work is done,"
            ' such as [{"from": "06:00", "to": "22:00"}].'
        )
        yield Finding("required", f"{PATH}/working_hours", message)
    if calendar.country is not None and not knows_country(str(calendar.country)):
        message = (
            f"No public holidays are known for {quoted(calendar.country)}."
            " Give an ISO 3166 code such as PL or GB, or DE-BY for a region."
        )
        yield Finding("unknown_value", f"{PATH}/country", message)
    yield from _zone_faults(calendar)


def stage_time_faults(problem: Problem) -> Faults:
    for index, stage in enumerate(problem.stages):
        path, name = f"/problem/stages/{index}", item_name("Stage", stage.id, index)
        yield from choice_faults(
            stage.lag_counts, get_args(LagCounts), f"{path}/lag_counts", f"{name}: lag_counts"
        )
        if stage.calendar is not None and problem.calendar is not None:
            yield from _rota_faults(stage.calendar, problem.calendar.has_hours, f"{path}/calendar", name)
        for field, used, what, gap in (
            (
                "calendar",
                stage.calendar is not None,
                "a calendar of its own",
                "its pauses would hold up a unit",
            ),
            ("lag_counts", stage.lag_elapses, "an elapsed lag", "such a lag can end outside working time"),
        ):
            if used and problem.calendar is None:
                message = f"{name}: {what} needs problem.calendar with a start_date."
                yield Finding("needs_calendar", f"{path}/{field}", message)
            elif used and problem.no_wait:
                message = f"{name}: {what} ({field}) cannot be combined with no_wait, since {gap}."
                yield Finding("conflict", f"{path}/{field}", message)


def _day_faults(day: Any, path: str) -> Faults:
    if not isinstance(day, date) or isinstance(day, datetime):
        yield Finding("invalid_date", path, f"{quoted(day)} must be a datetime.date.")


def _zone_faults(calendar: Calendar) -> Faults:
    zone, path = calendar.time_zone, f"{PATH}/time_zone"
    if zone is not None and not calendar.has_hours:
        yield Finding(
            "conflict", path, "time_zone needs the time_unit hour or minute; days are the same anywhere."
        )
    elif zone is not None and zone not in zone_names():
        # Of all names, those of the same place or nearly so.
        hint = suggestion(
            zone, [name for name in zone_names() if str(zone)[-4:].lower() in name.lower()][:50]
        )
        message = (
            f"There is no time zone {quoted(zone)}.{hint or ' Give an IANA name such as Europe/Berlin.'}"
        )
        yield Finding("unknown_value", path, message)


def _rota_faults(own: Calendar | StageCalendar, has_hours: bool, path: str, name: str) -> Faults:
    if not own.working_days:
        message = f"{name} has no working days. List at least one, or leave the field out."
        yield Finding("empty", f"{path}/working_days", message)
    yield from _weekday_faults(own.working_days, f"{path}/working_days")
    for index, closure in enumerate(own.closures):
        yield from _closure_faults(closure, f"{path}/closures/{index}", name)
    if own.working_hours and not has_hours:
        message = f"{name}: working_hours needs the time_unit hour or minute, not day."
        yield Finding("conflict", f"{path}/working_hours", message)
        return
    faults = [
        fault
        for index, shift in enumerate(own.working_hours)
        for fault in _shift_faults(shift, f"{path}/working_hours/{index}", name)
    ]
    yield from faults or _overlaps(own.working_hours, f"{path}/working_hours", name)


def _weekday_faults(days: Sequence[str], path: str) -> Faults:
    for index, weekday in enumerate(days):
        yield from choice_faults(weekday, WEEKDAYS, f"{path}/{index}", "A working day")


def _closure_faults(closure: Closure, path: str, name: str) -> Faults:
    if faults := [*_day_faults(closure.first, f"{path}/from"), *_day_faults(closure.last, f"{path}/to")]:
        yield from faults
    elif closure.last < closure.first:
        message = f"{name}: a closure ends on {closure.last}, before it begins on {closure.first}."
        yield Finding("wrong_order", f"{path}/to", message)


def _shift_faults(shift: Shift, path: str, name: str) -> Faults:
    for field, text in (("from", shift.start), ("to", shift.end)):
        seconds = seconds_into_day(text)
        if seconds is None or (field == "from" and seconds == DAY):
            latest = "24:00" if field == "to" else "23:59"
            message = f"{name}: working hours must be written as 06:00, up to {latest}, not {quoted(text)}."
            yield Finding("invalid_time", f"{path}/{field}", message)
    yield from _weekday_faults(shift.days, f"{path}/days")


def _in_the_week(shift: Shift) -> Iterator[tuple[int, int, str]]:
    start, end = shift.seconds
    for day in shift.days or WEEKDAYS:
        yield start + DAY * WEEKDAYS.index(day), end - start, day


def _overlaps(shifts: Sequence[Shift], path: str, name: str) -> Faults:
    for (_, first), (index, second) in combinations(enumerate(shifts), 2):
        for (a, a_length, a_day), (b, b_length, b_day) in product(_in_the_week(first), _in_the_week(second)):
            if (b - a) % (7 * DAY) < a_length or (a - b) % (7 * DAY) < b_length:
                message = (
                    f"{name}: the working hours {second.start} to {second.end} on {b_day} overlap"
                    f" {first.start} to {first.end} on {a_day}. For work side by side, add crews."
                )
                yield Finding("overlap", f"{path}/{index}", message)
                break
