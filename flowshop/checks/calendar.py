"""Faults in calendars, and in dates that they cannot place."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import combinations, product

from flowshop.checks.places import pointer, subject_at
from flowshop.checks.text import item_name, quoted, suggestion
from flowshop.checks.values import Faults, Flaw, Flawed
from flowshop.findings import Finding
from flowshop.model import Problem, Request
from flowshop.model.dates import dates_in
from flowshop.time.calendar import REACH_DAYS, REACH_YEARS, Calendar, day_of
from flowshop.time.countries import knows_country
from flowshop.time.wall_clock import DAY, zone_names
from flowshop.time.working_hours import WEEKDAYS, Shift, StageCalendar, seconds_into_day

PATH = "/problem/calendar"
START_YEARS = range(1900, 2200)  # With hours; time zones mean little outside them.


def calendar_faults(calendar: Calendar | None, flawed: Flawed) -> Faults:
    if calendar is None:
        return
    start = calendar.start_date
    if f"{PATH}/start_date" not in flawed and calendar.has_hours and start.year not in START_YEARS:
        message = (
            f"With hours, start_date must lie in {START_YEARS[0]} to {START_YEARS[-1]}, not {start.year}."
        )
        yield Finding("out_of_range", f"{PATH}/start_date", message)
    yield from _rota_faults(calendar, calendar.has_hours, PATH, "The calendar", flawed)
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


def stage_time_faults(problem: Problem, flawed: Flawed) -> Faults:
    for index, stage in enumerate(problem.stages):
        path, name = f"/problem/stages/{index}", item_name("Stage", stage.id, index)
        if stage.calendar is not None and problem.calendar is not None:
            yield from _rota_faults(
                stage.calendar, problem.calendar.has_hours, f"{path}/calendar", name, flawed
            )
        if stage.calendar is not None:
            gap = "its pauses would hold up a unit"
            yield from _clock_faults(problem, f"{path}/calendar", f"{name}: a calendar of its own", gap)
        if stage.lag_elapses:
            gap = "such a lag can end outside working time"
            yield from _clock_faults(problem, f"{path}/lag_counts", f"{name}: an elapsed lag", gap)


def _clock_faults(problem: Problem, path: str, subject: str, gap: str) -> Faults:
    """For a field that does not go by the project's working time. `gap` says how it would break no_wait."""
    if problem.calendar is None:
        yield Finding("needs_calendar", path, f"{subject} needs problem.calendar with a start_date.")
    elif problem.no_wait:
        field = path.rpartition("/")[2]
        yield Finding("conflict", path, f"{subject} ({field}) cannot be combined with no_wait, since {gap}.")


def _zone_faults(calendar: Calendar) -> Faults:
    zone, path = calendar.time_zone, f"{PATH}/time_zone"
    if zone is not None and not calendar.has_hours:
        yield Finding(
            "conflict", path, "time_zone needs the time_unit hour or minute; days are the same anywhere."
        )
    elif zone is not None and zone not in zone_names():
        # There are too many names to compare with all, so only those with the same last letters are offered.
        hint = suggestion(
            zone, [name for name in zone_names() if str(zone)[-4:].lower() in name.lower()][:50]
        )
        message = (
            f"There is no time zone {quoted(zone)}.{hint or ' Give an IANA name such as Europe/Berlin.'}"
        )
        yield Finding("unknown_value", path, message)


def _rota_faults(
    own: Calendar | StageCalendar, has_hours: bool, path: str, name: str, flawed: Flawed
) -> Faults:
    if not own.working_days:
        message = f"{name} has no working days. List at least one, or leave the field out."
        yield Finding("empty", f"{path}/working_days", message)
    for index, closure in enumerate(own.closures):
        if f"{path}/closures/{index}" not in flawed and closure.last < closure.first:
            message = f"{name}: a closure ends on {closure.last}, before it begins on {closure.first}."
            yield Finding("wrong_order", f"{path}/closures/{index}/to", message)
    if own.working_hours and not has_hours:
        message = f"{name}: working_hours needs the time_unit hour or minute, not day."
        yield Finding("conflict", f"{path}/working_hours", message)
        return
    for index, shift in enumerate(own.working_hours):
        if seconds_into_day(shift.start) == DAY:
            message = f"{name}: working hours must begin by 23:59, not at {quoted(shift.start)}."
            yield Finding("invalid_time", f"{path}/working_hours/{index}/from", message)
    if f"{path}/working_hours" not in flawed:
        yield from _overlaps(own.working_hours, f"{path}/working_hours", name)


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


def date_faults(request: Request, flawed: Flawed) -> Faults:
    if "/problem/calendar" in flawed:
        return
    for path, _, moment in dates_in(request.problem):
        if flaw := _flaw(moment, request.problem.calendar):
            yield flaw.at(pointer(path), subject_at(path, request))


def _flaw(moment: date, calendar: Calendar | None) -> Flaw | None:
    if calendar is None:
        return Flaw("needs_calendar", "needs problem.calendar with a start_date.")
    if not calendar.has_hours or not isinstance(moment, date):
        return None
    if abs((day_of(moment) - day_of(calendar.start_date)).days) > REACH_DAYS:
        return Flaw(
            "out_of_range",
            f"is {day_of(moment)}, more than {REACH_YEARS} years from the start, which a calendar in"
            f" {calendar.time_unit}s cannot hold. If it stands for no date, leave it out.",
        )
    if isinstance(moment, datetime) and not calendar.wall.occurrences(moment):
        return Flaw(
            "invalid_date",
            f"is {moment.isoformat()}, a time that does not exist in {calendar.time_zone}:"
            " the clocks go forward then.",
        )
    return None
