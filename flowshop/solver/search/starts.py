"""First orders, and the exact answer where there are few orders."""

import math
from collections.abc import Callable

import numpy as np

from flowshop.arrays import Order
from flowshop.solver.kernels.exact.enumeration import try_orders
from flowshop.solver.kernels.vector.neighbours import insert_cheapest
from flowshop.solver.search.goal import ExactGoal, Goal
from flowshop.solver.shop import Shop, timing_effort

ENUMERATION_UPDATES = 4e7  # Operations to time, which take a few tenths of a second.
CALL_UPDATES = 2e6


def sorted_orders(shop: Shop, first: Order, pinned: int) -> list[Order]:
    """Longest first for the makespan, else by due date and by weight per work; and by release."""
    work = shop.durations.sum(axis=1)
    urgency = np.where(np.isfinite(shop.due), shop.weight, 0.0) / np.maximum(work, 1e-100)
    keys = [-work] if shop.prices.makespan else [shop.due, -urgency]
    free = first[pinned:]
    ranked = (np.argsort(key[free], kind="stable") for key in [*keys, shop.release])
    return [np.concatenate([first[:pinned], free[ranks]]) for ranks in ranked]


def neh(goal: Goal, order: Order, pinned: int, interrupted: Callable[[], bool]) -> Order:
    """On a line, insert the units one by one where they cost least. If interrupted, the rest stay put."""
    land, order = goal.sharp_line.landscape(), order.copy()
    step = max(1, int(30 * CALL_UPDATES / (len(order) * goal.shop.durations.size)))
    for begin in range(pinned, len(order), step):
        if interrupted():
            break
        insert_cheapest(land, order, pinned, begin, min(begin + step, len(order)))
    return order


def few_orders(shop: Shop, pinned: int) -> bool:
    return math.factorial(min(shop.unit_count - pinned, 20)) * timing_effort(shop) <= ENUMERATION_UPDATES


def enumerate_orders(
    goal: ExactGoal, first: Order, best: Order, pinned: int, interrupted: Callable[[], bool]
) -> tuple[Order, bool]:
    """The cheapest order, `best` among equals, and whether every order was tried."""
    land, best = goal.exact.landscape()._replace(trial=first.copy()), best.copy()
    while not interrupted():
        if try_orders(land, pinned, max(1, int(CALL_UPDATES / timing_effort(goal.shop))), best):
            return best, True
    return best, False
