"""The file's time: seconds on a wall clock without a zone, from the midnight that begins the first day.

A plan's moments are rounded to the format's tick, and durations and lags are the differences between
them. So rounding never adds up along a chain of tasks. A dial is a clock from wall time to elapsed time.
"""

from bisect import bisect_left
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

import numpy as np
from numpy.typing import ArrayLike

from flowshop import Calendar, StageCalendar
from flowshop.arrays import Times
from flowshop.model.horizon import Clocks
from flowshop.time.calendar import SECONDS
from flowshop.time.clock import Clock, edge
from flowshop.time.wall_clock import DAY, WallClock
from schemas.exports.ms_project.elements import TICK
from schemas.exports.solved_job import Record

# A plan in days has no hours, so it gets MS Project's own: 08:00 to 12:00 and 13:00 to 17:00.
_HALF_DAYS, _HALF_DAY = (8 * 3600, 13 * 3600), 4 * 3600


class WallTime:
    """Converts times within `days`. `project` and `stages` are clocks from wall time to working time."""

    def __init__(self, calendar: Calendar, stages: Sequence[StageCalendar | None], days: range) -> None:
        own = list(dict.fromkeys(filter(None, stages)))
        self.calendar, self.days = calendar, days
        self.unit = SECONDS[calendar.time_unit] if calendar.has_hours else 2 * _HALF_DAY
        self._midnight = datetime.combine(calendar.wall.first_day, time())
        self._dial = self._dial_for(days)
        self.plain, *clocks = calendar.clocks(days, *own)
        by_calendar = dict(zip(own, clocks, strict=True))
        self.clocks = Clocks(self.plain, tuple(by_calendar[stage] if stage else None for stage in stages))
        self.project = self._on_the_wall(self.plain)
        on_the_wall = {
            stage: self._on_the_wall(self.plain.then(clock)) for stage, clock in by_calendar.items()
        }
        self.stages = [on_the_wall[stage] if stage else self.project for stage in stages]

    def of_elapsed(self, elapsed: ArrayLike, finishing: bool) -> Times:
        return self._shown(self._dial, elapsed, finishing)

    def of_plain(self, times: ArrayLike, finishing: bool) -> Times:
        return self.of_elapsed((self.plain.finish_at if finishing else self.plain.start_at)(times), finishing)

    def of_field(self, record: Record, field: str, finishing: bool) -> int:
        """Read from the result's date, because a plain time cannot tell a moment outside working time."""
        if self.calendar.has_hours:
            elapsed = self.calendar.elapsed(datetime.fromisoformat(record[f"{field}_at"]))
        else:
            part = record[field] % 1
            whole = min(part, 1 - part) <= edge(record[field])
            elapsed = self.calendar.elapsed(date.fromisoformat(record[f"{field}_date"]))
            boundary = 1 if finishing else 0  # A finish on a whole number is the end of its day.
            elapsed += boundary if whole else part
        day = int(elapsed // self.calendar.per_day)  # A deadline can lie far outside `days`.
        dial = self._dial if day in self.days[1:-1] else self._dial_for(range(day - 2, day + 3))
        return int(self._shown(dial, elapsed, finishing))

    def written(self, moment: int) -> str:
        return (self._midnight + timedelta(seconds=moment)).isoformat()

    def day(self, number: int) -> date:
        return self.calendar.wall.first_day + timedelta(number)

    def _dial_for(self, days: range) -> Clock:
        return _zone_dial(self.calendar.wall, days) if self.calendar.has_hours else _office_dial(days)

    def _shown(self, dial: Clock, elapsed: ArrayLike, finishing: bool) -> Times:
        # 0.501 and not 0.5, so that half a tick is always rounded up, despite floating-point error.
        seconds = TICK * np.floor(np.multiply(elapsed, self.unit / TICK) + 0.501)
        # Where the dial jumps, as over a night, a finish belongs before the gap and a start after it.
        return TICK * np.round(dial.finish_at(seconds + (-1 if finishing else 1)) / TICK)

    def _on_the_wall(self, clock: Clock) -> Clock:
        """The periods of a clock on elapsed time, cut wherever the dial jumps."""
        cuts = np.union1d(clock.counted, clock.reading(self._dial.counted / self.unit))
        cuts = cuts[(cuts >= clock.counted[0]) & (cuts <= clock.counted[-1])]
        opens = self.of_elapsed(clock.start_at(cuts[:-1]), finishing=False)
        closes = self.of_elapsed(clock.finish_at(cuts[1:]), finishing=True)
        return Clock.of(opens, closes, self.days.start * DAY, self.days.stop * DAY)


def _office_dial(days: range) -> Clock:
    """For a plan in days, each of which becomes eight office hours."""
    opens = np.add.outer(np.array(days, float) * DAY, _HALF_DAYS).ravel()
    return Clock(opens, opens + _HALF_DAY, (2.0 * days.start + np.arange(len(opens))) * _HALF_DAY)


def _zone_dial(wall: WallClock, days: range) -> Clock:
    """For a plan with hours. The file's clock cannot go back in autumn, so it stands still for that long."""

    def offset(elapsed: int) -> float:
        return (wall.moment(elapsed).utcoffset() or timedelta()).total_seconds()

    first = (days.start - 1) * DAY
    changes, offsets = [first], [offset(first)]
    for end in range(first, (days.stop + 2) * DAY, DAY) if wall.zone_name else ():
        if offset(end) != offsets[-1]:
            day = range(end - DAY, end + 1)
            changes.append(day[bisect_left(day, True, key=lambda second: offset(second) != offsets[-1])])
            offsets.append(offset(end))
    closes = np.r_[changes[1:], np.inf] + offsets
    opens = np.maximum(np.add(changes, offsets), np.r_[-np.inf, closes[:-1]])
    return Clock(opens, closes, opens - offsets)
