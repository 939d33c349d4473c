"""Times as ticks: 16 bits wherever a shop's range allows, and float64 elsewhere."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from flowshop.arrays import Order, Skies, Ticks, Times
from flowshop.solver.features import PLAIN_LINE, Feature, features_of
from flowshop.solver.kernels.exact.schedule import QUIET, plan, run
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.shop import Shop

LAST_TICK = 2**16 - 1
HEADROOM = 2.0  # Room for orders that take this many times as long as the one measured.
FEWEST_TICKS = 8  # For a short operation; rounding would otherwise decide the ranking.
WHOLE_SCALES = (1, 2, 4, 8, 10, 20, 60, 100, 1000)  # Halves, decimals, minutes.


class Scale(NamedTuple):
    ticks_per_time: float
    narrow: bool  # Whether ticks have 16 bits.
    exact: bool  # Nothing is rounded, and no order can run past the last tick.

    @property
    def tick_type(self) -> DTypeLike:
        return np.uint16 if self.narrow else np.float64

    @property
    def cost_type(self) -> DTypeLike:
        return np.float32 if self.narrow else np.float64

    @property
    def slowdown(self) -> float:
        """Of a vector kernel, against 16 bits."""
        return 1.0 if self.narrow else 4.0

    def ticks(self, times: Times) -> Ticks:
        if not self.narrow:
            return np.array(times, float, order="C")
        return np.clip(np.rint(times * self.ticks_per_time), 0, LAST_TICK).astype(np.uint16, order="C")

    def work(self, durations: Times, has_work: NDArray[np.bool_]) -> Ticks:
        """Durations in ticks. Work never rounds to 0, which would mean that it is skipped."""
        ticks = self.ticks(durations)
        return np.maximum(ticks, (has_work * (1 if self.narrow else 1e-300)).astype(ticks.dtype), out=ticks)


WIDE = Scale(1.0, narrow=False, exact=True)


def choose_scale(shop: Shop, order: Order, longest: Times | None = None, sky: Skies | None = None) -> Scale:
    """The finest 16-bit scale that holds the schedule, also in the `longest` run; else float64.

    Clocks are tables by tick, so a shop that has any stays at 16 bits however coarse they are.
    """
    table = new_timetable(shop)
    plan(shop, order, table, QUIET)
    if longest is not None:
        table.sky[:] = 0 if sky is None else sky
        run(shop, longest, order, table, QUIET)
    work = shop.durations[shop.durations > 0]
    if not work.size or table.ready.max() < 1e-100:
        return Scale(1.0, narrow=True, exact=False) if shop.periods.size else WIDE
    finest = LAST_TICK / (HEADROOM * table.ready.max())
    if longest is None:
        safe = LAST_TICK / _latest_finish(shop)
        finest = max(finest, safe)
        dates = np.concatenate([shop.release, shop.available, shop.due[np.isfinite(shop.due)]])
        numbers = np.concatenate([work, shop.lag, shop.changeovers, dates[dates > 0], _pauses(shop)])
        for scale in WHOLE_SCALES:
            if scale <= finest and work.min() * scale > 0.5 and _all_whole(numbers * scale):
                return Scale(float(scale), narrow=True, exact=scale <= safe and not shop.periods.size)
    if np.quantile(work, 0.25) * finest < FEWEST_TICKS and not shop.periods.size:
        return WIDE
    return Scale(float(finest), narrow=True, exact=False)


def _latest_finish(shop: Shop) -> float:
    """A time after which no order ends."""
    durations, begin = shop.durations, max(shop.release.max(), shop.available.max())
    if features_of(shop) not in PLAIN_LINE & ~Feature.NO_WAIT:
        changing = np.count_nonzero(shop.rules["named"] >= 0) * shop.changeovers.max(initial=0.0)
        return float(begin + durations.sum() + len(durations) * (shop.lag.sum() + changing))
    # On a line, a critical path enters each unit and each stage once, with one operation each time.
    return float(begin + durations.max(axis=1).sum() + durations.max(axis=0).sum() + shop.lag.sum())


def _pauses(shop: Shop) -> Times:
    """When the stages' own clocks stop and go on."""
    own = shop.periods[shop.project_periods :]
    return np.concatenate([own["opens"], own["counted"]])


def _all_whole(numbers: Times) -> bool:
    return bool((abs(numbers - np.rint(numbers)) < 1e-9).all())
