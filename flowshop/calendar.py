"""Working days: the link between dates and the engine's plain times.

Time 0 is the morning of the first working day on or after `start_date`, and time 1 its evening.
Only calendar days are involved, never clocks, so no time zone can change an answer.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

_FIRST_DAY, _LAST_DAY = np.datetime64(date.min), np.datetime64(date.max)
_ALL_DAYS = date.max.toordinal()
_HOLIDAY_YEARS = range(1900, 2101)  # The holidays package knows of no later year.


@dataclass(frozen=True)
class Calendar:
    """`country` adds public holidays: an ISO code such as PL, or DE-BY for a region."""

    start_date: date
    working_days: tuple[str, ...] = ("mon", "tue", "wed", "thu", "fri")
    holidays: tuple[date, ...] = ()
    country: str | None = None

    def start_of(self, day: date) -> int:
        """The time at which `day` begins; negative before the start."""
        return self._working_days_until(day, including=False)

    def end_of(self, day: date) -> int:
        """The time at which `day` ends. A day off ends when the last working day before it does."""
        return self._working_days_until(day, including=True)

    def is_working_day(self, day: date) -> bool:
        return self.end_of(day) > self.start_of(day)

    def start_dates(self, times: ArrayLike) -> list[date | None]:
        """For each time, the day on which work that starts then begins; None outside the years 1 to 9999."""
        return self._dates(np.floor(_rounded(times)))

    def finish_dates(self, times: ArrayLike) -> list[date | None]:
        """For each time, the last day worked by work that ends then; None outside the years 1 to 9999."""
        return self._dates(np.ceil(_rounded(times)) - 1)

    def _working_days_until(self, day: date, *, including: bool) -> int:
        week = self._week(*sorted((self.start_date.year, day.year)))
        start, end = np.datetime64(self.start_date), np.datetime64(day) + np.timedelta64(int(including), "D")
        # Always counted forwards: backwards, numpy leaves out the other end of the range.
        if end < start:
            return -int(np.busday_count(end, start, busdaycal=week))
        return int(np.busday_count(start, end, busdaycal=week))

    def _dates(self, offsets: NDArray[np.float64]) -> list[date | None]:
        # A large schedule has far fewer days than operations.
        distinct, positions = np.unique(offsets, return_inverse=True)
        in_reach = np.abs(distinct) <= _ALL_DAYS
        days = self._nth_working_days(np.where(in_reach, distinct, 0).astype(np.int64))
        dates = days.astype(object)
        dates[~in_reach | (days < _FIRST_DAY) | (days > _LAST_DAY)] = None
        return dates[positions].tolist()

    def _nth_working_days(self, offsets: NDArray[np.int64]) -> NDArray[np.datetime64]:
        # Public holidays come year by year, and those of one year can push work into the next.
        first = last = self.start_date.year
        while True:
            week = self._week(first, last)
            days = np.busday_offset(np.datetime64(self.start_date), offsets, roll="forward", busdaycal=week)
            years = days.astype("datetime64[Y]").astype(np.int64) + 1970
            reached = int(years.min(initial=first)), int(years.max(initial=last))
            if reached == (first, last):
                return days
            first, last = reached

    def _week(self, first_year: int, last_year: int) -> np.busdaycalendar:
        # Rounded up to a power of two, so that a thousand due dates share a few cached weeks.
        year = self.start_date.year
        reach = 1 << max(year - first_year, last_year - year).bit_length()
        years = range(max(year - reach + 1, _HOLIDAY_YEARS.start), min(year + reach, _HOLIDAY_YEARS.stop))
        return _week(tuple(self.working_days), tuple(self.holidays), self.country, years)


def knows_country(country: str) -> bool:
    import holidays

    code, dash, region = country.upper().partition("-")
    regions = holidays.list_supported_countries() if dash else None
    if regions is not None:
        return region in regions.get(code, ())
    return code in holidays.registry.EntityLoader.get_country_codes()


def _rounded(times: ArrayLike) -> NDArray[np.float64]:
    """Sums such as ten times 0.1 must not spill into the next day."""
    return np.asarray(times, dtype=np.float64).clip(-1e15, 1e15).round(8)


@lru_cache(maxsize=64)
def _week(
    working_days: Sequence[str], days_off: Sequence[date], country: str | None, years: range
) -> np.busdaycalendar:
    public = [day for year in years for day in _public_holidays(country, year)] if country else []
    return np.busdaycalendar(
        weekmask=[day in working_days for day in WEEKDAYS],
        holidays=np.array([*days_off, *public], dtype="datetime64[D]"),
    )


@lru_cache(maxsize=4096)
def _public_holidays(country: str, year: int) -> tuple[date, ...]:
    import holidays  # Slow to import, and most requests name no country.

    code, _, region = country.upper().partition("-")
    return tuple(holidays.country_holidays(code, subdiv=region or None, years=year))
