"""The calendar that the options describe, and how long its days and weeks are."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

from flowshop.checks import quoted
from flowshop.time import countries
from flowshop.time.working_hours import WEEKDAYS, Shift, seconds_into_day
from schemas.tables.grid import Report
from schemas.tables.known import Known
from schemas.tables.options import ImportOptions

_OPTIONS = ("start_date", "working_days", "holidays", "country", "time_zone")
_DAY = "|".join(WEEKDAYS)
_SHIFT = re.compile(rf"(?:({_DAY})(?:-({_DAY}))? )?(\d\d?)(:\d\d)? ?(?:-|–|to) ?(\d\d?)(:\d\d)?", re.ASCII)


@dataclass(frozen=True)
class WorkingTime:
    calendar: dict[str, Any]  # As in a request, though it may lack its start.

    @property
    def start(self) -> date | None:
        given = self.calendar.get("start_date") or self.calendar.get("start_at")
        try:
            return date.fromisoformat(str(given)[:10]) if given else None
        except ValueError:  # The request's own check will say so.
            return date(2000, 1, 1)

    @property
    def days_a_week(self) -> int:
        return len(self._hours_by_day) or len(self._week)

    @property
    def hours_a_day(self) -> float | None:
        """On average over the week."""
        hours = self._hours_by_day
        return sum(hours.values()) / len(hours) if hours else None

    @property
    def _week(self) -> set[str]:
        if stated := self.calendar.get("working_days"):
            return set(stated)
        country = self.calendar.get("country")
        weekend = (
            countries.facts_of(country).weekend if country and countries.knows_country(country) else (5, 6)
        )
        return {day for at, day in enumerate(WEEKDAYS) if at not in weekend}

    @property
    def _hours_by_day(self) -> dict[str, float]:
        hours: dict[str, float] = {}
        for shift in self.calendar.get("working_hours") or ():
            opens, closes = Shift(shift.get("from", ""), shift.get("to", "")).seconds
            for day in shift.get("days") or self._week:
                if day in self._week or not self.calendar.get("working_days"):
                    hours[day] = hours.get(day, 0) + (closes - opens) / 3600
        return hours


def working_time(options: ImportOptions, known: Known, report: Report) -> WorkingTime:
    given: dict[str, Any] = {name: value for name in _OPTIONS if (value := getattr(options, name))}
    if options.working_hours:
        given["working_hours"] = [_shift(text, report) for text in options.working_hours]
        report.raise_faults()
    stated = {name: list(value) if isinstance(value, tuple) else value for name, value in given.items()}
    inherited = {k: v for k, v in known.calendar.items() if not (k == "start_at" and options.start_date)}
    return WorkingTime(inherited | stated)


def _shift(text: str, report: Report) -> dict[str, Any]:
    if found := _SHIFT.fullmatch(text.strip().lower()):
        first, last, *times = found.groups()
        opens, closes = (f"{int(hour):02}{minutes or ':00'}" for hour, minutes in (times[:2], times[2:]))
        if None not in (seconds_into_day(opens), seconds_into_day(closes)):
            shift: dict[str, Any] = {"from": opens, "to": closes}
            if first:
                days = (WEEKDAYS * 2)[WEEKDAYS.index(first) :]
                shift["days"] = list(days[: days.index(last or first) + 1])
            return shift
    message = f"{quoted(text)} is not a period of work such as 06:00-14:00 or mon-thu 07:00-15:30."
    report.fault("wrong_type", "/working_hours", message)
    return {}
