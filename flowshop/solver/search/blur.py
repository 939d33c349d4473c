"""Uncertainty on a line without scenarios: the corners of `max` and of the penalty are rounded.

Under fixed durations the best orders are those in which units and crews just happen to meet, and every
real run spoils that. A start that waits for two uncertain things is late on average, most of all where both
are due together, and a unit that is only just on time still costs something.
"""

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver.kernels.rankers.heads import Neighbours, update_heads
from flowshop.solver.kernels.rankers.line import Blur
from flowshop.solver.penalties import finishes_in
from flowshop.solver.search import landscapes
from flowshop.solver.search.ticks import LAST_TICK, Scale
from flowshop.solver.shop import Shop

WAIT = 1.1  # In mean absolute deviations of a duration. That nearly gives the simulated mean finishes.
MARGIN = 1.6  # In standard deviations of a finish. For a normal one it is exact at the due date.
RUNS, FEW_RUNS = 64, 16


class BlurredLine:
    """For a shop whose `scale` has 16 bits."""

    def __init__(self, shop: Shop, scale: Scale, runs: Times, order: Order) -> None:
        """The shop has the mean durations, and `order` is a good one."""
        few, mean = runs[:FEW_RUNS], shop.durations
        # What slows all work alike makes nobody wait.
        paces = few.sum(axis=(1, 2), keepdims=True) / mean.sum()
        wait = WAIT * float(abs(few - paces * mean)[:, mean > 0].mean())
        finishes = finishes_in(shop, runs[:RUNS], order)
        expected = finishes.mean(axis=0)
        by_time = np.argsort(expected)
        spread = np.interp(shop.due, expected[by_time], finishes.std(axis=0)[by_time])
        margin = np.clip(shop.due, 0.0, MARGIN * spread)

        self.stretch, self._scale = 1.0, scale
        self._shop, self._bend = shop._replace(due=shop.due - margin), np.maximum(scale.ticks(2 * margin), 1)
        self._reach = min(round(4 * wait * scale.ticks_per_time), LAST_TICK)
        # A grid leaves out what is the same in every order: finished units, and lateness before the origin.
        settled = np.maximum(np.where(mean.any(axis=1), 0.0, shop.release) - shop.due, 0.0)
        self._settled = float((shop.weight * settled).sum())

    def landscape(self, stretch: float | None = None) -> Neighbours:
        shop = self._shop._replace(durations=self._shop.durations * (stretch or self.stretch))
        land = landscapes.build_neighbours(shop, self._scale)
        blur = Blur(self._reach, self._bend, land.grid.weight / 2 / self._bend)
        return land._replace(grid=land.grid._replace(blur=blur))

    def penalty(self, order: Order, stretch: float | None = None) -> float:
        cost = update_heads(self.landscape(stretch), order, len(order))
        return cost / landscapes.cost_per_penalty(self._shop, self._scale) + self._settled
