"""Weather as a chain of days: each repeats the one before, or is drawn anew with its month's chance."""

from datetime import date

import numpy as np
from numpy.typing import NDArray

from flowshop.arrays import Times
from flowshop.model import Weather

MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)

_MONTH_OF_DAY = np.repeat(np.arange(12), MONTH_DAYS)


def months_of(zero: date, days: NDArray[np.int64]) -> NDArray[np.int64]:
    """The month of each day, with 0 for January. `days` count from the date `zero`."""
    return (np.datetime64(zero, "D") + days).astype("datetime64[M]").astype(np.int64) % 12


def fresh_chances(weather: Weather) -> Times:
    """[month]: the chance that a day is lost if it is drawn anew.

    Bad weather runs on into the next month, so these differ a little from the months' shares of lost days.
    They are chosen to give those shares, as nearly as chances between 0 and 1 can.
    """
    shares = np.minimum(np.array(weather.lost_days, float) / MONTH_DAYS, 1.0)
    by_day = _spread_over_days(np.eye(12)[_MONTH_OF_DAY], weather.persistence)
    carried = np.add.reduceat(by_day, np.cumsum((0, *MONTH_DAYS[:-1]))) / np.array(MONTH_DAYS)[:, None]
    chances, free = shares.copy(), (shares > 0) & (shares < 1)
    while free.any():
        owed = shares[free] - carried[free][:, ~free] @ chances[~free]
        chances[free] = np.linalg.solve(carried[free][:, free], owed)
        if not (beyond := (chances < 0) | (chances > 1)).any():
            break
        chances, free = chances.clip(0, 1), free & ~beyond
    return chances


def usual_chances(weather: Weather, zero: date, days: NDArray[np.int64]) -> Times:
    """The chance that each of those days is lost, whatever came before."""
    dates = np.datetime64(zero, "D") + days
    months = dates.astype("datetime64[M]")
    into_month, month = (dates - months).astype(np.int64), months.astype(np.int64) % 12
    day_of_year = np.cumsum((0, *MONTH_DAYS))[month] + np.minimum(into_month, np.take(MONTH_DAYS, month) - 1)
    year = _spread_over_days(fresh_chances(weather)[_MONTH_OF_DAY, None], weather.persistence)
    return year[day_of_year, 0].clip(0, 1).round(12)


def _spread_over_days(fresh: Times, persistence: float) -> Times:
    """A day's weather was drawn k days earlier with the chance (1 − p) pᵏ, in a year that repeats itself."""
    ago = persistence ** np.arange(len(fresh))
    return np.fft.irfft(
        np.fft.rfft(fresh, axis=0) * np.fft.rfft(ago / ago.sum())[:, None], len(fresh), axis=0
    )
