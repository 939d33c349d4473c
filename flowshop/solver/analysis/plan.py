"""The nominal plan of an order."""

from dataclasses import dataclass

import numpy as np

from flowshop.arrays import Flags, Order, Records, Times
from flowshop.solver.kernels.exact.critical_path import mark_critical
from flowshop.solver.kernels.exact.schedule import NOTED, fuzzy_cost, nominal_cost, plan
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.shop import Shop


@dataclass(frozen=True)
class Plan:
    """Times count from the shop's origin; units are in listed order."""

    order: Order
    operations: Records  # [unit, stage]: the notes of exact timing; zeros where there is no work.
    finish: Times  # [unit]
    critical: Flags  # [unit, stage]
    penalty: float
    fuzzy_penalty: float | None
    fuzzy_finish: Times | None  # [corner, unit]


def make_plan(shop: Shop, order: Order, fuzzy: tuple[Times, Times] | None) -> Plan:
    """`fuzzy` has the shortest and the longest durations, for that model."""
    table, marks = new_timetable(shop), np.zeros(shop.durations.shape)
    fuzzy_penalty = fuzzy_finish = None
    if fuzzy:
        fuzzy_penalty = fuzzy_cost(shop, *fuzzy, order, table)
        fuzzy_finish = table.corners
    penalty = nominal_cost(shop, order, table)
    table.notes.fill(0)
    plan(shop, order, table, NOTED)
    mark_critical(shop, order, table, True, marks)
    return Plan(order, table.notes.T, table.ready, marks > 0, penalty, fuzzy_penalty, fuzzy_finish)
