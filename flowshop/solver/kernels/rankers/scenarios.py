"""Moves under uncertainty: each lane is one scenario, and 32 scenarios are a block.

A move is tried block by block and dropped as soon as it is clearly worse, which for most moves is
after the first block.
"""

from typing import Any, NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.solver.kernels.exact.schedule import QUIET, plan
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline, subroutine
from flowshop.solver.kernels.lanes import (
    LANES,
    Lanes,
    any_less,
    excess,
    fetch,
    filled,
    load,
    minus,
    plus,
    store,
    times,
    total,
)
from flowshop.solver.kernels.moves import Move, Walk, copy_order, draw_trial, lowered_if_tabu
from flowshop.solver.kernels.rankers.charges import Charges, charge
from flowshop.solver.kernels.rankers.crews import Crews, time_stages
from flowshop.solver.kernels.rankers.line import (
    PLAIN,
    Costs,
    Grid,
    Ticks,
    append,
    append_four,
    change_over,
    penalties,
)
from flowshop.solver.shop import NOBODY, Shop

CURRENT, TRIAL = np.arange(2)  # Not literals, for each of which numba would compile a callee again.
DOUBT = 1.0  # In standard errors: how much worse than allowed a move must look to be dropped early.


class Scenarios(NamedTuple):
    grid: Grid
    blocks: Ticks  # [block, unit, stage, lane]: the drawn durations.
    tau: float  # The weight of each unit's deviation in the objective.
    tail: float  # The share of worst scenarios that the objective averages; 1 for all.
    heads: Ticks  # [block, position, stage, lane]: when the stages are free for that position.
    known: Order  # [block]: heads are up to date as far as this position.
    front: Ticks  # [stage, lane]
    penalties: Costs  # [CURRENT or TRIAL, block, position, lane]
    totals: Costs  # [CURRENT or TRIAL, block, lane]
    trial: Order
    crews: Crews  # Without stages if the shop is a line.
    charges: Charges
    # With continuous crews or no-wait units, each order brings its own commitments.
    committed: bool
    stepwise: bool  # Whether a move leaves the units before it alone.
    shop: Shop
    table: Timetable
    ticks_per_time: float
    last_tick: float


@subroutine
def _take_commitments(land: Scenarios, order: Order) -> None:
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
    store(land.penalties, (TRIAL, block, position), penalty)
    return minus(penalty, load(land.penalties, (CURRENT, block, position)))


@inline
def _run_crews(land: Scenarios, block: int) -> None:
    grid, crews, cost = land.grid, land.crews, filled(load(land.totals, (CURRENT, block)), 0)
    for position, unit in enumerate(land.trial):
        store(crews.ready, (position,), fetch(grid.release, unit, 0))
    time_stages(crews, land.blocks[block], land.trial, block)
    for position, unit in enumerate(land.trial):
        finish, own = load(crews.finish, (position,)), land.penalties[TRIAL, block, position]
        store(own, (0,), penalties(grid, unit, finish))
        if not land.charges.charging.linear and any_less(fetch(grid.due, unit, 0), finish):
            for lane in range(LANES):
                own[lane] = charge(land.charges, unit, crews.finish[position, lane])
        cost = plus(cost, load(own, (0,)))
    store(land.totals, (TRIAL, block), cost)


@inline
def _append(land: Scenarios, block: int, position: int, before: Ticks, after: Ticks) -> Lanes:
    grid, order = land.grid, land.trial
    if len(grid.changeovers):
        change_over(grid, order[position - 1] if position else NOBODY, order[position], before, after)
        before = after
    return append(grid, land.blocks[block], order[position], before, after)


@inline
def _run_line(land: Scenarios, block: int, first: int) -> None:
    """Run the trial order from position `first`, up to which it agrees with the current one."""
    grid, order, durations, heads = land.grid, land.trial, land.blocks[block], land.heads[block]
    for position in range(land.known[block], first):
        _append(land, block, position, heads[position], heads[position + 1])
    land.known[block] = max(land.known[block], first)

    before = heads[first] if first else land.heads[0, 0]
    position, change = first, filled(load(land.totals, (CURRENT, block)), 0)
    while position < len(order):
        if grid.timing == PLAIN and not len(grid.changeovers) and position + 4 <= len(order):
            found = append_four(grid, durations, order[position:], before, land.front)
            for penalty in found:
                change, position = plus(change, _note(land, block, position, penalty)), position + 1
        else:
            penalty = penalties(grid, order[position], _append(land, block, position, before, land.front))
            change, position = plus(change, _note(land, block, position, penalty)), position + 1
        before = land.front
    store(land.totals, (TRIAL, block), plus(load(land.totals, (CURRENT, block)), change))


