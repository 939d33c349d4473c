"""A short search from a given order, for the many disturbed instances behind the stability figures."""

from collections.abc import Callable

import numpy as np

from flowshop.arrays import Order
from flowshop.solver.features import PLAIN_LINE, Feature, features_of
from flowshop.solver.rankers import LineRanker, ListRanker
from flowshop.solver.rankers.ranker import Cooling, iteration_seconds
from flowshop.solver.search.goal import ExactGoal
from flowshop.solver.search.pace import Allowance
from flowshop.solver.search.tabu import Walker
from flowshop.solver.shop import Shop

ITERATIONS = 40
COOLING = Cooling(hot=0.3, cold=0.1, kicking=0.5)
CLOCK_SECONDS = 4e-3  # To turn one stage's clock into a table of ticks.


def estimated_seconds(shop: Shop) -> float:
    features, rules = features_of(shop), shop.rules
    slowdown = 1 if features in PLAIN_LINE else 2
    # Each disturbed shop has its weather settled, which makes it one more clock.
    if not (LineRanker.accepts(shop) or features in ListRanker.supports | Feature.WEATHER):
        slowdown *= 5
    clocks = int(np.count_nonzero((rules["clock_end"] > 0) | rules["lag_elapses"] | (rules["weather"] > 0)))
    return 1e-3 + CLOCK_SECONDS * clocks + ITERATIONS * iteration_seconds(shop) * slowdown


def improve(
    shop: Shop, order: Order, pinned: int, rng: np.random.Generator, interrupted: Callable[[], bool]
) -> Order | None:
    """An order no worse than `order` on the shop's nominal penalty; None if interrupted."""
    goal = ExactGoal(shop, order[:pinned])
    if len(order) - pinned < 2:
        return order
    ranker = goal.fine() if goal.drops_commitments else goal.quick
    found = Walker(len(order), pinned, rng, interrupted).walk(ranker, order, COOLING, Allowance(ITERATIONS))
    return None if interrupted() else min(order, found, key=goal.value)
