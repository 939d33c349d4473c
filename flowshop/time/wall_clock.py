"""Between local times and elapsed seconds, which count from 00:00 UTC on a calendar's first day."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache, cached_property, lru_cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from flowshop.arrays import Times

DAY = 86_400


@cache
def zone_names() -> list[str]:
    """Not `localtime`, which some systems list: it would make a plan depend on the server."""
    return sorted(available_timezones() - {"localtime", "Factory"})


@dataclass(frozen=True)
class WallClock:
    """Without a zone a timestamp is the time written in it, and every day has 24 hours."""

    first_day: date
    zone_name: str | None

    @cached_property
    def _zone(self) -> ZoneInfo | None:
        return ZoneInfo(self.zone_name) if self.zone_name else None

    @cached_property
    def _midnight(self) -> datetime:
        return datetime.combine(self.first_day, time())

    def occurrences(self, moment: datetime) -> int:
        """How often this local time occurs: 0 when clocks go forward over it, 2 when they go back."""
        if self._zone is None or moment.tzinfo is not None:
            return 1
        first, second = (self._offset(moment.replace(fold=fold)) for fold in (0, 1))
        return 1 + (first > second) - (first < second)

    def seconds(self, moment: datetime) -> float:
        """Elapsed seconds. A time that occurs twice means the first; a skipped one, the clock change."""
        while not self.occurrences(moment):
            moment = moment.replace(second=0, microsecond=0) + timedelta(minutes=1)
        return (moment.replace(tzinfo=None) - self._midnight).total_seconds() - self._offset(moment)

    def elapsed(self, written: Times) -> Times:
        """`seconds` for many local times, given as seconds on a clock that is never changed."""
        if self._zone is None or not written.size:
            return written
        days = (written // DAY).astype(np.int64)
        first = int(days.min()) - 1
        offsets, at = _daily_offsets(self, first, int(days.max()) + 2), days - first
        elapsed = written - offsets[at]
        for index in np.flatnonzero((offsets[at - 1] != offsets[at]) | (offsets[at + 1] != offsets[at])):
            elapsed[index] = self.seconds(self._midnight + timedelta(seconds=written[index]))
        return elapsed

    def moment(self, seconds: float) -> datetime:
        """The local time after these elapsed seconds, rounded to a whole second."""
        moment = self._midnight + timedelta(seconds=round(seconds))
        return moment.replace(tzinfo=UTC).astimezone(self._zone) if self._zone else moment

    def _offset(self, moment: datetime) -> float:
        if self._zone is None:
            return 0.0
        offset = self._zone.utcoffset(moment) if moment.tzinfo is None else moment.utcoffset()
        return offset.total_seconds() if offset else 0.0


@lru_cache(maxsize=16)
def _daily_offsets(wall: WallClock, first: int, end: int) -> Times:
    noon = wall._midnight + timedelta(hours=12)
    return np.array([wall._offset(noon + timedelta(day)) for day in range(first, end)])
