"""A request's objective as the search sees it: a judge of orders, and landscapes that rank moves."""

from functools import cached_property

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.kernels import trials
from flowshop.kernels.lanes import LANES
from flowshop.kernels.tabu import Landscape
from flowshop.kernels.timing import fuzzy_cost, new_timetable, nominal_cost
from flowshop.model import Request
from flowshop.objectives import TAIL_SHARE, finishes_in, sampled_value, tardiness, total_penalties
from flowshop.randomness import Stream, generator
from flowshop.search import landscapes
from flowshop.shop import Shop
from flowshop.uncertainty import Sampler

MOST_BLOCKS = 256
MOST_SEARCH_DURATIONS = 20_000_000  # Each thread's heads take as much memory again.
JUDGING_DURATIONS = 1_500_000


class ExactGoal:
    """The nominal penalty, the makespan or the fuzzy penalty."""

    def __init__(self, shop: Shop, makespan: bool = False, fuzzy: tuple[Times, Times] | None = None) -> None:
        self.shop, self._makespan, self._fuzzy = shop, makespan, fuzzy
        self.typical = shop._replace(durations=(sum(fuzzy) + 2 * shop.durations) / 4) if fuzzy else shop
        self._scale = landscapes.choose_scale(self.typical, np.arange(len(shop.due)))
        self._needs_plans = bool(fuzzy or shop.continuous.any())
        self.floor = -np.inf if makespan else 0.0
        # The part of a cycle that is spent on the true objective, after the quick one.
        self.fine_share = (
            0.75 if shop.continuous.any() else 0.4 if fuzzy else 0.0 if self._scale.exact else 0.1
        )

    def value(self, order: Order) -> float:
        shop, table = self.shop, new_timetable(self.shop)
        if self._fuzzy:
            return fuzzy_cost(shop, *self._fuzzy, order, table)
        return nominal_cost(shop, order, table, self._makespan) + self._makespan * shop.origin

    def quick_landscape(self) -> landscapes.Neighbours:
        return landscapes.build_neighbours(self.typical, self._scale, self._makespan)

    def prepare(self, iterations: float) -> None:
        """Nothing depends on the length of the search."""

    def fine_landscape(self) -> Landscape:
        if self._needs_plans:
            return self.plans()
        return landscapes.build_neighbours(self.shop, landscapes.WIDE, self._makespan)

    def plans(self) -> trials.Plans:
        shop = self.shop
        kind = trials.FUZZY if self._fuzzy else trials.MAKESPAN if self._makespan else trials.NOMINAL
        low, high = self._fuzzy or (shop.durations, shop.durations)
        return trials.Plans(shop, new_timetable(shop), low, high, kind, np.arange(len(shop.due)))


class SampledGoal:
    """An objective over scenarios. Orders are found on one set of them and chosen on another."""

    floor = 0.0
    fine_share = 0.8

    def __init__(self, request: Request, shop: Shop, sampler: Sampler) -> None:
        self.shop, self._request, self._sampler = shop, request, sampler
        self.typical = shop._replace(durations=sampler.mean())
        self._listed = np.arange(len(shop.due))
        self._quick_scale = landscapes.choose_scale(self.typical, self._listed)
        runs = int(np.clip(JUDGING_DURATIONS // shop.durations.size, 8, 8192))
        self._judging_runs = sampler.draw(generator(request.search.seed, Stream.JUDGING_RUNS), runs).durations
        self._blocks = np.empty((0,))

    def value(self, order: Order) -> float:
        shop, request = self.shop, self._request
        late = tardiness(shop, finishes_in(shop, self._judging_runs, order))
        deviation = float((shop.weight * late.std(axis=0)).sum())
        return sampled_value(request.objective, request.search.tau, total_penalties(shop, late), deviation)

    def quick_landscape(self) -> landscapes.Neighbours:
        return landscapes.build_neighbours(self.typical, self._quick_scale)

    @cached_property
    def _scale(self) -> landscapes.Scale:
        longest = finishes_in(self.shop, self._judging_runs, self._listed).max(axis=1).argmax()
        return landscapes.choose_scale(self.shop, self._listed, self._judging_runs[longest])

    def prepare(self, iterations: float) -> None:
        """Add scenarios for a search of that length, since a longer one fits its sample more closely."""
        shop, known = self.shop, len(self._blocks)
        most = max(1, min(MOST_BLOCKS, MOST_SEARCH_DURATIONS // (LANES * shop.durations.size)))
        count = int(np.clip(iterations / 20, min(4, most), most))
        if count <= known:
            return
        blocks = landscapes.new_blocks(shop, self._scale, count)
        for index in range(count):
            if index < known:
                blocks[index] = self._blocks[index]
                continue
            rng = generator(self._request.search.seed, Stream.SEARCH_RUNS, index)
            runs = self._sampler.draw(rng, LANES, stratified=True).durations
            blocks[index] = landscapes.pack_block(shop, self._scale, runs)
        self._blocks = blocks

    def fine_landscape(self) -> Landscape:
        objective = self._request.objective
        tau = self._request.search.tau if objective == "expected_penalty_plus_deviation" else 0.0
        tail = TAIL_SHARE if objective == "tail_penalty" else 1.0
        return landscapes.build_scenarios(self.shop, self._scale, self._blocks, tau, tail)


Goal = ExactGoal | SampledGoal
