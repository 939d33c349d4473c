"""One thread's tabu search, driven in short kernel calls."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.kernels import tabu
from flowshop.kernels.exact.landscape import Plans
from flowshop.kernels.moves import new_walk, start_walk
from flowshop.kernels.rankers.neighbours import Neighbours
from flowshop.search.pace import Allowance

CALL_SECONDS = 0.004  # Short, so that deadlines and stop requests are prompt.
SINGLE_MOVES_PER_UNIT = 2  # They take about as long as one window of neighbours.


class Cooling(NamedTuple):
    hot: float  # The share of worsening moves that pass, at first
    cold: float  # and at last.
    kicking: float  # The share of the walk that then goes to kicks from its best order.


def iteration_seconds(units: int, stages: int) -> float:
    """A rough time to look at moves for every unit once. From the size alone, so that work is repeatable."""
    return 4e-10 * units * (min(units, 32) * (5 * stages + 60) + units / 2 * (1.5 * stages + 15) + 600)


class Walker:
    def __init__(self, units: int, pinned: int, rng: np.random.Generator, interrupted: Callable[[], bool]):
        self._walk, self._interrupted = new_walk(units, pinned, rng), interrupted
        self.best = np.arange(units)  # Of the current walk; other threads may read it at any time.
        self.iterations = 0.0

    def walk(self, land: tabu.Landscape, start: Order, cooling: Cooling, allowance: Allowance) -> Order:
        """Cool down from `start`, then go on with kicks; return the best order seen."""
        walk, began, self.best = self._walk, time.monotonic(), start
        source = land.shop if isinstance(land, Plans) else land.grid
        typical_cost = float(source.durations.mean()) * (float(source.weight.mean()) or 1.0)
        start_walk(walk, start, temperature=3 * cooling.hot * typical_cost)

        tries = 1 if isinstance(land, Neighbours) else SINGLE_MOVES_PER_UNIT
        per_iteration = (len(start) - walk.pinned) * tries
        steps, done, kicking = per_iteration * allowance.iterations, 0, False
        call = int(
            max(
                4,
                min(
                    steps / 12,
                    CALL_SECONDS
                    * len(start)
                    / _step_effort(land)
                    / iteration_seconds(*source.durations.shape),
                ),
            )
        )
        while walk.state["best_cost"][0] > 0 and not self._interrupted():
            if (used := allowance.used(began, done / per_iteration)) >= 1:
                break
            cooled = used / (1 - cooling.kicking)
            if cooled >= 1 and not kicking:
                kicking = True
                start_walk(walk, self.best, walk.state["temperature"][0])
            tabu.advance(
                land, walk, call, 0.0 if kicking else cooling.hot * (cooling.cold / cooling.hot) ** cooled
            )
            done += call
            self.iterations += call / per_iteration
            self.best = walk.best.copy()
        return self.best


def _step_effort(land: tabu.Landscape) -> float:
    """How many times slower than 16-bit neighbours a step can be."""
    if isinstance(land, Plans):
        return 8.0
    width = land.front.itemsize / 2
    return width if isinstance(land, Neighbours) else width * len(land.blocks) ** 0.5
