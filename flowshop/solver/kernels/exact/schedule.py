"""One order through all stages: its nominal plan, a run with other durations, and what they cost."""

import numpy as np

from flowshop.arrays import Order, Skies, Times
from flowshop.solver.kernels.exact.commitments import commit_crew, commit_units
from flowshop.solver.kernels.exact.penalties import penalty_at
from flowshop.solver.kernels.exact.stage import time_stage
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.shop import Shop

# Not literals, for each of which numba would compile a callee again.
NOTED, QUIET = np.array([True, False])


@kernel
def plan(shop: Shop, order: Order, table: Timetable, noted: bool | np.bool_) -> None:
    """Time the nominal durations, and fix the starts that the plan commits to."""
    for entry in range(len(table.sky)):
        table.sky[entry] = 0
    if shop.no_wait:
        commit_units(shop, order, table)
    for unit in order:
        table.ready[unit] = table.begin[unit]
    for stage in range(len(shop.lag)):
        if shop.continuous[stage]:
            commit_crew(shop, stage, order, table)
        time_stage(shop, stage, shop.durations, order, table, noted)


@inline
def set_sky(table: Timetable, sky: Skies) -> None:
    """For the runs until the next plan."""
    for entry in range(len(sky)):
        table.sky[entry] = sky[entry]


@kernel
def run(shop: Shop, durations: Times, order: Order, table: Timetable, noted: bool | np.bool_) -> None:
    """Start everything as early as the commitments of the plan in `table` allow."""
    for unit in order:
        table.ready[unit] = table.begin[unit]
    for stage in range(len(shop.lag)):
        time_stage(shop, stage, durations, order, table, noted)


@kernel
def nominal_cost(shop: Shop, order: Order, table: Timetable, makespan: bool) -> float:
    """Plan `order` into `table`; return its penalty, or its makespan counted from the origin."""
    plan(shop, order, table, QUIET)
    cost = -np.inf if makespan else 0.0
    for unit in order:
        cost = max(cost, table.ready[unit]) if makespan else cost + penalty_at(shop, unit, table.ready[unit])
    return cost


@kernel
def fuzzy_cost(shop: Shop, low: Times, high: Times, order: Order, table: Timetable) -> float:
    """The penalty of the finishes (earliest + 2 × nominal + latest) / 4, which it leaves in `table.ready`.

    With passing or changeovers the shortest durations need not give the earliest finish, so each outer
    corner is the extreme of all three runs.
    """
    corners, ready, cost = table.corners, table.ready, 0.0
    plan(shop, order, table, QUIET)
    for unit in order:
        corners[0, unit] = corners[1, unit] = corners[2, unit] = ready[unit]
    for durations in (low, high):
        run(shop, durations, order, table, QUIET)
        for unit in order:
            corners[0, unit] = min(corners[0, unit], ready[unit])
            corners[2, unit] = max(corners[2, unit], ready[unit])
    for unit in order:
        ready[unit] = corners[0, unit] / 4 + corners[1, unit] / 2 + corners[2, unit] / 4
        cost += penalty_at(shop, unit, ready[unit])
    return cost
