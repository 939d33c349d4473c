"""Faults in the calendar."""

from datetime import date, datetime

from flowshop.calendar import WEEKDAYS, Calendar, knows_country
from flowshop.checks.text import quoted
from flowshop.checks.values import Faults, choice_faults
from flowshop.findings import Finding


def calendar_faults(calendar: Calendar) -> Faults:
    path = "/problem/calendar"
    holidays = ((f"holidays/{index}", day) for index, day in enumerate(calendar.holidays))
    for field, day in (("start_date", calendar.start_date), *holidays):
        if not isinstance(day, date) or isinstance(day, datetime):
            yield Finding("invalid_date", f"{path}/{field}", f"{quoted(day)} must be a datetime.date.")
    if not calendar.working_days:
        message = (
            "The calendar has no working days. List at least one, or leave the field out for mon to fri."
        )
        yield Finding("empty", f"{path}/working_days", message)
    for index, weekday in enumerate(calendar.working_days):
        yield from choice_faults(weekday, WEEKDAYS, f"{path}/working_days/{index}", "A working day")
    if calendar.country is not None and not knows_country(str(calendar.country)):
        message = (
            f"No public holidays are known for {quoted(calendar.country)}."
            " Give an ISO 3166 code such as PL or GB, or DE-BY for a region."
        )
        yield Finding("unknown_value", f"{path}/country", message)