@subroutine
def _tail_mean(totals: Costs, blocks: int, share: float) -> float:
    """The mean of the worst `share`: the least value of x + mean(max(total − x, 0)) / share."""
    zero = filled(load(totals, (0,)), 0)
    low, high, worst = 0.0, 0.0, share * blocks * LANES
    for block in range(blocks):
        high += total(load(totals, (block,))) / worst
    for _ in range(14):
        middle, above = (low + high) / 2, 0
        for block in range(blocks):
            for lane in range(LANES):
                above += totals[block, lane] > middle
        low, high = (middle, high) if above > worst else (low, middle)
    beyond = 0.0
    for block in range(blocks):
        beyond += total(excess(load(totals, (block,)), filled(zero, low)))
    return low + beyond / worst


@subroutine
def _objective(land: Scenarios, side: np.int64, blocks: int, first: int) -> float:
    """The objective on the first `blocks`, without the deviations of the units before `first`."""
    if land.tail < 1:
        return _tail_mean(land.totals[side], blocks, land.tail)
    count, zero = blocks * LANES, filled(load(land.totals, (side, 0)), 0)
    value = 0.0
    for block in range(blocks):
        value += total(load(land.totals, (side, block))) / count
    for position in range(first, len(land.trial) if land.tau else 0):
        # Measured from one of the values, so that a large mean does not swamp the variance.
        anchor, sums, squares = filled(zero, land.penalties[side, 0, position, 0]), zero, zero
        for block in range(blocks):
            offset = minus(load(land.penalties, (side, block, position)), anchor)
            sums, squares = plus(sums, offset), plus(squares, times(offset, offset))
        value += land.tau * np.sqrt(max(total(squares) / count - (total(sums) / count) ** 2, 0.0))
    return value


@inline
def try_order(land: Scenarios, first: int, allowance: float, doubt: float) -> float:
    """How much worse the trial order is than the current one; infinite if clearly beyond `allowance`."""
    if land.committed:
        _take_commitments(land, land.trial)
    first *= land.stepwise
    blocks, checkpoint = len(land.blocks), 1
    sums = squares = change = 0.0
    for done in range(1, blocks + 1):
        if len(land.crews.rules):
            _run_crews(land, done - 1)
        else:
            _run_line(land, done - 1, first)
        difference = minus(load(land.totals, (TRIAL, done - 1)), load(land.totals, (CURRENT, done - 1)))
        sums += total(difference)
        squares += total(times(difference, difference))
        count = done * LANES
        if land.tail == 1 and not land.tau:
            change = sums / count
        elif done in (checkpoint, blocks):
            change = _objective(land, TRIAL, done, first) - _objective(land, CURRENT, done, first)
            checkpoint *= 2
        else:
            continue
        variance = max(squares / count - (sums / count) ** 2, 0.0) * (1 + land.tau) ** 2 / land.tail
        if change - doubt * np.sqrt(variance / count * (1 - done / blocks)) > allowance:
            return np.inf
    return change


@inline
def adopt_trial(land: Scenarios, first: int) -> None:
    for block in range(len(land.blocks)):
        land.known[block] = min(land.known[block], first)
        store(land.totals, (CURRENT, block), load(land.totals, (TRIAL, block)))
        for position in range(first * land.stepwise, len(land.trial)):
            store(land.penalties, (CURRENT, block, position), load(land.penalties, (TRIAL, block, position)))


@inline
def restart(land: Scenarios, order: Order) -> float:
    zero = filled(load(land.totals, (CURRENT, 0)), 0)
    for block in range(len(land.blocks)):
        store(land.totals, (CURRENT, block), zero)
        for position in range(len(order)):
            store(land.penalties, (CURRENT, block, position), zero)
    copy_order(order, land.trial)
    first: Any = np.int64(0)
    try_order(land, first, np.inf, 0.0)
    adopt_trial(land, first)
    return _objective(land, CURRENT, len(land.blocks), first)


@inline
def propose(land: Scenarios, walk: Walk, source: int, ceiling: float) -> Move:
    move, cost = draw_trial(walk, source, land.trial), walk.state[0].cost
    allowance = lowered_if_tabu(walk, move, ceiling) - cost
    return Move(
        source,
        move.target,
        move.length,
        cost + try_order(land, min(source, move.target), allowance, DOUBT),
    )


@inline
def settle(land: Scenarios, move: Move) -> None:
    adopt_trial(land, min(move.source, move.target))
