"""One thread's tabu search, driven in short kernel calls."""

from collections.abc import Callable

import numpy as np

from flowshop.arrays import Order
from flowshop.kernels import tabu
from flowshop.kernels.neighbours import Neighbours
from flowshop.kernels.walk import STATE, Walk

CALL_UPDATES = 4_000_000  # Vector updates per kernel call: some milliseconds.
TRIES_PER_UNIT = 8


class Walker:
    def __init__(self, order: Order, pinned: int, rng: np.random.Generator) -> None:
        state = np.zeros(1, STATE)
        state["random"] = rng.integers(2**63)
        tabu_until = np.zeros((len(order), len(order)), np.int64)
        self._walk = Walk(
            order.copy(),
            order.copy(),
            tabu_until,
            state,
            pinned,
            np.array([0.3, 0.15, 2, 0.01, 1, 1, 0.4, 1.5]),
        )
        self.best = order.copy()
        self.iterations = 0.0

    def cool(
        self,
        land: tabu.Landscape,
        start: Order,
        rates: tuple[float, float],
        iterations: float,
        elapsed: Callable[[], float],
    ) -> Order:
        walk, (hot, cold) = self._walk, rates
        walk.order[:] = start
        tabu.advance(land, walk, 0, hot, True)
        state = walk.state[0]
        state["temperature"] = max(state["cost"], 1e-9) / len(start) * 0.01
        per = (len(start) - walk.pinned) * (1 if isinstance(land, Neighbours) else TRIES_PER_UNIT)
        steps = per * iterations
        call = int(max(8, min(steps / 20, CALL_UPDATES / (len(start) * 40))))
        done = 0
        while (fraction := max(done / steps, elapsed())) < 1 and state["best_cost"] > 0:
            tabu.advance(land, walk, call, hot * (cold / hot) ** fraction, False)
            done += call
            self.iterations += call / per
            self.best = walk.best.copy()
        self.best = walk.best.copy()
        return self.best
