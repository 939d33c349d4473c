"""Simulating the chosen order, the listed one and the alternatives on the same fresh runs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.model import Search
from flowshop.runtime import stopwatch
from flowshop.runtime.monitor import Monitor
from flowshop.runtime.threads import Threads
from flowshop.solver.analysis.drivers import risk_savings, stage_savings, weather_savings
from flowshop.solver.features import Feature, features_of
from flowshop.solver.kernels.exact.simulation import simulate_with_paths
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.penalties import capped, charged, finishes_in, periods_late, total_penalties
from flowshop.solver.shop import Shop, timing_effort
from flowshop.solver.what_if import WhatIf
from flowshop.uncertainty.randomness import Stream, generator
from flowshop.uncertainty.sampler import Draw, Sampler

BATCH_DURATIONS = 200_000  # Drawn at a time: few enough to stay in cache and to keep deadlines.
WEATHER_BATCH = 256  # Runs at a time with weather, where each takes a step for every day.
KEPT_FINISHES = 10_000_000  # Percentiles per unit come from the first runs that fit.
EFFORT_SECONDS = 8e-9  # A cautious time for one unit of `timing_effort`,
DOUBLING_CREWS = 16  # which is twice as long where a stage chooses among this many crews.
PART_SECONDS = 0.25  # A batch is timed in parts of at most this length, between which it can be interrupted.
DRIVERS_SHARE = 0.15  # Of the time limit. If the drivers of a single run need more, there are none.
STOP_GRACE_SECONDS = 0.4  # The simulation goes on this long after a stop request.


@dataclass
class Tally:
    """Sums over the runs of one order."""

    totals: list[Times]  # Per batch: each run's penalty.
    makespans: list[Times]
    late_sum: Times  # [unit]: the periods that it is charged for.
    late_squares: Times  # [unit]: the squares of their distance from `late_anchor`.
    late_anchor: Times  # [unit]: those of the plan. From 0, a large mean would swamp the variance.
    on_time: Times  # [unit]
    all_on_time: int

    @classmethod
    def of(cls, shop: Shop, finishes: Times, anchor: Times) -> "Tally":
        periods = periods_late(shop, finishes)
        late, punctual = capped(shop, periods), periods == 0
        return cls(
            totals=[total_penalties(shop, late)],
            makespans=[finishes.max(axis=1)],
            late_sum=late.sum(axis=0),
            late_squares=((late - anchor) ** 2).sum(axis=0),
            late_anchor=anchor,
            on_time=punctual.sum(axis=0, dtype=float),
            all_on_time=int(punctual.all(axis=1).sum()),
        )

    def add(self, other: "Tally") -> None:
        self.totals += other.totals
        self.makespans += other.makespans
        self.late_sum += other.late_sum
        self.late_squares += other.late_squares
        self.on_time += other.on_time
        self.all_on_time += other.all_on_time

    def late_deviation(self, runs: int) -> Times:
        return np.sqrt(
            np.maximum(self.late_squares / runs - (self.late_sum / runs - self.late_anchor) ** 2, 0)
        )


@dataclass
class Simulation:
    runs: int
    chosen: Tally
    listed: Tally
    finishes: list[Times]  # Per batch: [run, unit]. This and the next two are for the chosen order.
    critical_runs: Times  # [unit, stage]: in how many runs it is on the critical path.
    savings: Times  # Summed over the runs: the stages, the risks, the weather. Empty without drivers.
    alternatives: list[Tally]

    def add(self, other: "Simulation") -> "Simulation":
        if (self.runs + other.runs) * len(self.critical_runs) <= KEPT_FINISHES:
            self.finishes += other.finishes
        self.runs += other.runs
        self.chosen.add(other.chosen)
        self.listed.add(other.listed)
        self.critical_runs += other.critical_runs
        self.savings += other.savings
        for tally, more in zip(self.alternatives, other.alternatives, strict=True):
            tally.add(more)
        return self


class Simulator:
    """Batches have their own random streams, so figures do not depend on the number of threads."""

    def __init__(self, shop: Shop, sampler: Sampler, search: Search, what_ifs: Sequence[WhatIf] = ()) -> None:
        self._shop, self._sampler, self._seed = shop, sampler, search.seed
        self._listed = np.arange(shop.unit_count)
        self._what_ifs = [(what_if, what_if.applied_to(shop)) for what_if in what_ifs]
        self._committed = bool(features_of(shop) & Feature.COMMITMENTS)
        self._planned: dict[bytes, Times] = {}
        # The size of a batch ignores the length of the clocks' tables: longer ones must draw the same runs.
        most = WEATHER_BATCH if sampler.weather else 4096
        size = shop.durations.size * (1 + len(what_ifs) // 2)
        self._batch_runs = max(1, min(BATCH_DURATIONS // size, most))

        # A run is timed once for each order, and again for each driver. On average a stage's driver
        # repeats half of the stages, and plain stages time all of those at once.
        timing = EFFORT_SECONDS * timing_effort(shop) * (1 + shop.rules["crews"].mean() / DOUBLING_CREWS)
        causes = len(sampler.risks) + len(sampler.weather) + 1 + np.count_nonzero(~shop.rules["plain"]) / 2
        self._with_drivers = sampler.varies and timing * causes <= DRIVERS_SHARE * search.most_seconds
        self._run_seconds = float(timing * (2 + len(what_ifs) + (causes if self._with_drivers else 0)))
        self._part_runs = max(1, int(PART_SECONDS / self._run_seconds))

    def seconds_for(self, runs: int) -> float:
        """An estimate for one thread, from a trial of a few runs."""
        if not self._sampler.varies:
            return 0.0
        if self._run_seconds > PART_SECONDS:  # Even one run would be too long for a trial.
            return self._run_seconds * runs
        trial = max(1, min(runs, self._batch_runs // 4, self._part_runs // 4))
        began = stopwatch.now()
        next(self._parts(self._listed, 0, trial))
        return (stopwatch.now() - began) * runs / trial

    def run(self, order: Order, runs: int, deadline: float, threads: Threads, monitor: Monitor) -> Simulation:
        """Simulate up to `runs` runs, and at least one whatever the deadline."""
        if not self._sampler.varies:
            return next(self._parts(order, 0, 1))
        batches, group = math.ceil(runs / self._batch_runs), 8 * threads.size
        whole: list[Simulation] = []

        def is_over() -> bool:
            return stopwatch.now() > min(deadline, monitor.stopped_at + STOP_GRACE_SECONDS)

        def batch(index: int) -> list[Simulation]:
            if index and is_over():
                return []
            parts = self._parts(order, index, min(self._batch_runs, runs - index * self._batch_runs))
            done = next(parts)
            while not is_over() and (part := next(parts, None)):
                done.add(part)
            return [done]

        def report() -> None:
            monitor.advance(whole[0].runs / runs if whole else 0.0)

        # In groups, because memory would not hold every batch's tallies at once.
        for first in range(0, batches, group):
            done = threads.map(batch, range(first, min(first + group, batches)), report)
            whole = [reduce(Simulation.add, chain(whole, *done))]
            report()
            if is_over():
                break
        return whole[0]

    def _parts(self, order: Order, batch: int, runs: int) -> Iterator[Simulation]:
        draw = self._sampler.draw(generator(self._seed, Stream.REPORTED_RUNS, batch), runs)
        for first in range(0, runs, self._part_runs):
            yield self._simulate(order, draw.part(slice(first, first + self._part_runs)))

    def _simulate(self, order: Order, draw: Draw) -> Simulation:
        shop, sampler, runs = self._shop, self._sampler, len(draw.durations)
        as_planned = np.zeros(runs, bool)
        if self._committed:  # Only then is a plan's critical path found differently from a run's.
            as_planned = (draw.durations == shop.durations).all(axis=(1, 2)) & (not sampler.weather)
        finishes, critical_runs = np.empty((runs, len(order))), np.zeros(shop.durations.shape)
        simulate_with_paths(
            shop, draw.durations, draw.skies, as_planned, order, new_timetable(shop), finishes, critical_runs
        )
        chosen = Tally.of(shop, finishes, self._planned_lateness(order))
        listed = Tally.of(
            shop,
            finishes_in(shop, draw.durations, self._listed, draw.skies),
            self._planned_lateness(self._listed),
        )
        savings = np.zeros(0)
        if self._with_drivers:
            by_risk = risk_savings(shop, sampler, draw, order, chosen.totals[0])
            by_weather = weather_savings(shop, draw, order, chosen.totals[0])
            savings = np.concatenate(
                [stage_savings(shop, draw.durations, order, draw.skies), by_risk, by_weather]
            )
        alternatives = [
            Tally.of(
                own,
                finishes_in(own, draw.durations * what_if.factors, what_if.or_else(order), draw.skies),
                chosen.late_anchor,
            )
            for what_if, own in self._what_ifs
        ]
        return Simulation(runs, chosen, listed, [finishes], critical_runs, savings, alternatives)

    def _planned_lateness(self, order: Order) -> Times:
        shop, key = self._shop, order.tobytes()
        if key not in self._planned:
            self._planned[key] = charged(shop, finishes_in(shop, shop.durations[None], order))[0]
        return self._planned[key]
