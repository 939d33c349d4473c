"""A request's objective as the search sees it: a judge of orders, and landscapes that rank moves.

Each goal has a quick landscape, with one typical duration for each operation, and a fine one for the
true objective, on which the last `fine_share` of a cycle is spent.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver.kernels.exact import landscape as exact
from flowshop.solver.kernels.exact.schedule import fuzzy_cost, nominal_cost
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.kernels.rankers.chain import Chain
from flowshop.solver.kernels.rankers.heads import Neighbours
from flowshop.solver.kernels.rankers.lists import Lists
from flowshop.solver.kernels.tabu import Landscape
from flowshop.solver.search import chains, landscapes
from flowshop.solver.search.lines import goes_in_line
from flowshop.solver.search.stand_ins import as_line
from flowshop.solver.search.ticks import WIDE, choose_scale
from flowshop.solver.settled_weather import in_usual_weather
from flowshop.solver.shop import Shop

HOT_SHARE = 0.75
TRACE = 1e-9  # Of the mean weight.


def needs_plans(shop: Shop) -> bool:
    """Whether the quick landscape leaves out a commitment, so that only exact timing can price a move."""
    return bool(shop.continuous.any() or (shop.no_wait and not goes_in_line(shop)))


def _with_tie(shop: Shop) -> Shop:
    """Where lateness can be free, let the order with less of it cost a trace less."""
    dated = np.isfinite(shop.due)
    if not (shop.charging.whole or np.isfinite(shop.terms["cap"]).any() or (shop.weight[dated] == 0).any()):
        return shop
    return shop._replace(
        charging=shop.charging._replace(tie=TRACE * float(shop.weight.mean()) * shop.charging.rate)
    )


def incurred(shop: Shop) -> float:
    """The penalties of finished units, with room for another order of adding them up."""
    finished = np.flatnonzero((shop.last_stage < 0) & (shop.terms["reported"] >= 0))
    return (
        nominal_cost(_with_tie(shop), finished, new_timetable(shop), False) * (1 + 1e-12)
        if finished.size
        else 0.0
    )


class Goal(ABC):
    floor = 0.0  # No order has a lower value.
    blurs = False  # Whether the quick landscape stands in for uncertainty by rounded corners.
    fine_share = 0.0
    hot_share = HOT_SHARE  # Of the fine share.

    def __init__(self, shop: Shop, typical: Times, makespan: bool, fixed: Order) -> None:
        """The `fixed` units stand first in every order."""
        self.shop, self._makespan, self._fixed = _with_tie(shop), makespan, fixed
        self._listed, self._usual = np.arange(len(shop.due)), in_usual_weather(self.shop)
        self._set_typical(typical)
        self._chained = chains.is_chain(self._typical, fixed)

    def _set_typical(self, durations: Times) -> None:
        self._typical = self._usual._replace(durations=durations)
        self._quick_scale = choose_scale(self._typical, self._listed)
        self._delays: tuple[Times, Times] | None = None

    @abstractmethod
    def value(self, order: Order) -> float:
        """Lower is better."""

    @abstractmethod
    def prepare(self, best: Order, iterations: float, interrupted: Callable[[], bool]) -> None:
        """Get ready for a cycle of that length."""

    @abstractmethod
    def fine_landscape(self, rough: bool = False) -> Landscape:
        """A `rough` one is for a hot walk."""

    def quick_landscape(self) -> Neighbours | Lists | Chain:
        if self._chained:
            # Threads share the delays.
            self._delays = self._delays or chains.delays_of(self._typical, self._fixed)
            return chains.build_chain(self._typical, self._fixed, self._delays, self._makespan)
        if goes_in_line(self.shop):
            return self.neighbours()
        return landscapes.build_lists(self._typical, self._quick_scale, self._makespan)

    def neighbours(self) -> Neighbours:
        """For a line only."""
        return landscapes.build_neighbours(self._typical, self._quick_scale, self._makespan)

    def on_a_line(self) -> "ExactGoal":
        """A rough likeness with one crew a stage."""
        return ExactGoal(as_line(self._typical), self._fixed, self._makespan)

    def typical_value(self, order: Order) -> float:
        return nominal_cost(self._typical, order, new_timetable(self.shop), self._makespan)


class ExactGoal(Goal):
    """The nominal penalty, the makespan or the fuzzy penalty."""

    def __init__(
        self, shop: Shop, fixed: Order, makespan: bool = False, fuzzy: tuple[Times, Times] | None = None
    ) -> None:
        typical = (fuzzy[0] + 2 * shop.durations + fuzzy[1]) / 4 if fuzzy else shop.durations
        super().__init__(shop, typical, makespan, fixed)
        self._fuzzy = fuzzy
        self.floor = -np.inf if makespan else incurred(shop)
        self.needs_plans = needs_plans(shop) and not self._chained
        if self.needs_plans or fuzzy:
            self.fine_share = 0.8 if self.needs_plans else 0.3
        elif shop.periods.size or not shop.charging.linear:
            self.fine_share = 0.1  # A tick can decide on which side of a pause or a period work ends.
        elif not (self._quick_scale.exact or self._chained) or self.shop.charging.tie:
            self.fine_share = 0.03

    def value(self, order: Order) -> float:
        if self._fuzzy:
            return fuzzy_cost(self.shop, *self._fuzzy, order, new_timetable(self.shop))
        return self.typical_value(order) + self._makespan * self.shop.origin

    def prepare(self, best: Order, iterations: float, interrupted: Callable[[], bool]) -> None:
        """Nothing changes from cycle to cycle."""

    def fine_landscape(self, rough: bool = False) -> Landscape:
        if self._fuzzy or self.shop.continuous.any() or not goes_in_line(self.shop):
            return self.plans()
        return landscapes.build_neighbours(self.shop, WIDE, self._makespan)

    def plans(self, first: Order | None = None) -> exact.Plans:
        shop = self.shop
        kind = exact.FUZZY if self._fuzzy else exact.MAKESPAN if self._makespan else exact.NOMINAL
        low, high = self._fuzzy or (shop.durations, shop.durations)
        return exact.Plans(
            shop, new_timetable(shop), low, high, kind, (self._listed if first is None else first).copy()
        )
