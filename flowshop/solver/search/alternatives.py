"""Searching each alternative anew, from the chosen order.

A further search may simply come upon a better order. So each one found is also offered to the problem
itself; else that luck would count as the alternative's saving.
"""

from collections.abc import Sequence
from dataclasses import replace

from flowshop.arrays import Order
from flowshop.runtime import stopwatch
from flowshop.runtime.threads import Threads
from flowshop.solver.search import auto
from flowshop.solver.search.sampled_goal import choose_goal
from flowshop.solver.search.task import Outcome, Task, behind_the_fixed, started_first
from flowshop.solver.what_if import WhatIf
from flowshop.uncertainty.sampler import Sampler

LAST_LOOK = 0.15  # This share of each search is kept back, to try the finally chosen order on it too.


def search_alternatives(
    task: Task, pinned: int, sampler: Sampler, threads: Threads, outcome: Outcome, what_ifs: Sequence[WhatIf]
) -> tuple[Outcome, list[WhatIf]]:
    """`pinned` is as the user gave it. An alternative for which no time is left gets no order of its own."""
    request, monitor, found = task.request, task.monitor, list(what_ifs)
    changing = [index for index, what_if in enumerate(found) if what_if.changes(task.shop)]
    began_from = {}
    for done, index in enumerate(changing):
        if monitor.stopped or (now := stopwatch.now()) >= task.deadline:
            break
        what_if, left = found[index], len(changing) * (1 + LAST_LOOK) - done
        first, fixed = started_first(request.problem, pinned, what_if.passing)
        own = Task(
            replace(request, search=replace(request.search, pinned=fixed)),
            what_if.applied_to(task.shop),
            monitor,
            now + (task.deadline - now) / left,
            behind_the_fixed(outcome.order, first, fixed),
            first,
            well_begun=True,
        )
        with monitor.aside(1 / left):
            searched = auto.search(own, sampler.scaled(what_if.factors), threads)
        if searched.iterations or searched.stop_reason not in ("time_limit", "stopped"):
            found[index] = what_if._replace(order=searched.order)
            outcome = _better(
                outcome, behind_the_fixed(searched.order, task.first_order, request.search.pinned)
            )
            began_from[index] = outcome.order

    for index, start in began_from.items():
        what_if = found[index]
        if start is not outcome.order and what_if.order is not None and stopwatch.now() < task.deadline:
            first, fixed = started_first(request.problem, pinned, what_if.passing)
            goal = choose_goal(
                request, what_if.applied_to(task.shop), sampler.scaled(what_if.factors), first[:fixed]
            )
            chosen = behind_the_fixed(outcome.order, first, fixed)
            found[index] = what_if._replace(order=min(what_if.order, chosen, key=goal.value))
    return outcome, found


def _better(outcome: Outcome, offered: Order) -> Outcome:
    if outcome.judge is None or outcome.proven_optimal or (offered == outcome.order).all():
        return outcome
    return outcome._replace(order=min(outcome.order, offered, key=outcome.judge))
