"""One cycle of the default search on one thread."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.model import Search
from flowshop.runtime import stopwatch
from flowshop.solver.kernels.rankers.chain import Chain
from flowshop.solver.kernels.rankers.heads import Neighbours
from flowshop.solver.kernels.rankers.lists import Lists
from flowshop.solver.search import beam
from flowshop.solver.search.beam_guide import Guide
from flowshop.solver.search.goal import Goal
from flowshop.solver.search.pace import Allowance
from flowshop.solver.search.tabu import Cooling, Walker, iteration_seconds

RESHAPE = Cooling(0.6, 0.1, kicking=0.4)
LOOSEN = Cooling(0.3, 0.1, kicking=0.4)  # Where typical durations are a poor guide, keep more of the start.
SMOOTH = Cooling(0.45, 0.12, kicking=0.05)  # On a blurred line, kicks find little.
POLISH = Cooling(0.15, 0.05, kicking=0.4)
CHURN = Cooling(0.9, 0.3, kicking=0.25)  # The best of 32 unrelated moves is seldom much worse.
RECONSIDER = Cooling(0.85, 0.3, kicking=0.6)  # With caps: it takes a kick to give up other units.
REGROUP = Cooling(0.2, 0.02, kicking=0.4)  # Most blocks fit nowhere else, so few moves pass.
RELINK, RELINK_FOR_MAKESPAN = Cooling(0.2, 0.01, kicking=0.4), Cooling(0.03, 0.003, kicking=0.2)
# Single random moves pass more rarely than the best of a window.
REFINE, SETTLE = Cooling(0.1, 0.015, kicking=0.05), Cooling(0.015, 0.003, kicking=0.3)
FRESH_SHARE = 0.7
POLISH_SHARE = 0.25  # Of the beam's share.
FIRST_BEAM_SHARE, WINNING_BEAM_SHARE, LOSING_BEAM_SHARE = 0.5, 0.65, 0.1


class Tactics(NamedTuple):
    """What the cycles so far have shown to work on this problem."""

    guide: Guide = Guide()
    beam_share: float = 0.0  # The first cycle has no good order to guide a beam.
    stalled: bool = False  # Then the tabu search starts afresh, to find other valleys than the best order's.


class Attempt(NamedTuple):
    order: Order
    value: float
    guide: Guide
    by_beam: float  # The costs that the two methods reached under typical durations.
    by_tabu: float


class Explorer:
    def __init__(
        self, goal: Goal, options: Search, rng: np.random.Generator, interrupted: Callable[[], bool]
    ):
        self._goal, self._options, self._rng, self._interrupted = goal, options, rng, interrupted
        self.walker = Walker(len(goal.shop.due), options.pinned, rng, interrupted)

    def cycle(self, start: Order, tactics: Tactics, allowance: Allowance) -> Attempt:
        """Search under typical durations, by beam and by tabu search, then refine on the true objective."""
        goal, walker, before = self._goal, self.walker, self.walker.iterations
        rough = allowance.part(1 - goal.fine_share, 1 - goal.fine_share)
        land, guide = goal.quick_landscape(), tactics.guide.varied(self._rng)
        built, share = start, 0.0
        if isinstance(land, Neighbours) and beam.suits(land, rough.deadline - stopwatch.now()):
            share = tactics.beam_share
            if share:
                built = self._build(land, start, guide, rough.part(share, share), rough.deadline)
        if tactics.stalled and self._rng.random() < FRESH_SHARE:
            start = start.copy()
            self._rng.shuffle(start[self._options.pinned :])
        walked = walker.walk(land, start, _cooling(goal, land), rough.part(1 - share, 1.0))
        by_beam, by_tabu = goal.typical_value(built) if share else math.inf, goal.typical_value(walked)
        order = built if by_beam < by_tabu else walked
        if goal.fine_share and not self._interrupted():
            unused = max(1 - (walker.iterations - before) / allowance.iterations, goal.fine_share)
            fine = allowance.part(unused, 1.0)
            hot = fine.part(goal.hot_share, goal.hot_share)
            order = walker.walk(goal.fine_landscape(rough=True), order, REFINE, hot)
            order = walker.walk(goal.fine_landscape(), order, SETTLE, fine.part(1 - goal.hot_share, 1.0))
        return Attempt(order, goal.value(order), guide, by_beam, by_tabu)

    def _build(
        self, land: Neighbours, start: Order, guide: Guide, allowance: Allowance, deadline: float
    ) -> Order:
        """A beam cannot be cut short, so it may run on until `deadline` if its width was misjudged."""
        began, iterations = stopwatch.now(), (1 - POLISH_SHARE) * allowance.iterations
        seconds = iterations * iteration_seconds(*land.grid.durations.shape)
        width = beam.width_for(land, seconds, self._options.threads or 1)
        built = beam.beam_search(
            self._goal.neighbours() if land.grid.blur else land,  # Its prices suit sharp corners.
            start,
            self._options.pinned,
            guide,
            width,
            lambda: self._interrupted() or stopwatch.now() > deadline,
        )
        self.walker.iterations += iterations
        polish_until = min(stopwatch.now() + POLISH_SHARE * (allowance.deadline - began), deadline)
        return self.walker.walk(
            land, built, POLISH, Allowance(POLISH_SHARE * allowance.iterations, polish_until)
        )


def _cooling(goal: Goal, land: Neighbours | Lists | Chain) -> Cooling:
    if isinstance(land, Chain):
        return RELINK_FOR_MAKESPAN if land.makespan else RELINK
    if isinstance(land, Lists):
        return RECONSIDER if np.isfinite(goal.shop.terms["cap"]).any() else CHURN
    if land.grid.changeovers.size:
        return REGROUP
    return SMOOTH if goal.blurs else LOOSEN if goal.fine_share > 0.5 else RESHAPE


def learn(tactics: Tactics, attempts: list[Attempt], stalled: bool) -> Tactics:
    """Give most of the next cycle to the method that won this one, and keep the best guide."""
    if not tactics.beam_share:
        return Tactics(beam_share=FIRST_BEAM_SHARE)
    leader = min(attempts, key=lambda attempt: attempt.by_beam)
    won = leader.by_beam <= min(attempt.by_tabu for attempt in attempts)
    return Tactics(leader.guide, WINNING_BEAM_SHARE if won else LOSING_BEAM_SHARE, stalled)
