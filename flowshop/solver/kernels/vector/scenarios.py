"""A block of scenarios on vectors: each lane is one scenario."""

from typing import NamedTuple

from flowshop.arrays import LANES, Lanes, Order, Ticks
from flowshop.solver.kernels.exact.schedule import QUIET, plan
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline, subroutine
from flowshop.solver.kernels.lanes import any_less, fetch, filled, load, minus, plus, store
from flowshop.solver.kernels.sample import CURRENT, TRIAL, Sample
from flowshop.solver.kernels.vector.charges import Charges, charge
from flowshop.solver.kernels.vector.crews import Crews, time_stages
from flowshop.solver.kernels.vector.line import PLAIN, Grid, append, append_four, change_over, penalties
from flowshop.solver.shop import NOBODY, Shop


class Scenarios(NamedTuple):
    sample: Sample
    grid: Grid
    blocks: Ticks  # [block, unit, stage, lane]: the drawn durations.
    heads: Ticks  # [block, position, stage, lane]: when the stages are free for that position.
    front: Ticks  # [stage, lane]: when they are free for the unit at hand.
    crews: Crews  # Without stages if the shop is a line.
    charges: Charges
    # With continuous crews or no-wait units, each order's exact plan fixes some starts in advance.
    committed: bool
    shop: Shop
    table: Timetable
    ticks_per_time: float
    last_tick: float


@subroutine
def _take_commitments(land: Scenarios, order: Order) -> None:
    """The plan's beginnings and arrivals become the grid's releases and the stages' first free times."""
    plan(land.shop, order, land.table, QUIET)
    for unit in order:
        if land.shop.terms[unit].reported < 0:
            land.grid.release[unit] = min(
                max(land.table.begin[unit] * land.ticks_per_time, 0.0), land.last_tick
            )
    for stage in range(len(land.front)):
        arrival = min(max(land.table.arrival[stage] * land.ticks_per_time, 0.0), land.last_tick)
        store(land.heads, (0, 0, stage), filled(load(land.front, (0,)), arrival))
        if len(land.crews.rules):
            land.crews.arrival[stage] = arrival


@inline
def _note(land: Scenarios, block: int, position: int, penalty: Lanes) -> Lanes:
    """Keep a trial penalty; return by how much it exceeds the current one."""
    store(land.sample.penalties, (TRIAL, block, position), penalty)
    return minus(penalty, load(land.sample.penalties, (CURRENT, block, position)))


@inline
def _run_crews(land: Scenarios, block: int) -> None:
    grid, crews, cost = land.grid, land.crews, filled(load(land.sample.totals, (CURRENT, block)), 0)
    for position, unit in enumerate(land.sample.trial):
        store(crews.ready, (position,), fetch(grid.release, unit, 0))
    time_stages(crews, land.blocks[block], land.sample.trial, block)
    for position, unit in enumerate(land.sample.trial):
        finish, own = load(crews.finish, (position,)), land.sample.penalties[TRIAL, block, position]
        store(own, (0,), penalties(grid, unit, finish))
        if not land.charges.charging.linear and any_less(fetch(grid.due, unit, 0), finish):
            for lane in range(LANES):
                own[lane] = charge(land.charges, unit, crews.finish[position, lane])
        cost = plus(cost, load(own, (0,)))
    store(land.sample.totals, (TRIAL, block), cost)


@inline
def _append(land: Scenarios, block: int, position: int, before: Ticks, after: Ticks) -> Lanes:
    grid, order = land.grid, land.sample.trial
    if len(grid.changeovers):
        change_over(grid, order[position - 1] if position else NOBODY, order[position], before, after)
        before = after
    return append(grid, land.blocks[block], order[position], before, after)


@inline
def _run_line(land: Scenarios, block: int, first: int) -> None:
    """Run the trial order from position `first`, up to which it agrees with the current one."""
    grid, order, durations, heads = land.grid, land.sample.trial, land.blocks[block], land.heads[block]
    for position in range(land.sample.known[block], first):
        _append(land, block, position, heads[position], heads[position + 1])
    land.sample.known[block] = max(land.sample.known[block], first)

    before = heads[first] if first else land.heads[0, 0]
    position, change = first, filled(load(land.sample.totals, (CURRENT, block)), 0)
    while position < len(order):
        if grid.timing == PLAIN and not len(grid.changeovers) and position + 4 <= len(order):
            found = append_four(grid, durations, order[position:], before, land.front)
            for penalty in found:
                change, position = plus(change, _note(land, block, position, penalty)), position + 1
        else:
            penalty = penalties(grid, order[position], _append(land, block, position, before, land.front))
            change, position = plus(change, _note(land, block, position, penalty)), position + 1
        before = land.front
    store(land.sample.totals, (TRIAL, block), plus(load(land.sample.totals, (CURRENT, block)), change))


@inline
def plan_trial(land: Scenarios) -> None:
    if land.committed:
        _take_commitments(land, land.sample.trial)


@inline
def run_block(land: Scenarios, block: int, first: int) -> None:
    if len(land.crews.rules):
        _run_crews(land, block)
    else:
        _run_line(land, block, first)
