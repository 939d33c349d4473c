"""One thread's tabu search, driven in short kernel calls."""

from collections.abc import Callable

import numpy as np

from flowshop.arrays import Order
from flowshop.runtime import stopwatch
from flowshop.solver.kernels import tabu
from flowshop.solver.kernels.moves import new_walk, start_walk
from flowshop.solver.rankers.ranker import Cooling, Ranker
from flowshop.solver.search.pace import Allowance

CALL_SECONDS = 0.004  # Short, so that deadlines and stop requests are prompt.


class Walker:
    def __init__(self, units: int, pinned: int, rng: np.random.Generator, interrupted: Callable[[], bool]):
        self._walk, self._interrupted = new_walk(units, pinned, rng), interrupted
        self.best = np.arange(units)  # Of the current walk; other threads may read it at any time.
        self.iterations = 0.0

    def walk(self, ranker: Ranker, start: Order, cooling: Cooling, allowance: Allowance) -> Order:
        """Cool down from `start`, then go on with kicks; return the best order seen."""
        land, walk, self.best = ranker.landscape(), self._walk, start
        start_walk(walk, start, temperature=3 * cooling.hot * ranker.typical_cost())
        began = stopwatch.now()

        per_iteration = (len(start) - walk.pinned) * ranker.steps_per_unit
        # At least a dozen calls, since the cooling advances only between them.
        call = int(
            max(4, min(per_iteration * allowance.iterations / 12, CALL_SECONDS / ranker.step_seconds()))
        )
        done, kicking = 0, False
        while walk.state["best_cost"][0] > 0 and not self._interrupted():
            if (used := allowance.used(began, done / per_iteration)) >= 1:
                break
            cooled = used / (1 - cooling.kicking)
            if cooled >= 1 and not kicking:
                kicking = True
                start_walk(walk, self.best, walk.state["temperature"][0])
            uphill_rate = 0.0 if kicking else cooling.hot * (cooling.cold / cooling.hot) ** cooled
            tabu.advance(land, walk, call, uphill_rate)
            done += call
            self.iterations += call / per_iteration
            self.best = walk.best.copy()
        return self.best
