"""The nominal plan of an order."""

from dataclasses import dataclass

import numpy as np

from flowshop.arrays import Flags, Order, Times
from flowshop.kernels.exact.critical_path import mark_critical
from flowshop.kernels.exact.schedule import fuzzy_cost, new_timetable, nominal_cost
from flowshop.model import Request
from flowshop.objectives import finishes_in
from flowshop.shop import Shop
from flowshop.uncertainty import corners


@dataclass(frozen=True)
class Plan:
    """Times count from the shop's origin; units are in listed order."""

    order: Order
    start: Times  # [unit, stage]
    finish: Times  # [unit]
    critical: Flags  # [unit, stage]
    penalty: float
    fuzzy_penalty: float | None
    fuzzy_finish: Times | None  # [corner, unit]


def make_plan(request: Request, shop: Shop, order: Order) -> Plan:
    table, marks = new_timetable(shop), np.zeros(shop.durations.shape)
    fuzzy_penalty = fuzzy_finish = None
    if request.uncertainty.model == "fuzzy":
        low, high = corners(request, shop.durations)
        fuzzy_penalty = fuzzy_cost(shop, low, high, order, table)
        fuzzy_finish = finishes_in(shop, np.stack([low, shop.durations, high]), order)
    penalty = nominal_cost(shop, order, table, False)
    mark_critical(shop, shop.durations, order, table, True, marks)
    return Plan(order, table.start, table.finish, marks > 0, penalty, fuzzy_penalty, fuzzy_finish)
