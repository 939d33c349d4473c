"""What each stage's uncertainty costs: every run again, with that one stage at its nominal durations.

31 such variants of a run are timed side by side, one in each lane, and the last lane holds the run as it was
drawn. A plain stage times all lanes at once; one by one, 20 plain stages would take half as long again. Any
other stage goes through `time_stage`, once for each lane that differs.
"""

from typing import Any

import numpy as np

from flowshop.arrays import LANES, Order, Skies, Times
from flowshop.solver.kernels.exact.cost import penalty_at
from flowshop.solver.kernels.exact.schedule import QUIET, plan, set_sky
from flowshop.solver.kernels.exact.stage import time_stage
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.kernels.lanes import excess, fetch, load, maximum, plus, store, times, where_positive
from flowshop.solver.shop import Shop

ORDINARY = LANES - 1  # The lane of the run as it was drawn.
ONE_LANE = np.diag([1.0] * ORDINARY + [0.0])  # Each row flags one lane, but the last flags none.


@inline
def _time_plain_stage(
    shop: Shop, stage: int, drawn: Times, order: Order, table: Timetable, own_lane: int, ready: Times
) -> None:
    free, lag = fetch(table.arrival, stage, 0), fetch(shop.lag, stage, 0)
    lags = shop.lag[stage] > 0
    is_nominal = load(ONE_LANE, (min(own_lane, ORDINARY),))
    for listed in order:
        unit: Any = np.uint64(listed)
        if shop.durations[unit, stage] > 0:
            duration = where_positive(
                is_nominal, fetch(shop.durations, unit, stage), fetch(drawn, unit, stage)
            )
            free = plus(maximum(load(ready, (unit,)), free), duration)
            store(ready, (unit,), plus(free, lag) if lags and stage < shop.last_stage[unit] else free)


@inline
def _time_each_lane(
    shop: Shop, stage: int, drawn: Times, order: Order, table: Timetable, own_lane: int, ready: Times
) -> None:
    parted = min(own_lane + 1, ORDINARY)  # The lanes from here on still hold the ordinary run.
    for lane in range(parted + 1):
        for unit in order:
            table.ready[unit] = ready[unit, lane]
        time_stage(shop, stage, shop.durations if lane == own_lane < parted else drawn, order, table, QUIET)
        for unit in order:
            for same in range(lane, lane + 1 if lane < parted else LANES):
                ready[unit, same] = table.ready[unit]


@inline
def _add_penalties(shop: Shop, order: Order, finishes: Times, sums: Times) -> None:
    for unit in order:
        if shop.charging.linear:
            late = excess(load(finishes, (unit,)), fetch(shop.due, unit, 0))
            store(sums, (0,), plus(load(sums, (0,)), times(fetch(shop.weight, unit, 0), late)))
            continue
        ordinary = penalty_at(shop, unit, finishes[unit, ORDINARY])
        for lane in range(LANES):
            finish = finishes[unit, lane]
            sums[lane] += ordinary if finish == finishes[unit, ORDINARY] else penalty_at(shop, unit, finish)


@kernel
def add_penalties_by_nominal_stage(
    shop: Shop,
    runs: Times,
    skies: Skies,
    order: Order,
    table: Timetable,
    ordinary: Times,
    ready: Times,
    sums: Times,
) -> None:
    """Add to `sums[group, lane]` each run's penalty with stage 31 × group + lane as planned.

    `ordinary` [unit] and `ready` [unit, lane] are working space.
    """
    plan(shop, order, table, QUIET)
    stages = shop.stage_count
    for index in range(len(runs)):
        drawn = runs[index]
        set_sky(table, skies[index])
        for unit in order:
            ordinary[unit] = table.begin[unit]
        for first in range(0, stages, ORDINARY):
            for unit in order:
                store(ready, (unit,), fetch(ordinary, unit, 0))
            for stage in range(first, stages):
                if shop.rules[stage].plain:
                    _time_plain_stage(shop, stage, drawn, order, table, stage - first, ready)
                else:
                    _time_each_lane(shop, stage, drawn, order, table, stage - first, ready)
                if stage + 1 == first + ORDINARY:
                    for unit in order:
                        ordinary[unit] = ready[unit, ORDINARY]
            _add_penalties(shop, order, ready, sums[first // ORDINARY])
