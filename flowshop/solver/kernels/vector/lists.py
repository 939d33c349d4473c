"""Moves under fixed durations with crews: each lane is the list after another random move."""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import LANES, Costs, Order, Records, Ticks
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.kernels.lanes import any_less, excess, fetch, filled, load, maximum, plus, store, times
from flowshop.solver.kernels.moves import (
    ONE,
    SWAP,
    Move,
    Walk,
    between,
    chance,
    draw_move,
    lowered_if_tabu,
    rearrange,
)
from flowshop.solver.kernels.vector.charges import Charges, charge
from flowshop.solver.kernels.vector.crews import Crews, time_stages
from flowshop.solver.kernels.vector.line import Grid

BLOCK_SHARE, LONGEST_BLOCK = 0.4, 5
MOVE = np.dtype([("source", "i8"), ("target", "i8"), ("length", "i8")])


class Lists(NamedTuple):
    grid: Grid
    makespan: bool  # Then the cost is the largest penalty, not their sum.
    crews: Crews
    charges: Charges
    families: Ticks  # [unit, stage]
    moves: Records  # [lane]: MOVE.
    # What stands at each position of each lane.
    durations: Ticks  # [position, stage, lane]
    units: Ticks
    due: Ticks
    weight: Costs
    positions: Order  # 0, 1, 2 and so on.
    costs: Costs  # [lane]: the answer of `score_moves`.


@inline
def _put(land: Lists, lane: int, position: int, unit: int) -> None:
    grid, at, own, seat = land.grid, np.uint64(position), np.uint64(unit), np.uint64(lane)
    land.crews.ready[at, seat], land.due[at, seat] = grid.release[own], grid.due[own]
    land.weight[at, seat], land.units[at, seat] = grid.weight[own], unit
    for stage in range(grid.stage_count):
        land.durations[at, stage, seat] = grid.durations[own, stage]
    for stage in range(land.families.shape[1]):
        land.crews.families[at, stage, seat] = land.families[own, stage]


@kernel
def score_moves(land: Lists, order: Order) -> None:
    """Set `costs[lane]` to the cost of `order` after `moves[lane]`."""
    grid, crews = land.grid, land.crews
    for position, unit in enumerate(order):
        store(crews.ready, (position,), fetch(grid.release, unit, 0))
        store(land.due, (position,), fetch(grid.due, unit, 0))
        store(land.units, (position,), filled(fetch(grid.due, unit, 0), unit))
        store(land.weight, (position,), fetch(grid.weight, unit, 0))
        for stage in range(grid.stage_count):
            store(land.durations, (position, stage), fetch(grid.durations, unit, stage))
        for stage in range(land.families.shape[1]):
            store(crews.families, (position, stage), fetch(land.families, unit, stage))
    for lane, move in enumerate(land.moves):
        source, target, length = move.source, move.target, max(move.length, 1)
        if move.length == SWAP:
            _put(land, lane, source, order[target])
        else:
            first, shift = (source, length) if source < target else (target + length, -length)
            for position in range(first, first + abs(target - source)):
                _put(land, lane, position, order[position + shift])
        for offset in range(length):
            _put(land, lane, target + offset, order[source + offset])

    time_stages(crews, land.durations, land.positions, np.int64(0))
    store(land.costs, (0,), filled(load(land.costs, (0,)), 0))
    for position in range(len(order)):
        finish, due = load(crews.finish, (position,)), load(land.due, (position,))
        if land.makespan or land.charges.charging.linear:
            cost, penalty = load(land.costs, (0,)), times(load(land.weight, (position,)), excess(finish, due))
            store(land.costs, (0,), maximum(cost, penalty) if land.makespan else plus(cost, penalty))
        elif any_less(due, finish):
            for lane in range(LANES):
                unit = int(land.units[position, lane])
                land.costs[lane] += charge(land.charges, unit, crews.finish[position, lane])


@inline
def restart(land: Lists, order: Order) -> float:
    for move in land.moves:
        move.source, move.target, move.length = 0, 0, ONE
    score_moves(land, order)
    return land.costs[0]


@inline
def _draw(land: Lists, walk: Walk) -> Move:
    """Where neighbours save each other changeovers, some moves take several along."""
    move = draw_move(walk, between(walk, walk.state[0].low, walk.state[0].high))
    if not land.families.shape[1] or chance(walk) >= BLOCK_SHARE:
        return move
    room = len(walk.order) - max(move.source, move.target)
    return Move(move.source, move.target, min(between(walk, 2, LONGEST_BLOCK), room), np.inf)


@inline
def propose(land: Lists, walk: Walk, source: int, ceiling: float) -> Move:
    """The best allowed of 32 moves, which may be of any units."""
    state = walk.state[0]
    for move in land.moves:
        if move.source == move.target:
            move.source, move.target, move.length, _ = _draw(land, walk)
    score_moves(land, walk.order)

    best = level = Move(source, source, ONE, np.inf)
    for lane, move in enumerate(land.moves):
        found = Move(move.source, move.target, move.length, np.float64(land.costs[lane]))
        if found.cost == state.cost:
            level = found
        elif found.cost < best.cost and found.cost <= lowered_if_tabu(walk, found, np.inf):
            best = found
    for lane, move in enumerate(land.moves):
        if not best.cost < land.costs[lane] < state.cost:  # A gain that was not the best is tried again.
            move.target = move.source
    # Many moves leave the cost as it is. As a step's best they would keep the walk from ever climbing, so
    # one is made only where no other move is.
    if best.cost > ceiling:
        rearrange(walk.order, level.source, level.target, level.length)
    return best


@inline
def settle(land: Lists, move: Move) -> None:
    """Nothing is kept from one list to the next."""
