"""Exact timing as a ranker, for whatever no other supports."""

import numpy as np

from flowshop.arrays import Times
from flowshop.solver.features import Feature
from flowshop.solver.kernels.exact.landscape import Plans
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.rankers.ranker import CREWS_SECONDS, Cooling, Ranker, iteration_seconds
from flowshop.solver.shop import Shop


def typical_exact_cost(shop: Shop) -> float:
    return float(shop.durations.mean()) * (float(shop.weight.mean()) or 1.0) * shop.charging.rate


def exact_seconds(shop: Shop) -> float:
    """A rough time to time one order."""
    if shop.rules["plain"].all():
        return 8 * iteration_seconds(shop) / shop.unit_count
    return CREWS_SECONDS * shop.durations.size


class ExactRanker(Ranker):
    """Each step plans the order after one random move."""

    supports = ~Feature(0)
    rounds = False
    corners: tuple[Times, Times] | None = None  # The shortest and longest durations, for the fuzzy objective.

    def landscape(self) -> Plans:
        shop = self.shop
        low, high = self.corners or (shop.durations, shop.durations)
        return Plans(shop, new_timetable(shop), bool(self.corners), low, high, np.arange(shop.unit_count))

    def cooling(self, poor_guide: bool) -> Cooling:
        return Cooling(hot=0.1, cold=0.005, kicking=0.3)

    def typical_cost(self) -> float:
        return typical_exact_cost(self.shop)

    def step_seconds(self) -> float:
        return exact_seconds(self.shop)
