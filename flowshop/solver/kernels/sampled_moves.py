"""Moves under uncertainty, priced on scenarios.

A move is tried block by block and dropped as soon as it is clearly worse, which for most moves is
after the first block.
"""

from typing import Any

import numpy as np

from flowshop.arrays import LANES, Order
from flowshop.solver.kernels.exact import scenarios as exact
from flowshop.solver.kernels.jit import by_type, inline
from flowshop.solver.kernels.lanes import filled, load, minus, store, times, total
from flowshop.solver.kernels.moves import Move, Walk, copy_order, draw_trial, lowered_if_tabu
from flowshop.solver.kernels.sample import CURRENT, TRIAL, adopt_trial, objective
from flowshop.solver.kernels.vector import scenarios as vector

DOUBT = 1.0  # In standard errors: how much worse than allowed a move must look to be dropped early.

Sampled = vector.Scenarios | exact.ExactScenarios
_MODULES = {vector.Scenarios: vector, exact.ExactScenarios: exact}
plan_trial = by_type(_MODULES, "plan_trial")  # Fix the starts that the trial order's plan commits to.
run_block = by_type(_MODULES, "run_block")  # Fill one block of the sample's trial penalties and totals.


@inline
def try_order(land: Sampled, first: int, allowance: float, doubt: float) -> float:
    """How much worse the trial order is than the current one; infinite if clearly beyond `allowance`.

    The two orders agree up to position `first`.
    """
    sample = land.sample
    plan_trial(land)
    first *= sample.stepwise
    blocks, checkpoint = len(sample.known), 1
    sums = squares = change = 0.0
    for done in range(1, blocks + 1):
        run_block(land, done - 1, first)
        difference = minus(load(sample.totals, (TRIAL, done - 1)), load(sample.totals, (CURRENT, done - 1)))
        sums += total(difference)
        squares += total(times(difference, difference))
        count = done * LANES
        if sample.tail == 1 and not sample.tau:
            change = sums / count
        elif done in (checkpoint, blocks):  # The other objectives are too slow to work out after every block.
            change = objective(sample, TRIAL, done, first) - objective(sample, CURRENT, done, first)
            checkpoint *= 2
        else:
            continue
        variance = max(squares / count - (sums / count) ** 2, 0.0) * (1 + sample.tau) ** 2 / sample.tail
        if change - doubt * np.sqrt(variance / count * (1 - done / blocks)) > allowance:
            return np.inf
    return change


@inline
def restart(land: Sampled, order: Order) -> float:
    sample = land.sample
    zero = filled(load(sample.totals, (CURRENT, 0)), 0)
    for block in range(len(sample.known)):
        store(sample.totals, (CURRENT, block), zero)
        for position in range(len(order)):
            store(sample.penalties, (CURRENT, block, position), zero)
    copy_order(order, sample.trial)
    first: Any = np.int64(0)
    try_order(land, first, np.inf, 0.0)
    adopt_trial(sample, first)
    return objective(sample, CURRENT, len(sample.known), first)


@inline
def propose(land: Sampled, walk: Walk, source: int, ceiling: float) -> Move:
    move, cost = draw_trial(walk, source, land.sample.trial), walk.state[0].cost
    allowance = lowered_if_tabu(walk, move, ceiling) - cost
    change = try_order(land, min(source, move.target), allowance, DOUBT)
    return Move(source, move.target, move.length, cost + change)


@inline
def settle(land: Sampled, move: Move) -> None:
    adopt_trial(land.sample, min(move.source, move.target))
