"""The default search: cycles of tabu search on every thread, each from the best order so far."""

import math
import time

import numpy as np

from flowshop.kernels.enumeration import try_orders
from flowshop.kernels.neighbours import insert_cheapest
from flowshop.objectives import SAMPLED
from flowshop.randomness import Stream, generator
from flowshop.search.goal import ExactGoal, Goal, SampledGoal
from flowshop.search.task import Outcome, Task
from flowshop.search.walker import Walker
from flowshop.team import Team
from flowshop.uncertainty import Sampler, corners


def search(task: Task, sampler: Sampler, team: Team) -> Outcome:
    request, shop, monitor = task.request, task.shop, task.monitor
    options, best = request.search, np.arange(len(shop.due))
    free = len(best) - options.pinned
    if free < 2 or (request.objective != "makespan" and not shop.weight[np.isfinite(shop.due)].any()):
        return Outcome(best, 0, "optimal", True)
    goal: Goal
    if request.objective in SAMPLED and sampler.varies:
        goal = SampledGoal(request, shop, sampler)
    else:
        fuzzy = corners(request, shop.durations) if request.objective == "fuzzy_penalty" else None
        goal = ExactGoal(shop, request.objective == "makespan", fuzzy)
    began, exact = time.monotonic(), isinstance(goal, ExactGoal)
    start = best.copy()
    start[options.pinned :] = options.pinned + np.argsort(shop.due[options.pinned :], kind="stable")
    insert_cheapest(goal.quick_landscape(), start, options.pinned, options.pinned, len(start))
    best = min([best, start] + ([] if task.resume_from is None else [task.resume_from]), key=goal.value)
    value = goal.value(best)
    if isinstance(goal, ExactGoal) and free < 12 and math.factorial(free) * shop.durations.size < 4e7:
        best = best.copy()
        try_orders(goal.plans(), options.pinned, 10**9, best)
        return Outcome(best, 0, "optimal", True)
    walkers = [
        Walker(best, options.pinned, generator(options.seed, Stream.WALK, i)) for i in range(team.size)
    ]
    limit, length, idle = options.max_iterations or math.inf, 50.0, 0

    def elapsed() -> float:
        return float(monitor.stopped or time.monotonic() > task.deadline)

    def report() -> None:
        monitor.record(best, value, int(walkers[0].iterations))
        monitor.advance(
            max(
                walkers[0].iterations / (options.max_iterations or math.inf),
                (time.monotonic() - began) / (task.deadline - began),
            )
        )

    def cycle(walker: Walker) -> np.ndarray:
        order = walker.cool(
            goal.quick_landscape(), best, (0.4, 0.05), length * (1 - goal.fine_share), elapsed
        )
        if goal.fine_share:
            order = walker.cool(
                goal.fine_landscape(), order, (0.05, 0.002), length * goal.fine_share, elapsed
            )
        return order

    while value > goal.floor:
        report()
        if elapsed():
            return Outcome(best, int(walkers[0].iterations), "time_limit")
        if limit <= 0:
            return Outcome(best, options.max_iterations or 0, "max_iterations")
        if idle == 2 and options.time_limit is None and options.max_iterations is None:
            break
        length = min(length * 2, limit)
        limit -= length
        goal.prepare(length)
        best = min([best, *team.map(cycle, walkers, report)], key=goal.value)
        idle, value = idle + 1 if goal.value(best) > value * 0.999 else 0, goal.value(best)
    proven = exact and value <= goal.floor
    return Outcome(best, int(walkers[0].iterations), "optimal" if proven else "converged", proven)
