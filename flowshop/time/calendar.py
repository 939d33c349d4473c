"""The link between dates and the engine's plain times, which count working time from the project's start."""

import math
from collections.abc import Callable
from datetime import date, datetime, time
from functools import cached_property
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from flowshop.arrays import Flags, Times
from flowshop.description import about, described
from flowshop.time import countries
from flowshop.time.clock import Clock, edge
from flowshop.time.wall_clock import DAY, WallClock
from flowshop.time.working_hours import (
    MOST_CLOSURES,
    MOST_SHIFTS,
    MOST_WEEKDAYS,
    WEEKDAYS,
    WHOLE_DAY,
    Closure,
    Days,
    Rota,
    Shift,
    StageCalendar,
)

TimeUnit = Literal["day", "hour", "minute"]
Value = TypeVar("Value")

SECONDS = {"minute": 60, "hour": 3600, "day": DAY, "week": 7 * DAY}
REACH_YEARS = 100  # How far a calendar reaches each way from its start. Plain working days go further.
REACH_DAYS = 36_525
MOST_HOLIDAYS = 10_000
FIRST_DAYS, GROWTH = 400, 4  # A clock's table first covers this many days, and grows by this factor.


class _UsualWeek(tuple[str, ...]):
    """Marks the default, Monday to Friday. Unlike a stated week, it yields to the country and the shifts."""


USUAL_WEEK = _UsualWeek(WEEKDAYS[:5])


def day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


