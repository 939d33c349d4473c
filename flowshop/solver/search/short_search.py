"""A short search from a given order, for the many disturbed instances behind the stability figures."""

from collections.abc import Callable

import numpy as np

from flowshop.arrays import Order
from flowshop.solver.search.goal import ExactGoal, needs_plans
from flowshop.solver.search.pace import Allowance
from flowshop.solver.search.tabu import Cooling, Walker, iteration_seconds
from flowshop.solver.shop import Shop, is_line

ITERATIONS = 40
COOLING = Cooling(0.3, 0.1, kicking=0.5)


def estimated_seconds(shop: Shop) -> float:
    slowdown = (5 if needs_plans(shop) else 1) * (1 if is_line(shop) else 2)
    rules = shop.rules
    tables = 4e-3 * np.count_nonzero((rules["clock_end"] > 0) | rules["lag_elapses"] | (rules["weather"] > 0))
    return 1e-3 + float(tables) + ITERATIONS * iteration_seconds(*shop.durations.shape) * slowdown


def improve(
    shop: Shop, order: Order, pinned: int, rng: np.random.Generator, interrupted: Callable[[], bool]
) -> Order | None:
    """An order no worse than `order` on the shop's nominal penalty; None if interrupted."""
    goal = ExactGoal(shop, order[:pinned])
    if len(order) - pinned < 2:
        return order
    land = goal.fine_landscape() if goal.needs_plans else goal.quick_landscape()
    found = Walker(len(order), pinned, rng, interrupted).walk(land, order, COOLING, Allowance(ITERATIONS))
    return None if interrupted() else min(order, found, key=goal.value)
