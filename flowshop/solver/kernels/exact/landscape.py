"""Moves priced by exact timing, one at a time, where no vector kernel knows the whole problem."""

from typing import NamedTuple

from flowshop.arrays import Order, Times
from flowshop.solver.kernels.exact.schedule import fuzzy_cost, nominal_cost
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline
from flowshop.solver.kernels.moves import Move, Walk, draw_trial, lowered_if_tabu
from flowshop.solver.shop import Shop

NOMINAL, MAKESPAN, FUZZY = range(3)


class Plans(NamedTuple):
    """Orders planned in full and exactly. A continuous crew needs that: a late move shifts early units."""

    shop: Shop
    table: Timetable
    low: Times
    high: Times
    objective: int
    trial: Order


@inline
def restart(land: Plans, order: Order) -> float:
    if land.objective == FUZZY:
        return fuzzy_cost(land.shop, land.low, land.high, order, land.table)
    return nominal_cost(land.shop, order, land.table, land.objective == MAKESPAN)


@inline
def propose(land: Plans, walk: Walk, source: int, ceiling: float) -> Move:
    move = draw_trial(walk, source, land.trial)
    cost = restart(land, land.trial)
    return (
        Move(source, move.target, move.length, cost) if cost <= lowered_if_tabu(walk, move, ceiling) else move
    )


@inline
def settle(land: Plans, move: Move) -> None:
    """Nothing is kept from one plan to the next."""