@described
class Calendar:
    """With a calendar, plain times count working time from the start.

    With the unit `day`, a working day fills its calendar day and no time zone can change an answer.
    With `hour` or `minute`, the start and every other date may also have a time of day.
    """

    start_date: date = about("Work begins then, or at the next working time.", label="Start")
    working_days: tuple[str, ...] = about(
        "The days of the week that are worked. If it is left out, the weekend and the make-up days of"
        " `country` apply, and `working_hours` may name further days.",
        "weekday",
        default=USUAL_WEEK,
        limit=MOST_WEEKDAYS,
    )
    holidays: tuple[date, ...] = about("Further days off.", default=(), limit=MOST_HOLIDAYS)
    country: str | None = about(
        "Adds this country's public holidays: an ISO 3166 code such as PL, or DE-BY for a region.",
        default=None,
        looked_up=True,
    )
    time_unit: TimeUnit = about("The unit of every duration and plain time.", default="day")
    working_hours: tuple[Shift, ...] = about(
        "The shifts. Required with `hour` and `minute`, refused with `day`.", default=(), limit=MOST_SHIFTS
    )
    time_zone: str | None = about(
        "An IANA name such as Europe/Berlin, with `hour` or `minute`. Offsets are then converted and clock"
        " changes count. Without it a timestamp is the wall-clock time written in it.",
        default=None,
        looked_up=True,
    )
    closures: tuple[Closure, ...] = about("Runs of days off.", default=(), limit=MOST_CLOSURES)
    extra_working_days: tuple[date, ...] = about(
        "Worked whatever else this calendar says.", default=(), limit=MOST_HOLIDAYS
    )

    @property
    def has_hours(self) -> bool:
        return self.time_unit != "day"

    @property
    def states_week(self) -> bool:
        return not isinstance(self.working_days, _UsualWeek)

    @property
    def per_day(self) -> float:
        """Units of time in 24 hours."""
        return DAY / SECONDS[self.time_unit]

    @property
    def has_usual_week(self) -> bool:
        """Whether the working days are left open, and stating Monday to Friday would change nothing."""
        if self.states_week or any(shift.days for shift in self.working_hours):
            return False
        if not self.country:
            return True
        facts, year = countries.facts_of(self.country), min(max(self.start_date.year, 1901), 2100)
        weekend = {
            day.weekday() for day in countries.year_in(self.country, year - 1).weekends
        } | facts.weekend
        return weekend == {5, 6} == facts.weekend and (facts.last_make_up_year or 0) < year - 3

    @cached_property
    def wall(self) -> WallClock:
        return WallClock(day_of(self.start_date), self.time_zone)

    def start_of(self, day: date) -> Any:
        """The time at which `day` begins; negative before the start. An int with the unit `day`."""
        return self._plain(self.elapsed(day))

    def end_of(self, day: date) -> Any:
        """The time at which `day` ends. A day off ends when the last working day before it does."""
        return self._plain(self.elapsed(day, end=True))

    def is_working_day(self, day: date) -> bool:
        return bool(self.end_of(day_of(day)) > self.start_of(day_of(day)))

    def start_dates(self, times: ArrayLike) -> list[date | None]:
        """For each time, the day on which work that starts then begins; None beyond the calendar."""
        return self._each(times, False, lambda elapsed: self._day_at(elapsed, False))

    def finish_dates(self, times: ArrayLike) -> list[date | None]:
        """For each time, the last day worked by work that ends then; None beyond the calendar."""
        return self._each(times, True, lambda elapsed: self._day_at(elapsed, True))

    def start_moments(self, times: ArrayLike) -> list[datetime | None]:
        """As `start_dates`, to the second. For `hour` and `minute`."""
        return self._each(times, False, self.moment_at)

    def finish_moments(self, times: ArrayLike) -> list[datetime | None]:
        return self._each(times, True, self.moment_at)

    def elapsed(self, moment: date, end: bool = False) -> float:
        """The time since the first day began, days off included. A date means its start, or its `end`."""
        if self.has_hours and isinstance(moment, datetime):
            return self.wall.seconds(moment) / SECONDS[self.time_unit]
        day = (day_of(moment) - self.wall.first_day).days + end
        if self.time_zone is None or abs(day) > 2 * REACH_DAYS:
            return day * self.per_day
        return self.elapsed(datetime.combine(date.fromordinal(self.wall.first_day.toordinal() + day), time()))

    def moment_at(self, elapsed: float) -> datetime:
        return self.wall.moment(elapsed * SECONDS[self.time_unit])

    def clock_around(self, times: ArrayLike = 0.0, elapsed: float = 0.0) -> Clock:
        """The project's clock, its table grown to cover these times as far as the calendar reaches."""
        times, day = np.asarray(times, float), elapsed / self.per_day
        low, high = (float(extreme(times, initial=0.0)) for extreme in (np.min, np.max))
        days, clock = vars(self).get("_table") or (range(0), None)
        while True:
            back = clock is None or day < days.start + 2 or low - edge(low) <= clock.counted[0]
            on = clock is None or day > days.stop - 2 or high + edge(high) >= clock.counted[-1]
            wider = self.days(
                max(-days.start * (GROWTH if back else 1), FIRST_DAYS // 10),
                max(days.stop * (GROWTH if on else 1), FIRST_DAYS),
            )
            if clock is not None and wider == days:
                return clock
            days, clock = vars(self)["_table"] = wider, self.clocks(wider)[0]

    def days(self, before: int, after: int) -> range:
        """That many days around the start, as far as the calendar reaches."""
        first = self.wall.first_day.toordinal()
        reach = REACH_DAYS + 7 if self.has_hours else math.inf
        return range(
            -int(min(before, reach, first - 1)), int(min(after, reach, date.max.toordinal() + 1 - first))
        )

    def clocks(self, numbers: range, *stages: StageCalendar) -> list[Clock]:
        """Over these days: the project's clock (elapsed to plain time), then each stage's (plain to own)."""
        days, unit = Days(self.wall.first_day, numbers), SECONDS[self.time_unit]
        rota = self._rota(days)
        begin, end = self.wall.elapsed(np.array([numbers.start, numbers.stop]) * float(DAY))
        start, (opens, closes) = self.elapsed(self.start_date) * unit, self._periods(days, rota)
        if not isinstance(self.start_date, datetime):  # Leave out a night shift begun the day before.
            closes = np.where(opens < start, np.minimum(closes, start), closes)
        project = Clock.of(opens, closes, begin, end)
        project = project.measured(0.0, float(project.reading(start)))
        clocks = [project]
        for own in stages:
            allowed = days.on(own.working_days) & ~days.within(own.closures)
            shifts = [(shift, days.on(shift.days or WEEKDAYS)) for shift in own.working_hours] or rota
            opens, closes = map(project.reading, self._periods(days, [(s, on & allowed) for s, on in shifts]))
            first, last = project.counted[[0, -1]]
            clocks.append(Clock.of(opens, np.minimum(closes, last), first, last))
        return [clock.measured(0.0, 0.0, unit) for clock in clocks]

    def _periods(self, days: Days, rota: Rota) -> tuple[Times, Times]:
        opens, closes = days.periods(rota)
        return self.wall.elapsed(opens), self.wall.elapsed(closes)

    def _rota(self, days: Days) -> Rota:
        public, week, make_up = self._in_the_country(days)
        open_days = ~(public | days.among(self.holidays) | days.within(self.closures))
        extra = days.among(self.extra_working_days) | (make_up & open_days)
        shifts = self.working_hours or (WHOLE_DAY,)
        # An extra day on a weekday without hours gets those of the first weekday that has some.
        with_hours = [day for day in WEEKDAYS if any(day in (shift.days or WEEKDAYS) for shift in shifts)]
        borrowing = extra & ~days.on(with_hours)
        rota = []
        for shift in shifts:
            worked = open_days if shift.days and not self.states_week else open_days & week
            worked = (worked | extra) & days.on(shift.days or WEEKDAYS)
            rota.append((shift, worked | borrowing if with_hours[0] in shift.days else worked))
        return rota

    def _in_the_country(self, days: Days) -> tuple[Flags, Flags, Flags]:
        """Public holidays, the days of the working week, and weekend days that are worked by decree."""
        week, none = days.on(self.working_days), days.among([])
        if not self.country:
            return none, week, none
        known = range(
            max(days.years.start, countries.YEARS.start), min(days.years.stop, countries.YEARS.stop)
        )
        years = [countries.year_in(self.country, year) for year in known]
        public = days.among(day for year in years for day in year.holidays)
        if self.states_week:
            return public, week, none
        weekends = days.on(WEEKDAYS[day] for day in countries.facts_of(self.country).weekend)
        if known:
            weekends &= ~days.within([Closure(date(known[0], 1, 1), date(known[-1], 12, 31))])
            weekends |= days.among(day for year in years for day in year.weekends)
        return public, ~weekends, days.among(day for year in years for day in year.make_up_days)

    def _plain(self, elapsed: float) -> float:
        plain = float(self.clock_around(elapsed=elapsed).reading(elapsed))
        return plain if self.has_hours else int(plain)

    def _each(self, times: ArrayLike, finishing: bool, name: Callable[[float], Value]) -> list[Value | None]:
        # Each distinct time is converted once: a large schedule has far fewer days than operations.
        times = np.nan_to_num(np.asarray(times, float), nan=np.inf).clip(-1e15, 1e15)
        if not self.has_hours:
            times = np.ceil(times - edge(times)) if finishing else np.floor(times + edge(times))
        distinct, positions = np.unique(times, return_inverse=True)
        clock = self.clock_around(distinct[abs(distinct) < date.max.toordinal() * self.per_day])
        elapsed = (clock.finish_at if finishing else clock.start_at)(distinct)
        first, last = clock.opens[[0, -1]]
        inside = (first < elapsed) & (elapsed <= last) if finishing else (first <= elapsed) & (elapsed < last)
        names = [name(each) if held else None for each, held in zip(elapsed.tolist(), inside, strict=True)]
        return [names[position] for position in positions.tolist()]

    def _day_at(self, elapsed: float, finishing: bool) -> date:
        if self.has_hours:  # Work that ends at midnight was done on the day before.
            return self.wall.moment(round(elapsed * SECONDS[self.time_unit]) - finishing).date()
        return date.fromordinal(self.wall.first_day.toordinal() + round(elapsed) - finishing)
