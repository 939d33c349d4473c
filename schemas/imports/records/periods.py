"""Starts and finishes in cells, and the working time between them."""

from datetime import date, datetime, time
from typing import Any

import numpy as np

from flowshop import Calendar, Finding, InvalidRequest
from flowshop.time.calendar import WEEKDAYS, day_of
from schemas.api.request import load_request
from schemas.imports.records.lengths import Lengths
from schemas.imports.records.options import FitOptions
from schemas.imports.records.roles import Columns
from schemas.tables import dates
from schemas.tables.grid import Cell, Report, refuse
from schemas.tables.values import DateReader

Moments = dict[int, date]  # By row.
Period = tuple[date, date]

_STRAY_SHARE = 0.03  # A weekend day counts as worked if more than this share of dates fall on it.
_ALL_DAYS = ",".join(WEEKDAYS)


def read_moments(
    columns: Columns, roles: list[str], options: FitOptions, report: Report
) -> dict[str, Moments]:
    """The dates in these roles' columns, without the placeholders that stand for no date."""
    real = {cell for role in roles for cell in columns[role].cells.values()}
    real = {cell for cell in real if not dates.is_placeholder(cell)}
    reader, found = DateReader(list(real), options, report), {}
    known: dict[Cell, date | None] = {}
    for role in roles:
        column = columns[role]
        for row, cell in column.cells.items():
            if cell in real and cell not in known:
                day = reader.read(cell, *column.place(row))
                known[cell] = reader.add_time(cell, day, column.place(row)) if day else None
        found[role] = {row: moment for row, cell in column.cells.items() if (moment := known.get(cell))}
    return found


def seconds_of(moment: date) -> float:
    """A number by which dates and timestamps can be sorted together."""
    clock = moment.time() if isinstance(moment, datetime) else time()
    return 86_400.0 * moment.toordinal() + 3600 * clock.hour + 60 * clock.minute + clock.second


def time_worked(calendar: Calendar, periods: dict[int, Period]) -> dict[int, float]:
    """The working time in each period. A date without a time stands for its whole day."""
    ends = []
    for side, moments in enumerate(zip(*periods.values(), strict=True)):
        known = {moment: calendar.elapsed(moment, end=bool(side)) for moment in set(moments)}
        ends.append(np.array([known[moment] for moment in moments], float))
    clock = calendar.clock_around(elapsed=float(np.max(ends)))
    return dict(zip(periods, (clock.reading(ends[1]) - clock.reading(ends[0])).tolist(), strict=True))


def calendar_for(
    by_role: dict[str, dict[int, Period]], lengths: Lengths, options: FitOptions, report: Report
) -> Calendar:
    only_dates = not lengths.by_role  # Plan and outcome then both come from dates, and are counted alike.
    periods = [period for by_row in by_role.values() for period in by_row.values()]
    moments = {moment for period in periods for moment in period}
    timed = any(isinstance(moment, datetime) and moment.time() != time() for moment in moments)
    unit = (
        (None if only_dates else lengths.unit)
        or options.time_unit
        or ("hour" if timed and only_dates else None)
    )
    if unit is None and timed:
        message = (
            "The starts and finishes have times of day, and the durations name no unit. Give"
            " time_unit=hour, or minute or day."
        )
        raise refuse("needs_time_unit", message, "/time_unit")
    given: dict[str, Any] = lengths.week.calendar | {"start_date": min(map(day_of, moments)).isoformat()}
    overnight = not timed or any(day_of(start) != day_of(finish) for start, finish in periods)
    if unit in ("hour", "minute"):
        if overnight and not options.working_hours:
            message = (
                "Some work goes on from one day to the next. Say which hours count, as with"
                " working_hours=07:00-15:00 or working_hours=00:00-24:00"
            )
            if only_dates:
                message += ", or count days with time_unit=day"
            raise refuse("needs_working_hours", f"{message}.", "/working_hours")
        given = {"working_hours": [{"from": "00:00", "to": "24:00"}]} | given | {"time_unit": unit}
    else:
        given = {key: value for key, value in given.items() if key not in ("working_hours", "time_zone")}
    if not (
        options.working_days
        or options.country
        or any("days" in shift for shift in given.get("working_hours", ()))
    ):
        given["working_days"] = (
            _week(by_role, lengths, only_dates or unit in ("hour", "minute"), report)
            if overnight
            else WEEKDAYS
        )
    return _checked(given)


def _week(
    by_role: dict[str, dict[int, Period]], lengths: Lengths, may_assume: bool, report: Report
) -> tuple[str, ...]:
    said = {word for amounts in lengths.by_role.values() for word in amounts.column.heading.said}
    # `now` says nothing about the days that are worked, and neither does a stray date.
    ends = [
        each.weekday()
        for role, by_row in by_role.items()
        for period in by_row.values()
        for each in period[: 1 if role == "elapsed" else 2]
    ]
    weekend = {WEEKDAYS[day] for day in (5, 6) if ends.count(day) > _STRAY_SHARE * len(ends)}
    planned = lengths.by_role.get("planned")
    if planned and "elapsed" in planned.column.heading.said:
        return WEEKDAYS
    if not may_assume and "working" not in said:
        message = (
            "Are the durations in working days or in calendar days? To count the days between the dates"
            f" alike, give working_days=mon,tue,wed,thu,fri or working_days={_ALL_DAYS}."
        )
        raise refuse("needs_working_days", message, "/working_days")
    week = WEEKDAYS[:5] + tuple(day for day in WEEKDAYS[5:] if day in weekend and "working" not in said)
    message = (
        f"Between two dates, {', '.join(week)} were counted. Give working_days=DAYS and country=CODE for"
        " others."
    )
    report.warn("assumed_working_days", "/working_days", message)
    return week


def _checked(calendar: dict[str, Any]) -> Calendar:
    """By the rules of a request, with each fault at the option that caused it."""
    problem = {"calendar": calendar, "stages": [{"id": "any"}], "units": [{"id": "any", "durations": [0]}]}
    try:
        checked = load_request({"problem": problem}).request.problem.calendar
    except InvalidRequest as error:
        raise InvalidRequest(
            Finding(fault.code, "/" + "".join(fault.path.split("/")[3:4]), fault.message)
            for fault in error.faults
        ) from None
    assert checked is not None
    return checked
