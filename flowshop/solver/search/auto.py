"""The default search: cycles of tabu and beam search on every thread, each from the best order so far."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from flowshop.arrays import Order
from flowshop.result import StopReason
from flowshop.runtime import stopwatch
from flowshop.runtime.threads import Threads
from flowshop.solver.search import pace, starts
from flowshop.solver.search.cycle import Attempt, Explorer, Tactics, learn
from flowshop.solver.search.goal import ExactGoal, Goal
from flowshop.solver.search.sampled_goal import choose_goal
from flowshop.solver.search.tabu import iteration_seconds
from flowshop.solver.search.task import Outcome, Task
from flowshop.solver.shop import is_line
from flowshop.uncertainty.randomness import Stream, generator
from flowshop.uncertainty.sampler import Sampler

NEH_SHARE = 0.2  # Of the time, at most.
# With crews, a line stands in at first: for at most this share, and units² / LINE_PART iterations.
LINE_SHARE, LINE_PART = 0.35, 40
LONGEST_CYCLE = 4  # Iterations, times units squared; beyond that, fresh cycles find more than longer ones.
GLANCE_SECONDS = 0.5
# Without limits, the search has converged once this many cycles in a row gain less than this share.
IDLE_CYCLES, NOTABLE_GAIN = 3, 1e-3
STALLED_CYCLES = 2
SHORTEST_BLURRED_SECONDS = 0.07  # Of a cycle. Judging and calibrating would take much of a shorter one.
SETTLED_CYCLE = 2000  # Iterations; shorter cycles often gain nothing by chance.


def search(task: Task, sampler: Sampler, threads: Threads) -> Outcome:
    shop, request = task.shop, task.request
    nothing_at_stake = request.objective != "makespan" and not shop.weight[np.isfinite(shop.due)].any()
    if len(shop.due) - request.search.pinned < 2 or nothing_at_stake or not shop.durations.any():
        return Outcome(task.first_order, 0, "optimal", proven_optimal=True)
    return _Search(task, sampler, threads).run()


class _Search:
    def __init__(self, task: Task, sampler: Sampler, threads: Threads) -> None:
        self._task, self._threads, self._options = task, threads, task.request.search
        self._began = self._glanced_at = stopwatch.now()
        self._goal = choose_goal(task.request, task.shop, sampler, task.first_order[: self._options.pinned])
        self._best = (
            task.resume_from if task.well_begun and task.resume_from is not None else task.first_order
        )
        self._value = self._goal.value(self._best)
        self._shown = (self._value, self._best)
        self._solved = False
        self._explorers = self._new_explorers(self._goal, Stream.WALK)

    def _new_explorers(self, goal: Goal, stream: Stream) -> list[Explorer]:
        generators = (generator(self._options.seed, stream, index) for index in range(self._threads.size))
        explorers = [Explorer(goal, self._options, rng, self._over) for rng in generators]
        for explorer in explorers:
            explorer.walker.best = self._best  # A glance may come before its first walk.
        return explorers

    def run(self) -> Outcome:
        goal, pinned = self._goal, self._options.pinned
        self._report()
        self._start()
        proven = False
        if isinstance(goal, ExactGoal) and starts.few_orders(goal.shop, pinned):
            order, proven = starts.enumerate_orders(
                goal, self._task.first_order, self._best, pinned, self._check_in
            )
            self._offer([order])
        reason: StopReason = "optimal" if proven else self._improve()
        if self._shown[0] < self._value and not self._options.repeatable:
            self._value, self._best = self._shown
        return Outcome(self._best, self._iterations(), reason, reason == "optimal", goal.value)

    def _start(self) -> None:
        task, pinned = self._task, self._options.pinned
        if task.well_begun or self._value <= self._goal.floor:
            return
        self._offer([] if task.resume_from is None else [task.resume_from])
        orders = starts.sorted_orders(
            task.shop, task.first_order, pinned, task.request.objective == "makespan"
        )
        deadline = self._began + NEH_SHARE * (task.deadline - self._began)
        line = self._goal if is_line(self._goal.shop) else self._goal.on_a_line()

        def insert(order: Order) -> Order:
            return starts.neh(line, order, pinned, lambda: self._over() or stopwatch.now() > deadline)

        inserted = self._threads.map(insert, orders[:2], self._report)
        # The judge can be slow, so it sees only the likeliest.
        self._offer([min(orders + inserted, key=self._goal.typical_value)])
        if line is not self._goal:
            self._offer([self._search_line(line, min(orders + inserted, key=line.value))])

    def _search_line(self, line: Goal, best: Order) -> Order:
        """Beam search and windows of moves find the rough shape of a long list much sooner than crews do."""
        explorers, tactics = self._new_explorers(line, Stream.LINE_WALK), Tactics()
        iterations = min(len(best) ** 2 / LINE_PART, (self._options.max_iterations or math.inf) * LINE_SHARE)
        deadline = self._began + LINE_SHARE * (self._task.deadline - self._began)
        seconds_each = iteration_seconds(*line.shop.durations.shape)
        for allowance in pace.cycles(math.ceil(iterations), deadline, math.inf, seconds_each):
            if self._over():
                break
            explore = partial(Explorer.cycle, start=best, tactics=tactics, allowance=allowance)
            attempts = self._threads.map(explore, explorers, self._report)
            best = min([best, *(attempt.order for attempt in attempts)], key=line.value)
            tactics = learn(tactics, attempts, stalled=False)
        return best

    def _improve(self) -> StopReason:
        options, goal, tactics, idle = self._options, self._goal, Tactics(), 0
        open_ended = options.time_limit is None and options.max_iterations is None
        seconds_each = iteration_seconds(*goal.shop.durations.shape)
        longest = max(LONGEST_CYCLE * len(self._best) ** 2, SETTLED_CYCLE)
        shortest = SHORTEST_BLURRED_SECONDS if goal.blurs else 0.0
        for allowance in pace.cycles(
            options.max_iterations, self._task.deadline, longest, seconds_each, shortest
        ):
            if self._value <= goal.floor or self._task.monitor.stopped:
                break
            if open_ended and idle >= IDLE_CYCLES and allowance.iterations >= SETTLED_CYCLE:
                return "converged"
            attempts = self._cycle(tactics, allowance)
            winner = min(attempts, key=lambda attempt: attempt.value)
            idle = 0 if winner.value < self._value - NOTABLE_GAIN * abs(self._value) else idle + 1
            tactics = learn(tactics, attempts, stalled=idle >= STALLED_CYCLES)
            if winner.value < self._value:
                self._value, self._best = winner.value, winner.order
            self._report()
        if self._value <= goal.floor:
            # Sampled scenarios without a penalty prove nothing about all others.
            return "optimal" if isinstance(goal, ExactGoal) else "converged"
        if self._task.monitor.stopped:
            return "stopped"
        return "time_limit" if stopwatch.now() >= self._task.deadline else "max_iterations"

    def _cycle(self, tactics: Tactics, allowance: pace.Allowance) -> list[Attempt]:
        self._goal.prepare(self._best, allowance.iterations, self._check_in)
        # The judge may have more runs now.
        self._value = self._goal.value(self._best)
        self._shown = (self._goal.value(self._shown[1]), self._shown[1])

        def explore(explorer: Explorer) -> Attempt:
            attempt = explorer.cycle(self._best, tactics, allowance)
            # Which thread is first depends on the clock, so a repeatable search lets them all finish.
            self._solved |= attempt.value <= self._goal.floor and not self._options.repeatable
            return attempt

        return self._threads.map(explore, self._explorers, self._report)

    def _offer(self, orders: Iterable[Order]) -> None:
        for order in orders:
            if (value := self._goal.value(order)) < self._value:
                self._value, self._best = value, order

    def _over(self) -> bool:
        return self._solved or self._task.monitor.stopped or stopwatch.now() > self._task.deadline

    def _check_in(self) -> bool:
        """`_over` for long work on the calling thread, which alone hears of stop requests."""
        self._report()
        return self._over()

    def _iterations(self) -> int:
        done = round(max(explorer.walker.iterations for explorer in self._explorers))
        return min(done, self._options.max_iterations or done)

    def _report(self) -> None:
        """Show the best order so far. A look into the running cycle must not steer the search."""
        now, candidates = stopwatch.now(), [self._shown, (self._value, self._best)]
        if now - self._glanced_at > GLANCE_SECONDS:
            self._glanced_at = now
            walked = [explorer.walker.best for explorer in self._explorers]
            candidates += [(self._goal.value(order), order) for order in walked]
        self._shown = value, order = min(candidates, key=lambda candidate: candidate[0])
        self._task.monitor.record(order, value, self._iterations())
        by_time = (now - self._began) / max(self._task.deadline - self._began, 1e-9)
        self._task.monitor.advance(
            max(by_time, self._iterations() / (self._options.max_iterations or math.inf))
        )
