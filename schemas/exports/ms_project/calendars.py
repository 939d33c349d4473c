"""Calendars as MS Project has them: a usual week, and the dates that differ from it.

Both are read off the engine's clocks, so holidays, closures and night shifts need no rules here.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby
from typing import NamedTuple

from flowshop import Problem
from flowshop.time.calendar import FIRST_DAYS
from flowshop.time.clock import Clock
from flowshop.time.wall_clock import DAY
from schemas.exports.ms_project.elements import element, fields, text, time_of_day
from schemas.exports.ms_project.limits import FIRST_DAY, LAST_DAY, check_periods
from schemas.exports.ms_project.wall_time import WallTime

Hours = tuple[tuple[int, int], ...]  # A day's periods of work, in seconds from its midnight.

PROJECT_CALENDAR = 1
_LONGEST_NAME = 51


class BaseCalendar(NamedTuple):
    uid: int
    name: str
    week: list[Hours]  # From Monday.
    days: dict[date, Hours]


def base_calendars(problem: Problem, time: WallTime) -> dict[int | None, BaseCalendar]:
    """The project's calendar has the key None, and a stage's own calendar has the stage's index."""
    usual = WallTime(
        replace(time.calendar, holidays=(), closures=(), extra_working_days=(), time_zone=None),
        [stage.calendar and replace(stage.calendar, closures=()) for stage in problem.stages],
        time.calendar.days(0, FIRST_DAYS),
    )

    def base(uid: int, name: str, path: str, clock: Clock, usual_clock: Clock) -> BaseCalendar:
        days = _hours_by_day(clock, time)
        busiest = max(days, key=lambda day: len(days[day]))
        check_periods(len(days[busiest]), busiest, path)
        return BaseCalendar(uid, name, _usual_week(_hours_by_day(usual_clock, usual)), days)

    found: dict[int | None, BaseCalendar] = {
        None: base(PROJECT_CALENDAR, "Standard", "/problem/calendar", time.project, usual.project)
    }
    for at, stage in enumerate(problem.stages):
        if stage.calendar:
            name, path = f"Stage {at + 1}: {stage.id}", f"/problem/stages/{at}/calendar"
            found[at] = base(PROJECT_CALENDAR + len(found), name, path, time.stages[at], usual.stages[at])
    return found


def _hours_by_day(clock: Clock, time: WallTime) -> dict[date, Hours]:
    """A night shift is cut at midnight. The first day is left out, since the night before it is unknown."""
    periods: dict[int, Hours] = {}
    for opens, closes in zip(map(int, clock.opens[1:-1]), map(int, clock.closes[1:-1]), strict=True):
        for number in range(opens // DAY, (closes - 1) // DAY + 1):
            period = max(opens - number * DAY, 0), min(closes - number * DAY, DAY)
            periods[number] = (*periods.get(number, ()), period)
    return {time.day(number): periods.get(number, ()) for number in time.days[1:]}


def _usual_week(days: dict[date, Hours]) -> list[Hours]:
    counts = (Counter(days[day] for day in days if day.weekday() == weekday) for weekday in range(7))
    return [count.most_common(1)[0][0] for count in counts]


def base_calendar_xml(calendar: BaseCalendar) -> str:
    week = [calendar.week[-1], *calendar.week[:-1]]  # MS Project's week begins on Sunday.
    weekdays = (element("WeekDay", fields(DayType=at), _working(hours)) for at, hours in enumerate(week, 1))
    return element(
        "Calendar",
        fields(
            UID=calendar.uid,
            Name=text(calendar.name, _LONGEST_NAME),
            IsBaseCalendar=1,
            BaseCalendarUID=-1,
            WeekDays="".join(weekdays),
            Exceptions="".join(_exceptions(calendar)) or None,
        ),
    )


def _exceptions(calendar: BaseCalendar) -> Iterator[str]:
    """In order of date, or MS Project ignores them. A closure is one exception, weekends included."""
    held = (day for day in calendar.days if FIRST_DAY <= day <= LAST_DAY)
    for hours, run in groupby(held, calendar.days.__getitem__):
        if days := [day for day in run if hours != calendar.week[day.weekday()]]:
            head = fields(
                EnteredByOccurrences=0,
                TimePeriod=fields(FromDate=f"{days[0]}T00:00:00", ToDate=f"{days[-1]}T23:59:00"),
                Occurrences=1,
                Name="Other hours" if hours else "Not worked",
                Type=1,
            )
            yield element("Exception", head, _working(hours))


def _working(hours: Hours) -> str:
    times = (
        fields(WorkingTime=fields(FromTime=time_of_day(opens), ToTime=time_of_day(closes)))
        for opens, closes in hours
    )
    return fields(DayWorking=int(bool(hours)), WorkingTimes="".join(times) or None)
