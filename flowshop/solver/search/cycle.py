"""The cycles of the default search: what one thread does in one, and what the next learns from it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.model import Search
from flowshop.runtime import stopwatch
from flowshop.runtime.threads import Threads
from flowshop.solver.rankers.ranker import Cooling, iteration_seconds
from flowshop.solver.rankers.scenarios import REFINING
from flowshop.solver.search import beam
from flowshop.solver.search.beam_guide import Guide
from flowshop.solver.search.goal import Goal
from flowshop.solver.search.pace import Allowance
from flowshop.solver.search.tabu import Walker
from flowshop.uncertainty.randomness import Stream, generator

POLISHING = Cooling(hot=0.15, cold=0.05, kicking=0.4)  # For the order that the beam has built.
SETTLING = Cooling(hot=0.015, cold=0.003, kicking=0.3)  # For the last walk of a cycle, nearly a descent.
POLISH_SHARE = 0.25  # Of the beam's share of a cycle.
NOTABLE_GAIN = 1e-3  # A cycle that gains less than this share is idle.
STALLED_CYCLES = 2  # After this many idle ones in a row, the search has stalled.
FRESH_START_CHANCE = 0.7  # That a walk then starts from a shuffled order, far from the best one.
# The beam's share of a cycle: at its first try, after it has beaten the tabu search, and after it has lost.
FIRST_BEAM_SHARE, WINNING_BEAM_SHARE, LOSING_BEAM_SHARE = 0.5, 0.65, 0.1


class Tactics(NamedTuple):
    """What the cycles so far have shown to work on this problem."""

    guide: Guide = Guide()
    beam_share: float = 0.0  # The first cycle has no good order to guide a beam.
    stalled: bool = False


class Attempt(NamedTuple):
    order: Order
    value: float
    guide: Guide
    by_beam: float  # The cost that the beam reached under typical durations.
    by_tabu: float  # The same for the tabu search.


class Explorer:
    """One thread's share of the search."""

    def __init__(
        self, goal: Goal, options: Search, rng: np.random.Generator, interrupted: Callable[[], bool]
    ):
        self._goal, self._options, self._rng, self._interrupted = goal, options, rng, interrupted
        self.walker = Walker(goal.shop.unit_count, options.pinned, rng, interrupted)

    def cycle(self, start: Order, tactics: Tactics, allowance: Allowance) -> Attempt:
        """Search under typical durations, by beam and by tabu search, then refine on the true objective."""
        goal, walker, before = self._goal, self.walker, self.walker.iterations
        rough = allowance.part(1 - goal.fine_share, 1 - goal.fine_share)
        guide = tactics.guide.varied(self._rng)
        built, share = start, 0.0
        if tactics.beam_share and beam.applies(goal.quick, rough.deadline - stopwatch.now()):
            share = tactics.beam_share
            built = self._build(start, guide, rough.part(share, share), rough.deadline)
        if tactics.stalled and self._rng.random() < FRESH_START_CHANCE:
            start = start.copy()
            self._rng.shuffle(start[self._options.pinned :])
        cooling = goal.quick.cooling(poor_guide=goal.fine_share > 0.5)
        walked = walker.walk(goal.quick, start, cooling, rough.part(1 - share, 1.0))
        by_beam = goal.typical_value(built) if share else math.inf
        by_tabu = goal.typical_value(walked)
        order = built if by_beam < by_tabu else walked
        if goal.fine_share and not self._interrupted():
            unused = max(1 - (walker.iterations - before) / allowance.iterations, goal.fine_share)
            fine = allowance.part(unused, 1.0)
            order = walker.walk(
                goal.fine(hot=True), order, REFINING, fine.part(goal.hot_share, goal.hot_share)
            )
            order = walker.walk(goal.fine(), order, SETTLING, fine.part(1 - goal.hot_share, 1.0))
        return Attempt(order, goal.value(order), guide, by_beam, by_tabu)

    def _build(self, start: Order, guide: Guide, allowance: Allowance, deadline: float) -> Order:
        """A beam cannot be cut short, so it may run on until `deadline` if its width was misjudged."""
        goal, began = self._goal, stopwatch.now()
        iterations = (1 - POLISH_SHARE) * allowance.iterations
        width = beam.width_for(
            goal.shop, iterations * iteration_seconds(goal.shop), self._options.threads or 1
        )
        built = beam.beam_search(
            goal.sharp_line.landscape(),  # The beam's prices are not made for a blurred line.
            start,
            self._options.pinned,
            guide,
            width,
            lambda: self._interrupted() or stopwatch.now() > deadline,
        )
        self.walker.iterations += iterations
        polish_until = min(stopwatch.now() + POLISH_SHARE * (allowance.deadline - began), deadline)
        polishing = Allowance(POLISH_SHARE * allowance.iterations, polish_until)
        return self.walker.walk(goal.quick, built, POLISHING, polishing)


def _learn(tactics: Tactics, attempts: list[Attempt], stalled: bool) -> Tactics:
    """Give most of the next cycle to the method that won this one, and keep the best guide."""
    if not tactics.beam_share:
        return Tactics(beam_share=FIRST_BEAM_SHARE)
    leader = min(attempts, key=lambda attempt: attempt.by_beam)
    won = leader.by_beam <= min(attempt.by_tabu for attempt in attempts)
    return Tactics(leader.guide, WINNING_BEAM_SHARE if won else LOSING_BEAM_SHARE, stalled)


class Cycles:
    """Cycles towards one goal on every thread, each from the best order so far."""

    def __init__(
        self,
        goal: Goal,
        start: Order,
        options: Search,
        stream: Stream,
        threads: Threads,
        interrupted: Callable[[], bool],
        report: Callable[[], None],
    ) -> None:
        self.best, self.value = start, goal.value(start)
        self.idle = 0  # Cycles in a row.
        self._goal, self._options, self._threads, self._report = goal, options, threads, report
        self._tactics, self._solved = Tactics(), False
        generators = (generator(options.seed, stream, index) for index in range(threads.size))
        self._explorers = [
            Explorer(goal, options, rng, lambda: self._solved or interrupted()) for rng in generators
        ]
        self.walkers = [explorer.walker for explorer in self._explorers]
        for walker in self.walkers:
            walker.best = start  # The progress report may look before its first walk.

    def offer(self, order: Order) -> None:
        if (value := self._goal.value(order)) < self.value:
            self.best, self.value = order, value

    def run(self, allowance: Allowance) -> None:
        def explore(explorer: Explorer) -> Attempt:
            attempt = explorer.cycle(self.best, self._tactics, allowance)
            # Which thread is first depends on the clock, so a repeatable search lets them all finish.
            self._solved |= attempt.value <= self._goal.floor and not self._options.repeatable
            return attempt

        attempts = self._threads.map(explore, self._explorers, self._report)
        winner = min(attempts, key=lambda attempt: attempt.value)
        self.idle = 0 if winner.value < self.value - NOTABLE_GAIN * abs(self.value) else self.idle + 1
        self._tactics = _learn(self._tactics, attempts, stalled=self.idle >= STALLED_CYCLES)
        self.offer(winner.order)
