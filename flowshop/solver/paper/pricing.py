"""What orders and moves cost under the criteria of the published algorithm."""

from collections.abc import Callable

import numpy as np

from flowshop.arrays import Flags, Order, Times
from flowshop.model import Request
from flowshop.solver.features import Feature, features_of
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.paper import kernels
from flowshop.solver.paper.kernels import ERLANG, FUZZY, MAKESPAN, NOMINAL, NORMAL, Criterion
from flowshop.solver.shop import PENALTY, Prices, Shop
from flowshop.uncertainty.distributions import corners

UPDATES_PER_CALL = 20_000_000  # Some tens of milliseconds.
CLOSED_FORM_UPDATES = {NORMAL: 200, ERLANG: 1000}  # What one unit's closed form can cost, in updates.
KNOWN_SLOTS = 1024  # Remembered Erlang values for each unit; a power of two.
# What the short cut supports that times a move only from its first position on.
STEPWISE = Feature.RELEASES | Feature.SKIPPED_WORK | Feature.MAKESPAN_COST


class Interrupted(Exception):
    """The time is up, or the caller has asked to stop."""


def nominal_criterion(shop: Shop) -> Criterion:
    stepwise = features_of(shop) in STEPWISE
    return Criterion(NOMINAL, np.array([shop.durations]), np.ones(1), 0.0, 0.0, 0.0, stepwise)


def criterion_of(request: Request, shop: Shop) -> Criterion:
    nominal, search, model = nominal_criterion(shop), request.search, request.uncertainty
    if request.objective == "makespan":
        return nominal._replace(form=MAKESPAN)
    if request.objective == "fuzzy_penalty":
        low, high = corners(request, shop.durations)
        layers = np.array([low, shop.durations, high])
        return nominal._replace(form=FUZZY, layers=layers, shares=np.array([0.25, 0.5, 0.25]))
    if request.objective == "nominal_penalty":
        return nominal
    return nominal._replace(
        form={"normal": NORMAL, "erlang": ERLANG}[model.model],
        shares=np.array([search.mean_factor], float),
        spread_factor=float(model.cv if search.spread_factor is None else search.spread_factor),
        rate=float(model.rate),
        tau=float(search.tau if request.objective == "expected_penalty_plus_deviation" else 0),
    )


def _new_trail(shop: Shop, by: Criterion) -> kernels.Trail:
    units, stages = shop.durations.shape
    free, cost = np.zeros((units + 1, len(by.layers), stages)), np.zeros(units + 1)
    free[0] = shop.available
    if by.form == MAKESPAN:
        cost[0] = shop.release.min()
    return kernels.Trail(free, np.zeros((units + 1, stages)), cost, np.zeros(units), np.zeros(units))


class Pricer:
    """Holds a current order and prices moves from it, asking `interrupted` between kernel calls."""

    def __init__(self, shop: Shop, by: Criterion, interrupted: Callable[[], bool]) -> None:
        units, stages = shop.durations.shape
        self.shop, self.makespan, self._interrupted = shop, by.form == MAKESPAN, interrupted
        self._work = kernels.Workspace(
            current=_new_trail(shop, by),
            trial=_new_trail(shop, by),
            floor=np.zeros(units + 1),
            slope=np.zeros((units + 1, len(by.layers), stages)),
            known=np.full((units, KNOWN_SLOTS if by.form == ERLANG else 0, 2), np.nan),
        )
        priced = shop._replace(prices=Prices(makespan=1.0) if self.makespan else PENALTY)
        self._context = (priced, by, self._work, new_timetable(shop))
        updates = (stages + 10) * (len(by.layers) + 2 * (not by.stepwise)) + CLOSED_FORM_UPDATES.get(
            by.form, 0
        )
        self._batch = max(1, UPDATES_PER_CALL // (units * updates))

    def adopt(self, order: Order, first: int = 0) -> float:
        """Make `order` the current one and return its cost. It is unchanged before position `first`."""
        return kernels.adopt(*self._context, order, first)

    def late(self) -> Flags:
        """By position in the current order. Any unit can shorten a makespan."""
        return (self._work.current.tardiness > 0) | self.makespan

    def swaps(self, order: Order, pairs: Order, limits: Times, cost: float) -> Times:
        """Infinite for a swap that reaches its limit, or beats neither `cost` nor the swaps before it."""
        return self._price(order, pairs, limits, cost)

    def best_place(self, order: Order, pinned: int) -> int:
        """Where the last unit, which the current order lacks, costs least; the earliest such place."""
        moves = np.full((len(order) - pinned, 2), -1)
        moves[:, 0] = np.arange(pinned, len(order))
        return pinned + int(self._price(order, moves, np.full(len(moves), np.inf), -np.inf).argmin())

    def _price(self, order: Order, moves: Order, limits: Times, enough: float) -> Times:
        costs, best = np.empty(len(moves)), np.inf
        for begin in range(0, len(moves), self._batch):
            if self._interrupted():
                raise Interrupted
            part = slice(begin, begin + self._batch)
            best = kernels.price_moves(
                *self._context, order, moves[part], limits[part], costs[part], enough, best
            )
        return costs
