"""A short search from a given order, for the many disturbed instances behind the stability figures."""

from collections.abc import Callable

import numpy as np

from flowshop.arrays import Order
from flowshop.search.goal import ExactGoal
from flowshop.search.walker import Walker
from flowshop.shop import Shop

ITERATIONS = 40


def estimated_seconds(shop: Shop) -> float:
    return 1e-3 + ITERATIONS * len(shop.due) * shop.durations.size * 1e-9 * (
        30 if shop.continuous.any() else 1
    )


def replan(
    shop: Shop, order: Order, pinned: int, rng: np.random.Generator, interrupted: Callable[[], bool]
) -> Order | None:
    """An order no worse than `order` on the shop's nominal penalty; None if interrupted."""
    goal = ExactGoal(shop)
    if len(order) - pinned < 2:
        return order
    land = goal.fine_landscape() if shop.continuous.any() else goal.quick_landscape()
    found = Walker(order, pinned, rng).cool(land, order, (0.2, 0.02), ITERATIONS, interrupted)
    return None if interrupted() else min(order, found, key=goal.value)
