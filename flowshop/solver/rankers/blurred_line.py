"""Uncertainty on a line without scenarios: the corners of `max` and of the penalty are rounded.

Under fixed durations the best orders are those in which units and crews just happen to meet, and every
real run spoils that. A start that waits for two uncertain things is late on average, most of all where both
are due together, and a unit that is only just on time still costs something.
"""

from copy import copy
from typing import Self

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver.features import Feature
from flowshop.solver.kernels.vector.heads import update_heads
from flowshop.solver.kernels.vector.line import Blur
from flowshop.solver.penalties import finishes_in
from flowshop.solver.rankers.grid import cost_per_penalty
from flowshop.solver.rankers.line import LineRanker
from flowshop.solver.rankers.ticks import LAST_TICK, Scale
from flowshop.solver.shop import Shop

WAIT = 1.1  # In mean absolute deviations of a duration. That nearly gives the simulated mean finishes.
MARGIN = 1.6  # In standard deviations of a finish. For a normal one it is exact at the due date.
RUNS_FOR_WAIT, RUNS_FOR_MARGIN = 16, 64


class BlurredLine(LineRanker):
    """It needs a scale of 16 bits."""

    supports = Feature.GAPS | Feature.CHANGEOVERS

    def __init__(self, shop: Shop, scale: Scale, runs: Times, order: Order) -> None:
        """The shop has the mean durations. The blur is measured on the `runs` of a good `order`."""
        few, mean = runs[:RUNS_FOR_WAIT], shop.durations
        # A delay that slows all work alike makes nobody wait, so each run is measured against its own pace.
        paces = few.sum(axis=(1, 2), keepdims=True) / mean.sum()
        wait = WAIT * float(abs(few - paces * mean)[:, mean > 0].mean())
        finishes = finishes_in(shop, runs[:RUNS_FOR_MARGIN], order)
        expected = finishes.mean(axis=0)
        by_time = np.argsort(expected)
        spread = np.interp(shop.due, expected[by_time], finishes.std(axis=0)[by_time])
        margin = np.clip(shop.due, 0.0, MARGIN * spread)

        super().__init__(shop._replace(due=shop.due - margin), scale)
        reach = min(round(4 * wait * scale.ticks_per_time), LAST_TICK)
        bend = np.maximum(scale.ticks(2 * margin), 1)
        self.grid = self.grid._replace(blur=Blur(reach, bend, self.grid.weight / 2 / bend))
        # A grid leaves out what is the same in every order: finished units, and lateness before the origin.
        settled = np.maximum(np.where(mean.any(axis=1), 0.0, shop.release) - shop.due, 0.0)
        self._settled = float((shop.weight * settled).sum())

    def stretched(self, factor: float) -> Self:
        """The same, with the mean durations multiplied."""
        other, durations = copy(self), self.shop.durations * factor
        other.grid = self.grid._replace(durations=self.scale.work(durations, durations > 0))
        return other

    def penalty(self, order: Order) -> float:
        cost = update_heads(self.landscape(), order, len(order))
        return cost / cost_per_penalty(self.shop, self.scale) + self._settled
