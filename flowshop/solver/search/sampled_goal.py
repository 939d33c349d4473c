"""An objective over scenarios, and the choice of a request's goal."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from flowshop.arrays import Order
from flowshop.model import SAMPLED, Request
from flowshop.solver.kernels.exact.schedule import nominal_cost
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.kernels.lanes import LANES
from flowshop.solver.kernels.rankers.chain import Chain
from flowshop.solver.kernels.rankers.heads import Neighbours
from flowshop.solver.kernels.rankers.lists import Lists
from flowshop.solver.kernels.tabu import Landscape
from flowshop.solver.penalties import (
    TAIL_SHARE,
    charged,
    finishes_in,
    sampled_value,
    tardiness,
    total_penalties,
)
from flowshop.solver.search import landscapes
from flowshop.solver.search.blur import BlurredLine
from flowshop.solver.search.goal import HOT_SHARE, ExactGoal, Goal, incurred
from flowshop.solver.search.lines import goes_in_line
from flowshop.solver.search.stage_tables import new_dry_maps, pack_dry_maps
from flowshop.solver.search.tabu import iteration_seconds
from flowshop.solver.search.ticks import Scale, choose_scale
from flowshop.solver.settled_weather import in_fair_weather
from flowshop.solver.shop import Shop, has_commitments, timing_effort
from flowshop.uncertainty.randomness import Stream, generator
from flowshop.uncertainty.sampler import Draw, Sampler

MOST_BLOCKS = 256
MOST_SEARCH_DURATIONS = 60_000_000  # For the scenarios and, as much again, each thread's heads.
FIRST_JUDGING_DURATIONS, MOST_JUDGING_DURATIONS = 1_000_000, 8_000_000
FIRST_DRAWS_SECONDS = 8e-6  # Per operation: a cycle shorter than this would mostly go to drawing.
NEGLIGIBLE_SECONDS = 0.01
ROUGH_PART = 10
TIE_BREAK = 1e-3


def _stretch_for(value: float, cost: Callable[[float], float], least: float) -> float:
    low, high = least, 2.0
    for _ in range(9):
        middle = (low + high) / 2
        low, high = (middle, high) if cost(middle) < value else (low, middle)
    # At the brink of no penalty there would be nothing to improve, so ask for a wider margin.
    return high if cost(low) > 0 else 1.02 * high


class SampledGoal(Goal):
    """An objective over scenarios. Orders are found on one set of them and chosen on another."""

    def __init__(self, request: Request, shop: Shop, sampler: Sampler, fixed: Order) -> None:
        self._request, self._sampler, self._mean = request, sampler, sampler.mean()
        super().__init__(shop, self._mean, False, fixed)
        self._judging_rng = generator(request.search.seed, Stream.JUDGING_RUNS)
        runs = int(np.clip(FIRST_JUDGING_DURATIONS // timing_effort(shop), 8, 8192))
        self._judging_runs, _, self._judging_skies = sampler.draw(self._judging_rng, runs)
        self._values: dict[bytes, float] = {}
        self._blurred: BlurredLine | None = None
        self._blocks = self._dry_maps = np.empty((0,))
        typical_cost = float(shop.weight.mean() * self._mean.mean()) * shop.charging.rate
        self.blurs = goes_in_line(shop) and not has_commitments(shop) and self._scale.narrow
        self.floor = incurred(shop) + 1e-6 * TIE_BREAK * typical_cost

    def value(self, order: Order) -> float:
        if (key := order.tobytes()) not in self._values:
            self._values[key] = self._judged(order)
        return self._values[key]

    def quick_landscape(self) -> Neighbours | Lists | Chain:
        return self._blurred.landscape() if self._blurred else super().quick_landscape()

    def typical_value(self, order: Order) -> float:
        return self._blurred.penalty(order) if self._blurred else super().typical_value(order)

    def _judged(self, order: Order) -> float:
        """The objective on the judging runs, and a trace more for each unit that comes near its due date.

        The trace tells apart orders that are never late in this sample, but not equally safe.
        """
        shop, request = self.shop, self._request
        finishes = finishes_in(shop, self._judging_runs, order, self._judging_skies)
        late, spread = charged(shop, finishes), np.maximum(finishes.std(axis=0), 1e-100)
        margin = np.clip((shop.due - finishes.mean(axis=0)) / spread, 0, 30)
        nearness = float((shop.weight * spread * np.exp(-(margin**2) / 2)).sum()) * shop.charging.rate
        deviation = float((shop.weight * late.std(axis=0)).sum())
        totals = total_penalties(shop, late)
        value = sampled_value(request.objective, request.search.tau, totals, deviation) + TIE_BREAK * nearness
        if shop.charging.tie:
            value += shop.charging.tie * float(tardiness(shop, finishes).mean(axis=0).sum())
        return value

    def prepare(self, best: Order, iterations: float, interrupted: Callable[[], bool]) -> None:
        self._calibrate(best)
        share = self._share_out(iterations / len(best))
        seconds = max(iterations * iteration_seconds(*self._mean.shape), NEGLIGIBLE_SECONDS)
        affordable = seconds > FIRST_DRAWS_SECONDS * self._mean.size
        self.fine_share = share if affordable else 0.0
        if self.fine_share:
            # A longer search fits its sample more closely, and so needs a larger one; as does a tail.
            scarcity = 3 if self._request.objective == "tail_penalty" else 1
            self._add_blocks(
                int(scarcity * ((6 if self.blurs else 2) + iterations / (3 * len(best)))), interrupted
            )
            self._add_judging_runs(2 * LANES * len(self._blocks), interrupted)

    def fine_landscape(self, rough: bool = False) -> Landscape:
        """A `rough` one has few scenarios, for a hot walk: each accepted move runs all of them."""
        objective = self._request.objective
        blocks = self._blocks[: 2 + len(self._blocks) // ROUGH_PART] if rough else self._blocks
        tau = self._request.search.tau if objective == "expected_penalty_plus_deviation" else 0.0
        tail = TAIL_SHARE if objective == "tail_penalty" else 1.0
        return landscapes.build_scenarios(self.shop, self._scale, blocks, tau, tail, self._dry_maps)

    def _calibrate(self, best: Order) -> None:
        """Stretch the mean durations until `best` costs what it does under uncertainty."""
        shop, value, table = self._usual, self.value(best), new_timetable(self.shop)

        def sharp_cost(stretch: float) -> float:
            return nominal_cost(shop._replace(durations=self._mean * stretch), best, table, False)

        self._set_typical(self._mean * _stretch_for(value, sharp_cost, least=1.0))
        if self.blurs:
            line = BlurredLine(shop._replace(durations=self._mean), self._scale, self._judging_runs, best)
            line.stretch, self._blurred = _stretch_for(value, partial(line.penalty, best), least=0.9), line

    def _share_out(self, length: float) -> float:
        """The scenarios' share of a cycle with that many iterations for each unit.

        They are slow, and pay only once the rough shape of the order has settled. Off a line that shape is
        harder to find: who passes whom, and which units to give up.
        """
        if not self.blurs:
            share = (0.85 if goes_in_line(self.shop) else 0.5) * length / (length + 1)
            return share if share > 0.15 else 0.0
        # A short descent mends most of what the blur gets wrong. Only a long cycle gains from more.
        hot = 0.55 * length / (length + 40)
        self.hot_share = HOT_SHARE * hot / (hot + 0.15)
        return hot + 0.15 if length > 0.4 else 0.0

    @cached_property
    def _scale(self) -> Scale:
        runs, skies = self._judging_runs, self._judging_skies
        longest = finishes_in(self.shop, runs, self._listed, skies).max(axis=1).argmax()
        return choose_scale(self.shop, self._listed, runs[longest], skies[longest])

    def _add_blocks(self, count: int, interrupted: Callable[[], bool]) -> None:
        shop, search, known = self.shop, self._request.search, len(self._blocks)
        room = MOST_SEARCH_DURATIONS // (1 + (search.threads or 1)) // (1 if self._scale.narrow else 4)
        size = LANES * shop.durations.size + new_dry_maps(shop, self._scale, 1).size
        count = max(1, min(count, MOST_BLOCKS, room // size))
        if count <= known:
            return
        blocks, dry_maps = (
            landscapes.new_blocks(shop, self._scale, count),
            new_dry_maps(shop, self._scale, count),
        )
        if known:
            blocks[:known], dry_maps[:known] = self._blocks, self._dry_maps
        for index in range(known, count):
            runs = self._sampler.draw(
                generator(search.seed, Stream.SEARCH_RUNS, index), LANES, stratified=True
            )
            blocks[index] = landscapes.pack_block(shop, self._scale, runs.durations)
            pack_dry_maps(shop, self._scale, runs.skies, dry_maps[index])
            self._blocks, self._dry_maps = blocks[: index + 1], dry_maps[: index + 1]
            if interrupted():
                return

    def _add_judging_runs(self, runs: int, interrupted: Callable[[], bool]) -> None:
        parts, at_once = (
            [Draw(self._judging_runs, [], self._judging_skies)],
            max(1, FIRST_JUDGING_DURATIONS // 2 // self._mean.size),
        )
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
    fuzzy = sampler.fuzzy if request.objective == "fuzzy_penalty" else None
    return ExactGoal(in_fair_weather(shop), fixed, request.objective == "makespan", fuzzy)
