"""Moves priced by exact timing, one at a time, where no vector kernel supports the shop."""

from typing import NamedTuple

from flowshop.arrays import Order, Times
from flowshop.solver.kernels.exact.schedule import fuzzy_cost, nominal_cost
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline
from flowshop.solver.kernels.moves import Move, Walk, draw_trial, lowered_if_tabu
from flowshop.solver.shop import Shop


class Plans(NamedTuple):
    """Every order is planned in full."""

    shop: Shop
    table: Timetable
    fuzzy: bool  # Whether the cost is that of the fuzzy finishes, for which `low` and `high` are read.
    low: Times
    high: Times
    trial: Order


@inline
def restart(land: Plans, order: Order) -> float:
    if land.fuzzy:
        return fuzzy_cost(land.shop, land.low, land.high, order, land.table)
    return nominal_cost(land.shop, order, land.table)


@inline
def propose(land: Plans, walk: Walk, source: int, ceiling: float) -> Move:
    move = draw_trial(walk, source, land.trial)
    cost = restart(land, land.trial)
    if cost > lowered_if_tabu(walk, move, ceiling):
        return move
    return Move(source, move.target, move.length, cost)


@inline
def settle(land: Plans, move: Move) -> None:
    """Nothing is kept from one plan to the next."""
