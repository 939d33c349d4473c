"""A request's objective as the search sees it: a judge of orders, and rankers that price moves.

A cycle first walks with the quick ranker, which sees one typical duration for each operation. It spends its
last `fine_share` with the fine ranker, which sees the true objective.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver import rankers
from flowshop.solver.features import Feature, features_of
from flowshop.solver.kernels.exact.schedule import fuzzy_cost, nominal_cost
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.rankers import ExactRanker, LineRanker, Ranker
from flowshop.solver.rankers.ticks import WIDE, choose_scale
from flowshop.solver.settled_weather import in_usual_weather
from flowshop.solver.shop import Shop
from flowshop.solver.stand_ins import as_line, without_commitments

HOT_SHARE = 0.75
TIE_PRICE = 1e-9  # As a share of the mean weight.


def _with_tie_break(shop: Shop) -> Shop:
    """Where lateness can be free, give it a tiny price, so that the less late of two equal orders wins."""
    weightless = (shop.weight[np.isfinite(shop.due)] == 0).any()
    if not shop.prices.penalty or not (
        weightless or features_of(shop) & (Feature.CAPS | Feature.WHOLE_PERIODS)
    ):
        return shop
    price = TIE_PRICE * float(shop.weight.mean()) * shop.charging.rate
    return shop._replace(prices=shop.prices._replace(lateness=price))


class Goal(ABC):
    fine_share = 0.0  # Of a cycle.
    hot_share = HOT_SHARE  # Of the fine share: a walk that accepts worse orders, before the last descent.

    def __init__(self, shop: Shop, typical: Times, fixed: Order) -> None:
        """The `fixed` units stand first in every order."""
        self.shop, self._fixed = _with_tie_break(shop), fixed
        self._in_usual_weather = in_usual_weather(self.shop)
        self._set_typical(typical)
        self.floor = self._incurred()  # No order has a lower value.

    def _set_typical(self, durations: Times) -> None:
        typical = self._typical = self._in_usual_weather._replace(durations=durations)
        self._scale = choose_scale(typical, np.arange(typical.unit_count))
        # For a shop that is a line, apart from any continuous crews: its ranker without blur.
        self.sharp_line = LineRanker(
            typical._replace(continuous=np.zeros_like(typical.continuous)), self._scale
        )
        kind = rankers.for_fixed_durations(typical, self._fixed)
        self.drops_commitments = False
        if kind is ExactRanker:
            # If only commitments stand in the way, a fast ranker without them still finds the rough order.
            kind = rankers.for_fixed_durations(without_commitments(typical), self._fixed)
            self.drops_commitments = kind is not ExactRanker
        if self.drops_commitments:
            typical = without_commitments(typical)
        self.quick: Ranker = kind(typical, self._scale, self._fixed)

    def _incurred(self) -> float:
        """The cost of the finished units, with room for another order of adding it up."""
        shop = self.shop
        if shop.prices.makespan:
            return -np.inf
        finished = np.flatnonzero((shop.last_stage < 0) & (shop.terms["reported"] >= 0))
        return nominal_cost(shop, finished, new_timetable(shop)) * (1 + 1e-12) if finished.size else 0.0

    @abstractmethod
    def value(self, order: Order) -> float:
        """Lower is better."""

    @abstractmethod
    def prepare(self, best: Order, iterations: float, interrupted: Callable[[], bool]) -> None:
        """Get ready for a cycle of that length."""

    @abstractmethod
    def fine(self, hot: bool = False) -> Ranker:
        """The fine ranker. For a `hot` walk, which makes many moves, it may be a cheaper one."""

    @property
    def blurs(self) -> bool:
        """Whether the quick ranker is a blurred line."""
        return False

    def typical_value(self, order: Order) -> float:
        """The cost as the quick ranker sees it, but without its rounding."""
        return nominal_cost(self._typical, order, new_timetable(self.shop))

    def with_merged_crews(self) -> "ExactGoal":
        """The goal of the same shop with each stage's crews merged into one faster crew."""
        return ExactGoal(as_line(self._typical), self._fixed)


class ExactGoal(Goal):
    """The cost of the nominal plan or, given the shortest and longest durations, of the fuzzy finishes."""

    def __init__(self, shop: Shop, fixed: Order, corners: tuple[Times, Times] | None = None) -> None:
        typical = (corners[0] + 2 * shop.durations + corners[1]) / 4 if corners else shop.durations
        super().__init__(shop, typical, fixed)
        self.exact = ExactRanker(self.shop)
        self.exact.corners = corners
        self._fine = (
            LineRanker(self.shop, WIDE) if not corners and LineRanker.accepts(self.shop) else self.exact
        )
        if self.drops_commitments:
            self.fine_share = 0.8
        elif corners:
            self.fine_share = 0.3
        elif shop.periods.size or not shop.charging.linear:
            self.fine_share = 0.1  # A tick can decide on which side of a pause or a period work ends.
        elif self.quick.rounds or self.shop.prices.lateness:
            self.fine_share = 0.03

    def value(self, order: Order) -> float:
        if self.exact.corners:
            return fuzzy_cost(self.shop, *self.exact.corners, order, new_timetable(self.shop))
        return self.typical_value(order) + self.shop.prices.makespan * self.shop.origin

    def prepare(self, best: Order, iterations: float, interrupted: Callable[[], bool]) -> None:
        """Nothing changes from cycle to cycle."""

    def fine(self, hot: bool = False) -> Ranker:
        return self._fine
