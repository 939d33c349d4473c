"""The default search: cycles of tabu and beam search on every thread, each from the best order so far."""

import math

import numpy as np

from flowshop.arrays import Order
from flowshop.result import StopReason
from flowshop.runtime import stopwatch
from flowshop.runtime.threads import Threads
from flowshop.solver.features import PLAIN_LINE, features_of
from flowshop.solver.rankers.ranker import iteration_seconds
from flowshop.solver.search import pace, starts
from flowshop.solver.search.cycle import Cycles
from flowshop.solver.search.goal import ExactGoal, Goal
from flowshop.solver.search.sampled_goal import choose_goal
from flowshop.solver.search.task import Outcome, Task
from flowshop.uncertainty.randomness import Stream
from flowshop.uncertainty.sampler import Sampler

NEH_SHARE = 0.2  # Of the time, at most.
# With crews, the search begins on a line of merged crews: for at most this share of its time and iterations,
LINE_SHARE = 0.35
LINE_ITERATIONS = 1 / 40  # and for this many iterations times the square of the units.
LONGEST_CYCLE = 4  # Iterations, times units squared; beyond that, fresh cycles find more than longer ones.
GLANCE_SECONDS = 0.5  # Between looks at the running walks, for the progress report.
# Without limits, the search has converged after this many idle cycles in a row.
IDLE_CYCLES = 3
SHORTEST_BLURRED_SECONDS = 0.07  # Of a cycle. Judging and calibrating would take much of a shorter one.
SETTLED_CYCLE = 2000  # Iterations; shorter cycles often gain nothing by chance.


def search(task: Task, sampler: Sampler, threads: Threads) -> Outcome:
    shop, request = task.shop, task.request
    nothing_at_stake = request.objective != "makespan" and not shop.weight[np.isfinite(shop.due)].any()
    if shop.unit_count - request.search.pinned < 2 or nothing_at_stake or not shop.durations.any():
        return Outcome(task.first_order, 0, "optimal", proven_optimal=True)
    return _Search(task, sampler, threads).run()


class _Search:
    def __init__(self, task: Task, sampler: Sampler, threads: Threads) -> None:
        self._task, self._threads, self._options = task, threads, task.request.search
        self._began = self._glanced_at = stopwatch.now()
        self._goal = choose_goal(task.request, task.shop, sampler, task.first_order[: self._options.pinned])
        start = task.resume_from if task.well_begun and task.resume_from is not None else task.first_order
        self._cycles = self._new_cycles(self._goal, start, Stream.WALK)
        self._shown = (self._cycles.value, start)  # The best that the progress has reported.

    def _new_cycles(self, goal: Goal, start: Order, stream: Stream) -> Cycles:
        return Cycles(goal, start, self._options, stream, self._threads, self._over, self._report)

    def run(self) -> Outcome:
        goal, cycles, pinned = self._goal, self._cycles, self._options.pinned
        self._report()
        self._start()
        proven = False
        if isinstance(goal, ExactGoal) and starts.few_orders(goal.shop, pinned):
            order, proven = starts.enumerate_orders(
                goal, self._task.first_order, cycles.best, pinned, self._check_in
            )
            cycles.offer(order)
        reason: StopReason = "optimal" if proven else self._improve()
        shown_is_better = self._shown[0] < cycles.value and not self._options.repeatable
        best = self._shown[1] if shown_is_better else cycles.best
        return Outcome(best, self._iterations(), reason, reason == "optimal", goal.value)

    def _start(self) -> None:
        task, goal, pinned = self._task, self._goal, self._options.pinned
        if task.well_begun or self._cycles.value <= goal.floor:
            return
        if task.resume_from is not None:
            self._cycles.offer(task.resume_from)
        orders = starts.sorted_orders(goal.shop, task.first_order, pinned)
        deadline = self._began + NEH_SHARE * (task.deadline - self._began)
        line = goal if features_of(goal.shop) in PLAIN_LINE else goal.with_merged_crews()

        def insert(order: Order) -> Order:
            return starts.neh(line, order, pinned, lambda: self._over() or stopwatch.now() > deadline)

        orders += self._threads.map(insert, orders[:2], self._report)
        self._cycles.offer(min(orders, key=goal.typical_value))  # The judge can be slow, so it sees only one.
        if line is not goal:
            self._cycles.offer(self._search_line(line, min(orders, key=line.value)))

    def _search_line(self, line: Goal, start: Order) -> Order:
        """The line's kernels find the rough shape of a long list much sooner than those for crews do."""
        cycles = self._new_cycles(line, start, Stream.LINE_WALK)
        iterations = min(
            len(start) ** 2 * LINE_ITERATIONS, (self._options.max_iterations or math.inf) * LINE_SHARE
        )
        deadline = self._began + LINE_SHARE * (self._task.deadline - self._began)
        for allowance in pace.cycles(math.ceil(iterations), deadline, math.inf, iteration_seconds(line.shop)):
            if self._over() or cycles.value <= line.floor:
                break
            cycles.run(allowance)
        return cycles.best

    def _improve(self) -> StopReason:
        options, goal, cycles, task = self._options, self._goal, self._cycles, self._task
        open_ended = options.time_limit is None and options.max_iterations is None
        longest = max(LONGEST_CYCLE * goal.shop.unit_count**2, SETTLED_CYCLE)
        shortest = SHORTEST_BLURRED_SECONDS if goal.blurs else 0.0
        seconds_each = iteration_seconds(goal.shop)
        for allowance in pace.cycles(options.max_iterations, task.deadline, longest, seconds_each, shortest):
            if cycles.value <= goal.floor or task.monitor.stopped:
                break
            if open_ended and cycles.idle >= IDLE_CYCLES and allowance.iterations >= SETTLED_CYCLE:
                return "converged"
            goal.prepare(cycles.best, allowance.iterations, self._check_in)
            # The judge may have more runs now.
            cycles.value = goal.value(cycles.best)
            self._shown = (goal.value(self._shown[1]), self._shown[1])
            cycles.run(allowance)
            self._report()
        if cycles.value <= goal.floor:
            # Sampled scenarios without a penalty prove nothing about all others.
            return "optimal" if isinstance(goal, ExactGoal) else "converged"
        if task.monitor.stopped:
            return "stopped"
        return "time_limit" if stopwatch.now() >= task.deadline else "max_iterations"

    def _over(self) -> bool:
        return self._task.monitor.stopped or stopwatch.now() > self._task.deadline

    def _check_in(self) -> bool:
        """`_over` for long work on the calling thread, which alone hears of stop requests."""
        self._report()
        return self._over()

    def _iterations(self) -> int:
        done = round(max(walker.iterations for walker in self._cycles.walkers))
        return min(done, self._options.max_iterations or done)

    def _report(self) -> None:
        """Show the best order so far. A look into the running cycle must not steer the search."""
        now, candidates = stopwatch.now(), [self._shown, (self._cycles.value, self._cycles.best)]
        if now - self._glanced_at > GLANCE_SECONDS:
            self._glanced_at = now
            walked = [walker.best for walker in self._cycles.walkers]
            candidates += [(self._goal.value(order), order) for order in walked]
        self._shown = value, order = min(candidates, key=lambda candidate: candidate[0])
        self._task.monitor.record(order, value, self._iterations())
        by_time = (now - self._began) / max(self._task.deadline - self._began, 1e-9)
        by_iterations = self._iterations() / (self._options.max_iterations or math.inf)
        self._task.monitor.advance(max(by_time, by_iterations))
