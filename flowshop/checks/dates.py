"""Faults in dates and timestamps."""

from datetime import date, datetime

from flowshop.checks.places import pointer, subject_at
from flowshop.checks.values import Faults, Flaw, Flawed
from flowshop.model import Request
from flowshop.model.dates import dates_in
from flowshop.time.calendar import REACH_DAYS, REACH_YEARS, Calendar, day_of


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
