"""One order through all stages: its nominal plan, a run with other durations, and what they cost."""

import numpy as np

from flowshop.arrays import Order, Skies, Times
from flowshop.solver.kernels.exact.commitments import commit_crew, commit_units
from flowshop.solver.kernels.exact.cost import cost_of
from flowshop.solver.kernels.exact.stage import time_stage
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.shop import Shop

# Whether to note why each operation starts when it does. With plain True and False, numba would compile
# each callee once for either.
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
    for stage in range(shop.stage_count):
        if shop.continuous[stage]:
            commit_crew(shop, stage, order, table)
        time_stage(shop, stage, shop.durations, order, table, noted)


@inline
def set_sky(table: Timetable, sky: Skies) -> None:
    """Choose the weather of the runs that follow. `plan` resets it to no lost days."""
    for entry in range(len(sky)):
        table.sky[entry] = sky[entry]


@kernel
def run(shop: Shop, durations: Times, order: Order, table: Timetable, noted: bool | np.bool_) -> None:
    """Start everything as early as the commitments of the plan in `table` allow."""
    for unit in order:
        table.ready[unit] = table.begin[unit]
    for stage in range(shop.stage_count):
        time_stage(shop, stage, durations, order, table, noted)


@kernel
def nominal_cost(shop: Shop, order: Order, table: Timetable) -> float:
    """Plan `order` into `table`, and return its cost."""
    plan(shop, order, table, QUIET)
    return cost_of(shop, order, table.ready)


@kernel
def fuzzy_cost(shop: Shop, low: Times, high: Times, order: Order, table: Timetable) -> float:
    """The cost of the finishes (earliest + 2 × nominal + latest) / 4, which it leaves in `table.ready`.

    With passing or changeovers the shortest durations need not give the earliest finish, so each outer
    corner is the extreme of all three runs.
    """
    corners, ready = table.corners, table.ready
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
    return cost_of(shop, order, ready)
