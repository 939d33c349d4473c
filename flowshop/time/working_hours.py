"""The parts of a calendar, and the periods of work that they make of a run of days."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flowshop.arrays import Flags, Times
from flowshop.description import about, described, fields_of
from flowshop.time.wall_clock import DAY

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
MOST_WEEKDAYS = 100  # A list may repeat days.
MOST_SHIFTS = 42
MOST_CLOSURES = 1_000

_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?|(24):(00)(?::(00))?", re.ASCII)


def seconds_into_day(text: object) -> int | None:
    """None unless it is written like 06:00."""
    if not (found := _TIME_OF_DAY.fullmatch(text) if isinstance(text, str) else None):
        return None
    hours, minutes, seconds = (
        int(part or 0) for part in (found.groups()[3:] if found[4] else found.groups()[:3])
    )
    return 3600 * hours + 60 * minutes + seconds


def _freeze_lists(item: Any) -> None:
    """Stages with equal calendars share a clock. They are found by hash, which a list does not have."""
    for field in fields_of(item.__class__).values():
        if field.depth:
            object.__setattr__(item, field.name, tuple(field.value_in(item)))


@described
class Shift:
    """Hours that end at or before their start run into the next day, and belong to the first."""

    start: str = about("Local time, such as 06:00.", "time_of_day", key="from", label="From")
    end: str = about("Local time, up to 24:00.", "time_of_day", key="to", label="To")
    days: tuple[str, ...] = about(
        "The days on which it begins. Default: every working day.", "weekday", default=(), limit=MOST_WEEKDAYS
    )

    def __post_init__(self) -> None:
        _freeze_lists(self)

    @property
    def seconds(self) -> tuple[int, int]:
        """Its start and its end, in seconds from 00:00 of the day on which it begins."""
        start, end = seconds_into_day(self.start) or 0, seconds_into_day(self.end) or 0
        return start, (end + DAY if end <= start else end)


@described
class Closure:
    """A run of days off. Both days are included."""

    first: date = about("The first day off.", key="from", label="From")
    last: date = about("The last day off.", key="to", label="To")


@described
class StageCalendar:
    """It can only take time away from the project's calendar. Work and changeovers pause and resume."""

    working_days: tuple[str, ...] = about(
        "Those of the project's working days on which the stage works.",
        "weekday",
        default=WEEKDAYS,
        limit=MOST_WEEKDAYS,
    )
    working_hours: tuple[Shift, ...] = about(
        "Its shifts. Default: the project's.", default=(), limit=MOST_SHIFTS
    )
    closures: tuple[Closure, ...] = about("Runs of days off.", default=(), limit=MOST_CLOSURES)

    def __post_init__(self) -> None:
        _freeze_lists(self)


WHOLE_DAY = Shift("00:00", "24:00")
Rota = list[tuple[Shift, Flags]]  # Each shift, and the days on which it is worked.


@dataclass(frozen=True)
class Days:
    """Consecutive days, numbered from `zero`. `on`, `among` and `within` give a flag for each day."""

    zero: date
    numbers: range

    @property
    def years(self) -> range:
        first, last = (date.fromordinal(self.zero.toordinal() + self.numbers[at]).year for at in (0, -1))
        return range(first, last + 1)

    def on(self, weekdays: Iterable[str]) -> Flags:
        week = np.isin(np.roll(WEEKDAYS, -(self.zero.weekday() + self.numbers.start)), list(weekdays))
        return np.tile(week, len(self.numbers) // 7 + 1)[: len(self.numbers)]

    def among(self, dates: Iterable[date]) -> Flags:
        flags, places = np.zeros(len(self.numbers), bool), self._places(dates)
        flags[places[(places >= 0) & (places < len(flags))]] = True
        return flags

    def within(self, closures: Sequence[Closure]) -> Flags:
        flags = np.zeros(len(self.numbers), bool)
        for closure in closures:
            first, last = self._places((closure.first, closure.last))
            flags[max(first, 0) : max(last + 1, 0)] = True
        return flags

    def periods(self, rota: Rota) -> tuple[Times, Times]:
        """When each shift opens and closes, in seconds on a clock that is never changed."""
        midnights = [(np.flatnonzero(worked) + self.numbers.start) * float(DAY) for _, worked in rota]
        opens, closes = (
            np.concatenate(
                [days + shift.seconds[side] for (shift, _), days in zip(rota, midnights, strict=True)]
            )
            for side in (0, 1)
        )
        return opens, closes

    def _places(self, dates: Iterable[date]) -> NDArray[np.int64]:
        first = self.zero.toordinal() + self.numbers.start
        return np.fromiter(map(date.toordinal, dates), np.int64) - first
