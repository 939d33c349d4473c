"""One order on many drawn runs."""

from flowshop.arrays import Flags, Order, Skies, Times
from flowshop.solver.kernels.exact.cost import cost_of
from flowshop.solver.kernels.exact.critical_path import mark_critical
from flowshop.solver.kernels.exact.schedule import NOTED, QUIET, plan, run, set_sky
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import kernel
from flowshop.solver.shop import Shop


@kernel
def simulate(
    shop: Shop, runs: Times, skies: Skies, order: Order, table: Timetable, finishes: Times, costs: Times
) -> None:
    """Fill `finishes[run, unit]`, and `costs[run]` unless it is empty, for `runs[run, unit, stage]`."""
    plan(shop, order, table, QUIET)
    for index in range(len(runs)):
        set_sky(table, skies[index])
        run(shop, runs[index], order, table, QUIET)
        for unit in order:
            finishes[index, unit] = table.ready[unit]
        if index < len(costs):
            costs[index] = cost_of(shop, order, table.ready)


@kernel
def simulate_with_paths(
    shop: Shop,
    runs: Times,
    skies: Skies,
    as_planned: Flags,
    order: Order,
    table: Timetable,
    finishes: Times,
    counts: Times,
) -> None:
    """Fill `finishes` likewise, and count how often each operation is critical."""
    plan(shop, order, table, QUIET)
    for index in range(len(runs)):
        set_sky(table, skies[index])
        run(shop, runs[index], order, table, NOTED)
        mark_critical(shop, order, table, as_planned[index], counts)
        for unit in order:
            finishes[index, unit] = table.ready[unit]
