"""The time axis: where a time lies on the page, and what it is called."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import count

from flowshop import Calendar
from service.charts.plan import Plan

_TICK_SPACING = 84  # Room for "28 Sep 2027" and a gap.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Timeline:
    first: float
    last: float
    left: float
    right: float
    calendar: Calendar | None

    @classmethod
    def around(cls, plan: Plan, left: float, width: float) -> "Timeline":
        """All the work, and the due dates near it. A distant one must not squeeze the work into a corner."""
        first = min(row.start for row in plan.rows)
        last = max(max(row.finish, row.p95) for row in plan.rows)
        reach = 0.35 * (last - first) or 1.0
        near = [
            time
            for time in (0.0, *(row.due for row in plan.rows))
            if time is not None and first - reach <= time <= last + reach
        ]
        first, last = min([first, *near]), max([last, *near])
        margin = max(0.02 * (last - first) or 1.0, 64 * math.ulp(last))
        return cls(first, last + margin, left, left + width, plan.calendar)

    def x(self, time: float) -> float:
        return self.left + (time - self.first) / (self.last - self.first) * (self.right - self.left)

    def ticks(self) -> list[tuple[float, str]]:
        """Places and labels: round dates if there is a calendar, else round numbers."""
        return self._date_ticks() or self._number_ticks()

    def start_name(self, time: float) -> str:
        return _name(time, self.calendar.start_dates([time])[0] if self.calendar else None)

    def finish_name(self, time: float) -> str:
        return _name(time, self.calendar.finish_dates([time])[0] if self.calendar else None)

    def _number_ticks(self) -> list[tuple[float, str]]:
        spacing = max(_TICK_SPACING, 7 * len(f"{self.last:,.0f}") + 40)
        least = max((self.last - self.first) * spacing / (self.right - self.left), 1e-300)
        power = math.floor(math.log10(least))
        step = next(factor * 10.0**power for factor in (1, 2, 5, 10) if factor * 10.0**power >= least)
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        form = f",.{decimals}f" if decimals < 8 else ".6g"
        steps = range(math.ceil(self.first / step), math.floor(self.last / step) + 1)
        return [(self.x(index * step), format(index * step, form)) for index in steps]

    def _date_ticks(self) -> list[tuple[float, str]]:
        if self.calendar is None:
            return []
        first, last = self.calendar.start_dates([self.first, self.last])
        if first is None or last is None:
            return []
        days = (last - first).days * _TICK_SPACING / (self.right - self.left)
        ticks: list[tuple[float, str]] = []
        year = None
        for day in _round_days(first, last, days) if days <= 14 else _round_months(first, last, days):
            x = self.x(self.calendar.start_of(day))
            # Days off take no room, so ticks crowd together at a weekend or a long break.
            crowded = bool(ticks) and x - ticks[-1][0] < 0.8 * _TICK_SPACING
            if crowded or not self.left <= x <= self.right:
                continue
            if days > 14:
                label = f"{_MONTHS[day.month - 1]} {day.year}"
            else:
                worked = self.calendar.start_dates([self.calendar.start_of(day)])[0] or day
                label, year = _day_name(worked, with_year=worked.year != year), worked.year
            ticks.append((x, label))
        return ticks


def _round_days(first: date, last: date, least: float) -> Iterator[date]:
    step = next(step for step in (1, 2, 7, 14) if step >= least)
    start = first.toordinal() + (-first.weekday() % 7 if step >= 7 else 0)
    return map(date.fromordinal, range(start, last.toordinal() + 1, step))


def _round_months(first: date, last: date, least: float) -> Iterator[date]:
    steps = (1, 2, 3, 6, 12, 24, 60)
    step = next((step for step in steps if step * 30.5 >= least), 120 * math.ceil(least / 3650))
    for months in count(-(-(first.year * 12 + first.month - 1) // step) * step, step):
        if months > last.year * 12 + last.month - 1:
            return
        yield date(months // 12, months % 12 + 1, 1)


def _day_name(day: date, with_year: bool = True) -> str:
    # Not strftime, whose month names follow the server's locale.
    return f"{day.day} {_MONTHS[day.month - 1]}" + (f" {day.year}" if with_year else "")


def _name(time: float, day: date | None) -> str:
    if day is not None:
        return _day_name(day)
    return f"{time:.3g}" if abs(time) < 1 else f"{time:,.2f}".rstrip("0").rstrip(".")
