"""Single moves, for the objectives under which each move must be tried on its own."""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.kernels.jit import inline
from flowshop.kernels.timing import Timetable, fuzzy_cost, nominal_cost
from flowshop.kernels.walk import Move, Walk, between, chance, copy_order, is_tabu, rearrange
from flowshop.shop import Shop

NOMINAL, MAKESPAN, FUZZY = range(3)
SWAP_SHARE = 0.4
BLUR = 2  # Added to a distance at most, so that the shortest moves do not take most of the tries.


class Plans(NamedTuple):
    """Orders planned in full and exactly. A continuous crew needs that: a late move shifts early units."""

    shop: Shop
    table: Timetable
    low: Times
    high: Times
    objective: int
    trial: Order


@inline
def draw_move(walk: Walk, source: int, trial: Order) -> Move:
    """A random move, applied to `trial`. Short ones are likelier, as they succeed more often."""
    last = len(walk.order) - 1
    while True:
        distance = int(np.exp(chance(walk) * np.log(last - walk.pinned + 1.0)) + chance(walk) * BLUR)
        target = source + distance * (2 * between(walk, 0, 1) - 1)
        if walk.pinned <= target <= last:
            break
    swap = chance(walk) < SWAP_SHARE
    copy_order(walk.order, trial)
    rearrange(trial, source, target, swap)
    return Move(source, target, swap, np.inf)


@inline
def lowered_if_tabu(walk: Walk, move: Move, ceiling: float) -> float:
    """A tabu move is allowed only if it sets a record."""
    return walk.state[0].best_cost if is_tabu(walk, move.source, move.target) else ceiling


@inline
def restart(land: Plans, order: Order) -> float:
    if land.objective == FUZZY:
        return fuzzy_cost(land.shop, land.low, land.high, order, land.table)
    return nominal_cost(land.shop, order, land.table, land.objective == MAKESPAN)


@inline
def propose(land: Plans, walk: Walk, source: int, ceiling: float) -> Move:
    move = draw_move(walk, source, land.trial)
    cost = restart(land, land.trial)
    return (
        Move(source, move.target, move.swap, cost) if cost <= lowered_if_tabu(walk, move, ceiling) else move
    )


@inline
def settle(land: Plans, move: Move) -> None:
    """Nothing is kept from one plan to the next."""
