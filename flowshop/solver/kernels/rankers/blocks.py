"""Moves on a line with changeovers: each lane takes the same block of units to another place.

The other units pass twice. On the first way each lane stops at its place. Then all lanes time the block at
once, and on the second way each joins in again at its place.
"""

import numpy as np

from flowshop.arrays import Order
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.kernels.lanes import (
    LANES,
    Lanes,
    all_above,
    fetch,
    filled,
    load,
    plus,
    store,
    where_equal,
)
from flowshop.solver.kernels.rankers.heads import Neighbours, extend, update_heads
from flowshop.solver.kernels.rankers.line import Grid, Ticks, change_over
from flowshop.solver.shop import NOBODY

NUMBERS = np.arange(LANES, dtype=np.uint16)


@inline
def _in_lane(lane: int, own: Lanes, others: Lanes) -> Lanes:
    numbers = load(NUMBERS, (0,))
    return where_equal(numbers, filled(numbers, lane), own, others)


@inline
def _change_over_in_lane(
    grid: Grid, lane: int, previous: int, unit: int, before: Ticks, after: Ticks
) -> None:
    changeovers = grid.changeovers[grid.kinds[previous], grid.kinds[unit]]
    for stage in range(len(grid.lag)):
        prepared = plus(load(before, (stage,)), fetch(changeovers, stage, 0))
        store(after, (stage,), _in_lane(lane, prepared, load(after, (stage,))))


@inline
def _other(order: Order, source: int, length: int, place: int) -> int:
    """Who stands at `place` once the block is taken out."""
    return order[place + length * (place >= source)] if place >= 0 else NOBODY


@kernel
def score_blocks(
    land: Neighbours, order: Order, source: int, length: int, window: int, ceiling: float
) -> None:
    """As `score_places`, for the `length` units from `source` on."""
    grid, front, entry, others = land.grid, land.front, land.entry, len(order) - length
    end, first, last = min(window + LANES, others + 1), order[source], order[source + length - 1]
    update_heads(land, order, min(source, end))
    before, cost = land.heads[0], load(land.head_costs, (0,))
    entry_cost = filled(cost, np.inf)
    for place in range(min(source, window), end):
        previous = _other(order, source, length, place - 1)
        if place <= source:
            before, cost = land.heads[place], load(land.head_costs, (place,))
        else:
            change_over(grid, _other(order, source, length, place - 2), previous, before, front)
            before, cost = front, extend(land, cost, previous, front, front)
        if place >= window:
            _change_over_in_lane(grid, place - window, previous, first, before, entry)
            entry_cost = _in_lane(place - window, cost, entry_cost)

    for position in range(source, source + length):
        if position > source:
            change_over(grid, order[position - 1], order[position], entry, entry)
        entry_cost = extend(land, entry_cost, order[position], entry, entry)

    cost = filled(cost, np.inf)
    for place in range(window, others):
        unit = _other(order, source, length, place)
        change_over(grid, _other(order, source, length, place - 1), unit, front, front)
        if place < end:
            _change_over_in_lane(grid, place - window, last, unit, entry, front)
            cost = _in_lane(place - window, entry_cost, cost)
        elif all_above(cost, ceiling):
            break
        cost = extend(land, cost, unit, front, front)
    store(land.costs, (0,), _in_lane(min(others - window, LANES), entry_cost, cost))
