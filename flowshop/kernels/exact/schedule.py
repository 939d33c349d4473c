"""Exact start and finish times, in float64. Every reported figure comes from here.

Each timing is the same recurrence, "as early as possible", after some starts have been fixed in the
nominal plan: when a continuous crew arrives, and when a no-wait unit begins. A simulated run keeps
those commitments whatever it draws, which is why no run knows the future.
"""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.kernels.jit import kernel, subroutine
from flowshop.shop import Shop


class Timetable(NamedTuple):
    """Working arrays for one order, which may hold only some of the units."""

    begin: Times  # [unit]: the earliest start committed to.
    arrival: Times  # [stage]: likewise.
    stage_free: Times
    ready: Times  # [unit]
    start: Times  # [unit, stage]; set only where there is work.
    finish: Times  # [unit]


def new_timetable(shop: Shop) -> Timetable:
    units, stages = shop.durations.shape
    return Timetable(
        begin=shop.release.copy(),
        arrival=shop.available.copy(),
        stage_free=np.zeros(stages),
        ready=np.zeros(units),
        start=np.zeros((units, stages)),
        finish=np.zeros(units),
    )


@subroutine
def _commit_units(shop: Shop, order: Order, table: Timetable) -> None:
    """Begin each unit just late enough that it never waits for a crew."""
    durations, lag, stage_free = shop.durations, shop.lag, table.stage_free
    for stage in range(len(lag)):
        stage_free[stage] = shop.available[stage]
    for unit in order:
        begin, offset = shop.release[unit], 0.0
        for stage in range(len(lag)):
            if durations[unit, stage] > 0:
                begin = max(begin, stage_free[stage] - offset)
                offset += durations[unit, stage] + lag[stage]
        table.begin[unit] = begin
        for stage in range(len(lag)):
            if durations[unit, stage] > 0:
                stage_free[stage] = begin + durations[unit, stage]
                begin = stage_free[stage] + lag[stage]


@subroutine
def _commit_crews(shop: Shop, order: Order, table: Timetable) -> None:
    """Bring each continuous crew just late enough that it never waits for a unit."""
    durations, ready = shop.durations, table.ready
    for unit in order:
        ready[unit] = shop.release[unit]
    for stage in range(len(shop.lag)):
        free, worked = shop.available[stage], 0.0
        if shop.continuous[stage]:
            for unit in order:
                if durations[unit, stage] > 0:
                    free = max(free, ready[unit] - worked)
                    worked += durations[unit, stage]
        table.arrival[stage] = free
        for unit in order:
            if durations[unit, stage] > 0:
                free = max(free, ready[unit]) + durations[unit, stage]
                ready[unit] = free + shop.lag[stage]


@kernel
def commit(shop: Shop, order: Order, table: Timetable) -> None:
    """Fix the starts that the nominal plan of `order` commits to."""
    if shop.no_wait:
        _commit_units(shop, order, table)
        return
    for continuous in shop.continuous:
        if continuous:
            _commit_crews(shop, order, table)
            return


@kernel
def run(shop: Shop, durations: Times, order: Order, table: Timetable) -> None:
    """Start everything as early as the commitments allow. Work drawn as 0 is still work."""
    nominal, lag, stage_free, start = shop.durations, shop.lag, table.stage_free, table.start
    for stage in range(len(lag)):
        stage_free[stage] = table.arrival[stage]
    for unit in order:
        ready = finish = table.begin[unit]
        for stage in range(len(lag)):
            if nominal[unit, stage] > 0:
                start[unit, stage] = ready = max(ready, stage_free[stage])
                stage_free[stage] = finish = ready + durations[unit, stage]
                ready = finish + lag[stage]
        table.finish[unit] = finish


@kernel
def penalty_of(shop: Shop, order: Order, finish: Times) -> float:
    total = 0.0
    for unit in order:
        late = finish[unit] - shop.due[unit]
        if late > shop.tolerance[unit]:
            total += shop.weight[unit] * late
    return total


@kernel
def nominal_cost(shop: Shop, order: Order, table: Timetable, makespan: bool) -> float:
    """Plan `order` into `table`; return its penalty, or its makespan counted from the origin."""
    commit(shop, order, table)
    run(shop, shop.durations, order, table)
    if not makespan:
        return penalty_of(shop, order, table.finish)
    latest = -np.inf
    for unit in order:
        latest = max(latest, table.finish[unit])
    return latest


@kernel
def fuzzy_cost(shop: Shop, low: Times, high: Times, order: Order, table: Timetable) -> float:
    """The penalty of the defuzzified finishes, (low + 2 × nominal + high) / 4."""
    commit(shop, order, table)
    blended = table.ready
    for unit in order:
        blended[unit] = 0.0
    for corner, share in ((low, 0.25), (shop.durations, 0.5), (high, 0.25)):
        run(shop, corner, order, table)
        for unit in order:
            blended[unit] += share * table.finish[unit]
    return penalty_of(shop, order, blended)
