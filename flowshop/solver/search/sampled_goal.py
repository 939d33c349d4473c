"""An objective over scenarios, and the choice of a request's goal."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from flowshop.arrays import LANES, Order
from flowshop.model import SAMPLED, Request
from flowshop.solver import rankers
from flowshop.solver.kernels.exact.schedule import nominal_cost
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.penalties import TAIL_SHARE, charged, finishes_in, sampled_value
from flowshop.solver.rankers import LineRanker, SampledRanker
from flowshop.solver.rankers.blurred_line import BlurredLine
from flowshop.solver.rankers.ranker import iteration_seconds
from flowshop.solver.rankers.ticks import choose_scale
from flowshop.solver.search.goal import HOT_SHARE, ExactGoal, Goal
from flowshop.solver.settled_weather import in_fair_weather
from flowshop.solver.shop import MAKESPAN, Shop, timing_effort
from flowshop.solver.stand_ins import without_commitments
from flowshop.uncertainty.randomness import Stream, generator
from flowshop.uncertainty.sampler import Draw, Sampler

FIRST_JUDGING_DURATIONS, MOST_JUDGING_DURATIONS = 1_000_000, 8_000_000
FIRST_DRAWS_SECONDS = 8e-6  # Per operation: a cycle shorter than this would mostly go to drawing.
NEGLIGIBLE_SECONDS = 0.01
NEARNESS_PRICE = 1e-3
REMEMBERED_VALUES = 64  # The search asks again and again about a few recent orders.


def _stretch_for(value: float, cost: Callable[[float], float], least: float) -> float:
    """The factor on the durations at which `cost` reaches `value`."""
    low, high = least, 2.0
    for _ in range(9):
        middle = (low + high) / 2
        low, high = (middle, high) if cost(middle) < value else (low, middle)
    # At the brink of no penalty there would be nothing to improve, so ask for a wider margin.
    return high if cost(low) > 0 else 1.02 * high


class SampledGoal(Goal):
    """An objective over scenarios. Orders are found on one set of them and judged on another."""

    def __init__(self, request: Request, shop: Shop, sampler: Sampler, fixed: Order) -> None:
        self._request, self._sampler, self._mean = request, sampler, sampler.mean()
        super().__init__(shop, self._mean, fixed)
        self._judging_rng = generator(request.search.seed, Stream.JUDGING_RUNS)
        runs = int(np.clip(FIRST_JUDGING_DURATIONS // timing_effort(shop), 8, 8192))
        self._judging_runs, _, self._judging_skies = sampler.draw(self._judging_rng, runs)
        self._values: dict[bytes, float] = {}
        typical_cost = float(shop.weight.mean() * self._mean.mean()) * shop.charging.rate
        self.floor += 1e-6 * NEARNESS_PRICE * typical_cost

    @cached_property
    def blurs(self) -> bool:
        return BlurredLine.accepts(self.shop) and self._scenarios.scale.narrow

    def value(self, order: Order) -> float:
        if (value := self._values.get(key := order.tobytes())) is None:
            if len(self._values) >= REMEMBERED_VALUES:
                self._values.clear()
            value = self._values[key] = self._judged(order)
        return value

    def typical_value(self, order: Order) -> float:
        return (
            self.quick.penalty(order) if isinstance(self.quick, BlurredLine) else super().typical_value(order)
        )

    def _judged(self, order: Order) -> float:
        """The objective on the judging runs, and a little more for each unit that comes near its due date.

        That little tells apart orders that are never late in this sample, but not equally safe.
        """
        shop, objective = self.shop, self._request.objective
        costs, deviation = np.empty(len(self._judging_runs)), 0.0
        finishes = finishes_in(shop, self._judging_runs, order, self._judging_skies, costs)
        if objective == "expected_penalty_plus_deviation":
            deviation = float((shop.weight * charged(shop, finishes).std(axis=0)).sum())
        spread = np.maximum(finishes.std(axis=0), 1e-100)
        margin = np.clip((shop.due - finishes.mean(axis=0)) / spread, 0, 30)
        nearness = float((shop.weight * spread * np.exp(-(margin**2) / 2)).sum()) * shop.charging.rate
        return (
            sampled_value(objective, self._request.search.tau, costs, deviation) + NEARNESS_PRICE * nearness
        )

    def prepare(self, best: Order, iterations: float, interrupted: Callable[[], bool]) -> None:
        self._calibrate(best)
        share = self._share_out(iterations / len(best))
        seconds = max(iterations * iteration_seconds(self.shop), NEGLIGIBLE_SECONDS)
        self.fine_share = share if seconds > FIRST_DRAWS_SECONDS * self._mean.size else 0.0
        if not self.fine_share:
            return
        # A longer search fits its sample more closely, and so needs a larger one; as does a tail.
        scarcity = 3 if self._request.objective == "tail_penalty" else 1
        blocks = int(scarcity * ((6 if self.blurs else 2) + iterations / (3 * len(best))))
        self._scenarios.add_blocks(blocks, self._draw_block, self._request.search.threads or 1, interrupted)
        self._add_judging_runs(2 * LANES * self._scenarios.block_count, interrupted)

    def fine(self, hot: bool = False) -> SampledRanker:
        """A hot walk gets about a tenth of the scenarios, since each move that it makes runs all of them."""
        scenarios = self._scenarios
        return scenarios.first_blocks(2 + scenarios.block_count // 10) if hot else scenarios

    def _calibrate(self, best: Order) -> None:
        """Stretch the mean durations until `best` costs what it does under uncertainty."""
        shop, value, table = self._in_usual_weather, self.value(best), new_timetable(self.shop)

        def sharp_cost(stretch: float) -> float:
            return nominal_cost(shop._replace(durations=self._mean * stretch), best, table)

        self._set_typical(self._mean * _stretch_for(value, sharp_cost, least=1.0))
        if self.blurs:
            line = BlurredLine(
                shop._replace(durations=self._mean), self._scenarios.scale, self._judging_runs, best
            )
            self.quick = line.stretched(
                _stretch_for(value, lambda by: line.stretched(by).penalty(best), least=0.9)
            )

    def _share_out(self, length: float) -> float:
        """The scenarios' share of a cycle with that many iterations for each unit.

        They are slow, and pay only once the rough shape of the order has settled. Off a line that shape is
        harder to find: who passes whom, and which units to give up.
        """
        if not self.blurs:
            share = (
                (0.85 if LineRanker.accepts(without_commitments(self.shop)) else 0.5) * length / (length + 1)
            )
            return share if share > 0.15 else 0.0
        # A short descent mends most of what the blur gets wrong. Only a long cycle gains from more.
        hot = 0.55 * length / (length + 40)
        self.hot_share = HOT_SHARE * hot / (hot + 0.15)
        return hot + 0.15 if length > 0.4 else 0.0

    @cached_property
    def _scenarios(self) -> SampledRanker:
        """Its ticks must hold the longest judging run. Finding that takes time, so it is made on demand."""
        shop, runs, skies = self.shop, self._judging_runs, self._judging_skies
        listed, objective = np.arange(shop.unit_count), self._request.objective
        longest = finishes_in(shop, runs, listed, skies).max(axis=1).argmax()
        return rankers.for_scenarios(shop, self._fixed)(
            shop,
            choose_scale(shop, listed, runs[longest], skies[longest]),
            tau=self._request.search.tau if objective == "expected_penalty_plus_deviation" else 0.0,
            tail=TAIL_SHARE if objective == "tail_penalty" else 1.0,
        )

    def _draw_block(self, block: int) -> Draw:
        rng = generator(self._request.search.seed, Stream.SEARCH_RUNS, block)
        return self._sampler.draw(rng, LANES, stratified=True)

    def _add_judging_runs(self, runs: int, interrupted: Callable[[], bool]) -> None:
        parts = [Draw(self._judging_runs, [], self._judging_skies)]
        at_once = max(1, FIRST_JUDGING_DURATIONS // 2 // self._mean.size)
        missing = min(runs, MOST_JUDGING_DURATIONS // timing_effort(self.shop)) - len(self._judging_runs)
        while missing > 0 and not interrupted():
            parts.append(self._sampler.draw(self._judging_rng, min(missing, at_once)))
            missing -= at_once
        if len(parts) > 1:
            self._values.clear()
            self._judging_runs = np.concatenate([part.durations for part in parts])
            self._judging_skies = np.concatenate([part.skies for part in parts])


def choose_goal(request: Request, shop: Shop, sampler: Sampler, fixed: Order) -> Goal:
    if request.objective in SAMPLED and sampler.varies:
        return SampledGoal(request, shop, sampler, fixed)
    if request.objective == "makespan":
        shop = shop._replace(prices=MAKESPAN)
    corners = sampler.fuzzy if request.objective == "fuzzy_penalty" else None
    return ExactGoal(in_fair_weather(shop), fixed, corners)
