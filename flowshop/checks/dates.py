"""Faults in dates and timestamps."""

from datetime import date, datetime

from flowshop.checks.text import quoted
from flowshop.checks.values import Faults
from flowshop.findings import Finding
from flowshop.model import Problem
from flowshop.model.dates import Dated, dates_in
from flowshop.time.calendar import REACH_DAYS, REACH_YEARS, Calendar, day_of


def subject_of(dated: Dated) -> str:
    owner = "" if dated.owner is None else f"{type(dated.owner).__name__} {quoted(dated.owner.id)}: "
    return f"{owner}{dated.field}_date"


def date_faults(problem: Problem) -> Faults:
    """The calendar, if there is one, must have no faults."""
    for dated in dates_in(problem):
        if problem.calendar is None:
            message = f"{subject_of(dated)} needs problem.calendar with a start_date."
            yield Finding("needs_calendar", dated.path, message)
        elif flaw := _flaw(dated.moment, problem.calendar):
            yield Finding(flaw[0], dated.path, f"{subject_of(dated)} {flaw[1]}")


def _flaw(moment: date, calendar: Calendar) -> tuple[str, str] | None:
    if not isinstance(moment, date):
        return "invalid_date", f"must be a datetime.date, not {quoted(moment)}."
    if calendar.has_hours and abs((day_of(moment) - day_of(calendar.start_date)).days) > REACH_DAYS:
        return "out_of_range", (
            f"is {day_of(moment)}, more than {REACH_YEARS} years from the start, which a calendar in"
            f" {calendar.time_unit}s cannot hold. If it stands for no date, leave it out."
        )
    if calendar.has_hours and isinstance(moment, datetime) and not calendar.wall.occurrences(moment):
        return "invalid_date", (
            f"is {moment.isoformat()}, a time that does not exist in {calendar.time_zone}:"
            " the clocks go forward then."
        )
    return None
