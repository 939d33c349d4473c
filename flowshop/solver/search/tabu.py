"""One thread's tabu search, driven in short kernel calls."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.runtime import stopwatch
from flowshop.solver.kernels import tabu
from flowshop.solver.kernels.exact.landscape import Plans
from flowshop.solver.kernels.lanes import LANES
from flowshop.solver.kernels.moves import new_walk, start_walk
from flowshop.solver.kernels.rankers.chain import Chain
from flowshop.solver.kernels.rankers.heads import Neighbours
from flowshop.solver.kernels.rankers.lists import Lists
from flowshop.solver.kernels.rankers.scenarios import Scenarios
from flowshop.solver.search.lines import goes_in_line
from flowshop.solver.search.pace import Allowance

CALL_SECONDS = 0.004  # Short, so that deadlines and stop requests are prompt.
CREWS_SECONDS = 2.5e-8  # For one operation among crews, exactly or in all lanes.
LINK_SECONDS = 8e-9  # For one place of a block in a chain.
BLOCKS_PER_UNIT = 4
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
        walk, began, self.best = self._walk, stopwatch.now(), start
        start_walk(walk, start, temperature=3 * cooling.hot * _typical_cost(land))

        per_iteration = (len(start) - walk.pinned) * _steps_per_unit(land)
        steps, done, kicking = per_iteration * allowance.iterations, 0, False
        call = int(max(4, min(steps / 12, _steps_per_call(land))))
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


def _typical_cost(land: tabu.Landscape) -> float:
    """Of one unit that is late by one operation."""
    if isinstance(land, Chain):
        return float(abs(land.delays[0]).mean()) * (1.0 if land.makespan else float(land.weight.mean()))
    source = land.shop if isinstance(land, Plans) else land.grid
    cost = float(source.durations.mean()) * (float(source.weight.mean()) or 1.0)
    return cost * land.shop.charging.rate if isinstance(land, Plans) else cost


def _steps_per_unit(land: tabu.Landscape) -> float:
    if isinstance(land, Chain):
        return BLOCKS_PER_UNIT
    if isinstance(land, Neighbours):
        return 1
    return SINGLE_MOVES_PER_UNIT / LANES if isinstance(land, Lists) else SINGLE_MOVES_PER_UNIT


def _steps_per_call(land: tabu.Landscape) -> float:
    if isinstance(land, Chain):
        return CALL_SECONDS / (LINK_SECONDS * len(land.links))
    if isinstance(land, Lists):
        return CALL_SECONDS / (CREWS_SECONDS * land.grid.durations.size)
    if isinstance(land, Plans):
        shape, slowness = land.shop.durations.shape, 8.0
    else:
        shape, slowness = land.grid.durations.shape, land.front.itemsize / 2
    if isinstance(land, Scenarios):
        slowness *= len(land.blocks) ** 0.5
    if not isinstance(land, Neighbours) and not goes_in_line(land.shop):
        return CALL_SECONDS / (
            CREWS_SECONDS * math.prod(shape) * (1 if isinstance(land, Plans) else slowness)
        )
    return CALL_SECONDS * shape[0] / slowness / iteration_seconds(*shape)
