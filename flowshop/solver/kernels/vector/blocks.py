"""Moves on a line with changeovers: each lane takes the same block of units to another place.

First the units without the block are timed, and each lane keeps the times that it finds at its own place.
Then all lanes time the block at once. Last the other units are timed again, and each lane takes part from
its own place on.
"""

import numpy as np

from flowshop.arrays import LANES, Order
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.kernels.lanes import all_above, filled, load, store
from flowshop.solver.kernels.vector.heads import Neighbours, extend, update_heads
from flowshop.solver.kernels.vector.line import change_over, in_lane
from flowshop.solver.shop import NOBODY


@inline
def _other(order: Order, source: int, length: int, place: int) -> int:
    """The unit at `place` once the block is taken out."""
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
            change_over(grid, previous, first, before, entry, place - window)
            entry_cost = in_lane(place - window, cost, entry_cost)

    for position in range(source, source + length):
        if position > source:
            change_over(grid, order[position - 1], order[position], entry, entry)
        entry_cost = extend(land, entry_cost, order[position], entry, entry)

    cost = filled(cost, np.inf)
    for place in range(window, others):
        unit = _other(order, source, length, place)
        change_over(grid, _other(order, source, length, place - 1), unit, front, front)
        if place < end:
            change_over(grid, last, unit, entry, front, place - window)
            cost = in_lane(place - window, entry_cost, cost)
        elif all_above(cost, ceiling):
            break
        cost = extend(land, cost, unit, front, front)
    store(land.costs, (0,), in_lane(min(others - window, LANES), entry_cost, cost))
