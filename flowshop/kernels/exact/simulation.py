"""One order on many drawn runs, in float64."""

from flowshop.arrays import Flags, Order, Times
from flowshop.kernels.exact.critical_path import mark_critical
from flowshop.kernels.exact.schedule import Timetable, commit, run
from flowshop.kernels.jit import kernel
from flowshop.kernels.lanes import LANES, excess, fetch, filled, load, maximum, plus, store, times
from flowshop.shop import Shop


@kernel
def simulate(shop: Shop, runs: Times, order: Order, table: Timetable, finishes: Times) -> None:
    """Fill `finishes[run, unit]` for the durations `runs[run, unit, stage]`."""
    commit(shop, order, table)
    for index in range(len(runs)):
        run(shop, runs[index], order, table)
        for unit in order:
            finishes[index, unit] = table.finish[unit]


@kernel
def simulate_with_paths(
    shop: Shop, runs: Times, as_planned: Flags, order: Order, table: Timetable, finishes: Times, counts: Times
) -> None:
    """As `simulate`, and count how often each operation is critical."""
    commit(shop, order, table)
    for index in range(len(runs)):
        run(shop, runs[index], order, table)
        mark_critical(shop, runs[index], order, table, as_planned[index], counts)
        for unit in order:
            finishes[index, unit] = table.finish[unit]


@kernel
def add_penalties_with_calm_stages(
    shop: Shop,
    runs: Times,
    order: Order,
    table: Timetable,
    first: int,
    pair: Times,
    front: Times,
    sums: Times,
) -> None:
    """Add to `sums[lane]` the penalty of each run in which stage `first + lane` keeps its nominal durations.

    The last lane calms no stage. `pair` [2, stage] and `front` [stage, lane] are working space.
    """
    commit(shop, order, table)
    stages, penalty = len(shop.lag), load(sums, (0,))
    for index in range(len(runs)):
        for stage in range(stages):
            store(front, (stage,), fetch(table.arrival, stage, 0))
        for unit in order:
            for stage in range(stages):
                pair[0, stage], pair[1, stage] = runs[index, unit, stage], shop.durations[unit, stage]
            finish, lag = fetch(table.begin, unit, 0), 0.0
            for stage in range(stages):
                if pair[1, stage] > 0:
                    if lag:
                        finish = plus(finish, filled(finish, lag))
                    finish, lane = maximum(finish, load(front, (stage,))), stage - first
                    if 0 <= lane < LANES - 1:
                        finish = plus(finish, fetch(pair, (0, 1, 0, lane), stage))
                    else:
                        finish = plus(finish, fetch(pair, 0, stage))
                    store(front, (stage,), finish)
                    lag = shop.lag[stage]
            late = excess(finish, fetch(shop.due, unit, 0))
            penalty = plus(penalty, times(fetch(shop.weight, unit, 0), late))
    store(sums, (0,), penalty)
