"""The time axis: where a time lies on the page, and what it is called."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import count

from flowshop import Calendar
from service.charts.plan import Plan

_TICK_SPACING = 84  # Room for "28 Sep 2027" and a gap.
_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720)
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
        changeovers = [work.start - work.changeover for work in plan.work if work.changeover]
        first = min([row.start for row in plan.rows] + changeovers)
        last = max(max(row.finish, row.p95) for row in plan.rows)
        if plan.now is not None:
            first, last = min(first, plan.now), max(last, plan.now)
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

    @cached_property
    def ticks(self) -> list[tuple[float, str]]:
        """Places and labels: round dates, or round numbers without a calendar or within a single day."""
        dates = self._date_ticks(self.calendar) if self.calendar else []
        return dates if len(dates) > 1 else self._number_ticks()

    def start_name(self, time: float) -> str:
        if self.calendar and self.calendar.has_hours:
            return _name(time, self.calendar.start_moments([time])[0])
        return _name(time, self.calendar.start_dates([time])[0] if self.calendar else None)

    def finish_name(self, time: float) -> str:
        if self.calendar and self.calendar.has_hours:
            return _name(time, self.calendar.finish_moments([time])[0])
        return _name(time, self.calendar.finish_dates([time])[0] if self.calendar else None)

    def span_name(self, start: float, finish: float) -> str:
        return f"{self.start_name(start)} to {self.finish_name(finish)}"

    def _number_ticks(self) -> list[tuple[float, str]]:
        spacing = max(_TICK_SPACING, 7 * len(f"{self.last:,.0f}") + 40)
        least = max((self.last - self.first) * spacing / (self.right - self.left), 1e-300)
        power = math.floor(math.log10(least))
        step = next(factor * 10.0**power for factor in (1, 2, 5, 10) if factor * 10.0**power >= least)
        decimals = max(0, -math.floor(math.log10(step) + 1e-9))
        form = f",.{decimals}f" if decimals < 8 else ".6g"
        steps = range(math.ceil(self.first / step), math.floor(self.last / step) + 1)
        return [(self.x(index * step), format(index * step, form)) for index in steps]

    def _date_ticks(self, calendar: Calendar) -> list[tuple[float, str]]:
        first, last = calendar.start_dates([self.first, self.last])
        if first is None or last is None:
            return []
        share = _TICK_SPACING / (self.right - self.left)
        working_days, days = share * (self.last - self.first), share * (last - first).days
        if calendar.has_hours and days < 1.2:
            return self._hour_ticks(calendar, first, last, working_days * 24 / calendar.per_day)
        if calendar.has_hours and days <= 3:
            times = [calendar.start_of(day) for day in _days(first, last)]
        elif working_days <= 2.4 and not calendar.has_hours:
            step = 1 if working_days <= 1.2 else 2
            times = list(range(math.ceil(self.first), math.floor(self.last) + 1, step))
        elif days <= 14:
            mondays = [day for day in _days(first, last) if day.weekday() == 0]
            times = [calendar.start_of(day) for day in mondays[:: 1 if days <= 7 else 2]]
        else:
            months = _round_months(first, last, days)
            return self._spaced(
                (calendar.start_of(day), f"{_MONTHS[day.month - 1]} {day.year}") for day in months
            )
        dated = [(time, day) for time, day in zip(times, calendar.start_dates(times), strict=True) if day]
        return self._spaced(
            (time, _day_name(day, with_year=not index or day.year != dated[index - 1][1].year))
            for index, (time, day) in enumerate(dated)
        )

    def _hour_ticks(
        self, calendar: Calendar, first: date, last: date, hours: float
    ) -> list[tuple[float, str]]:
        """Each day begins with its date and time, and round times follow as far as there is room."""
        step = timedelta(minutes=next((step for step in _MINUTES if step >= 60 * hours), 24 * 60))
        days = [datetime.combine(day, datetime.min.time()) for day in _days(first, last)]
        openings = [calendar.start_of(day) for day in days]
        room = 0.8 * _TICK_SPACING * (self.last - self.first) / (self.right - self.left)
        rounds = [
            calendar.start_of(day + index * step) for day in days for index in range(timedelta(1) // step)
        ]
        apart = [time for time in rounds if all(abs(time - opening) >= room for opening in openings)]
        times, labels = sorted({*openings, *apart}), []
        shown = None
        for time, moment in zip(times, calendar.start_moments(times), strict=True):
            if moment and self.first <= time:
                day = "" if moment.date() == shown else f"{_day_name(moment, with_year=False)} "
                labels.append((time, f"{day}{moment:%H:%M}"))
                shown = moment.date()
        return self._spaced(labels)

    def _spaced(self, labels: Iterable[tuple[float, str]]) -> list[tuple[float, str]]:
        """Days off take no room, so ticks crowd together at a long break."""
        ticks: list[tuple[float, str]] = []
        for time, label in labels:
            crowded = bool(ticks) and self.x(time) - ticks[-1][0] < 0.8 * _TICK_SPACING
            if self.first <= time <= self.last and not crowded:
                ticks.append((self.x(time), label))
        return ticks


def _days(first: date, last: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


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
        return _day_name(day) + (f" {day:%H:%M}" if isinstance(day, datetime) else "")
    return f"{time:.3g}" if abs(time) < 1 else f"{time:,.2f}".rstrip("0").rstrip(".")
