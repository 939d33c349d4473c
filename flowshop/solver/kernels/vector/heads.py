"""A line under fixed durations. Its heads keep the times after each of the current order's first units."""

from typing import Any, NamedTuple

from flowshop.arrays import Costs, Lanes, Order, Ticks
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.kernels.lanes import load, maximum, plus, store
from flowshop.solver.kernels.vector.line import Grid, append, change_over, penalties
from flowshop.solver.shop import NOBODY


class Neighbours(NamedTuple):
    grid: Grid
    makespan: bool  # Then the cost is the largest penalty, with due dates 0 and weights 1, not their sum.
    heads: Ticks  # [position, stage, lane]: when the stages are free for that position.
    head_costs: Costs  # [position, lane]: the cost of the units before it.
    known: Order  # A single number: heads are up to date as far as this position.
    front: Ticks  # [stage, lane]
    entry: Ticks  # Likewise, for the block that moves.
    partners: Order  # [lane]: the unit to swap with.
    costs: Costs  # [lane]: the answer of `score_places` or `score_blocks`.


@inline
def add_penalty(land: Neighbours, cost: Lanes, penalty: Lanes) -> Lanes:
    return maximum(cost, penalty) if land.makespan else plus(cost, penalty)


@inline
def extend(land: Neighbours, cost: Lanes, units: Any, before: Ticks, after: Ticks) -> Lanes:
    penalty = penalties(land.grid, units, append(land.grid, land.grid.durations, units, before, after))
    return add_penalty(land, cost, penalty)


@kernel
def update_heads(land: Neighbours, order: Order, upto: int) -> float:
    """Return the cost of the first `upto` units."""
    for position in range(land.known[0], upto):
        before, after = land.heads[position], land.heads[position + 1]
        if len(land.grid.changeovers):
            change_over(
                land.grid, order[position - 1] if position else NOBODY, order[position], before, after
            )
            before = after
        cost = extend(land, load(land.head_costs, (position,)), order[position], before, after)
        store(land.head_costs, (position + 1,), cost)
    land.known[0] = max(land.known[0], upto)
    return land.head_costs[upto, 0]
