"""Moves under fixed durations: each lane takes the same unit to another place.

With changeovers it takes a block of units, since neighbours that suit each other should stay together.
"""

import numpy as np

from flowshop.arrays import LANES, Lanes, Order, Ticks
from flowshop.solver.kernels import moves
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.kernels.lanes import all_above, load, store
from flowshop.solver.kernels.moves import ONE, SWAP, Move, Walk
from flowshop.solver.kernels.vector.blocks import score_blocks
from flowshop.solver.kernels.vector.heads import Neighbours, add_penalty, extend, update_heads
from flowshop.solver.kernels.vector.line import PLAIN, append_four

SWAP_SHARE = 0.3
LONGEST_BLOCK = 8
FAR_SHARE = 0.15  # The share of windows that lie anywhere, and not around the unit.


@inline
def _extend_alike(land: Neighbours, cost: Lanes, units: Order, before: Ticks, ceiling: float) -> Lanes:
    grid, front, done = land.grid, land.front, 0
    while grid.timing == PLAIN and done + 4 <= len(units) and not all_above(cost, ceiling):
        a, b, c, d = append_four(grid, grid.durations, units[done:], before, front)
        cost = add_penalty(land, add_penalty(land, add_penalty(land, add_penalty(land, cost, a), b), c), d)
        done, before = done + 4, front
    while done < len(units) and not all_above(cost, ceiling):
        cost, done, before = extend(land, cost, units[done], before, front), done + 1, front
    return cost


@kernel
def score_places(
    land: Neighbours, order: Order, source: int, window: int, swap: bool | np.bool_, ceiling: float
) -> None:
    """Set `costs[lane]` to the cost of moving the unit at `source` to `window + lane`.

    Once every lane is above `ceiling` the costs are left incomplete.
    """
    unit, last, front = order[source], len(order) - 1, land.front
    position, window_end = min(source, window), min(window + LANES, last + 1)
    if land.known[0] < position:
        update_heads(land, order, position)
    before, cost = land.heads[position], load(land.head_costs, (position,))
    shift = int(not swap)  # An insertion moves the units that it passes by one place.
    while position <= last and not all_above(cost, ceiling):
        if swap and position == source:
            for lane in range(LANES):
                land.partners[lane] = order[min(window + lane, last)]
            cost, end = extend(land, cost, land.partners, before, front), position + 1
        elif window <= position < window_end:
            end = source if swap and position < source < window_end else window_end
            for here in range(position, end):
                # Who stands here if the unit has gone to an earlier place, and if to a later one.
                if_earlier = order[here - shift * (0 < here <= source)]
                if_later = order[here + shift * (source <= here < last)]
                cost = extend(land, cost, (if_earlier, unit, if_later, here - window), before, front)
                before = front
        else:
            # Outside the window all lanes hold the same units.
            if position < window:
                end, offset = window, shift
            else:
                end, offset = (source + shift, -shift) if position <= source else (last + 1, 0)
            cost = _extend_alike(land, cost, order[position + offset : end + offset], before, ceiling)
        position, before = end, front
    store(land.costs, (0,), cost)


@kernel
def insert_cheapest(land: Neighbours, order: Order, pinned: int, begin: int, end: int) -> None:
    """NEH: move each of the units from `begin` to `end` to its cheapest place among those before it."""
    for source in range(begin, end):
        lowest, target = np.inf, source
        for top in range(source, pinned - 1, -LANES):
            window = max(top - LANES + 1, pinned)
            score_places(land, order[: source + 1], source, window, np.bool_(False), lowest)
            for place in range(top, window - 1, -1):
                if land.costs[place - window] < lowest:
                    lowest, target = land.costs[place - window], place
        moves.rearrange(order, source, target, ONE)
        land.known[0] = min(land.known[0], target)


@inline
def restart(land: Neighbours, order: Order) -> float:
    land.known[0] = 0
    return update_heads(land, order, len(order))


@inline
def propose(land: Neighbours, walk: Walk, source: int, ceiling: float) -> Move:
    """The best allowed move of one unit or block within a window of places, which is mostly around it."""
    changing, length = len(land.grid.changeovers) > 0, ONE
    swap = not changing and moves.chance(walk) < SWAP_SHARE
    if changing:
        length = moves.draw_length(walk, source, LONGEST_BLOCK)
    last = len(walk.order) - length
    centre = moves.between(walk, walk.pinned, last) if moves.chance(walk) < FAR_SHARE else source
    window = max(min(centre - moves.between(walk, LANES // 4, 3 * LANES // 4), last + 1 - LANES), walk.pinned)
    if changing:
        score_blocks(land, walk.order, source, length, window, ceiling)
    else:
        score_places(land, walk.order, source, window, swap, ceiling)

    lowest, choice, record = np.inf, source, walk.state[0].best_cost
    places = min(LANES, last + 1 - window)
    lane = moves.between(walk, 0, places - 1)  # Ties go to a random place, so that plateaus are explored.
    for _ in range(places):
        lane = lane + 1 if lane + 1 < places else 0
        cost, target = land.costs[lane], window + lane
        # A swap with a neighbour is also an insertion, and would crowd out the true swaps.
        if cost >= lowest or abs(target - source) <= swap:
            continue
        if cost < record or not moves.is_tabu(walk, source, target):
            lowest, choice = cost, target
    return Move(source, choice, SWAP if swap else length, lowest)


@inline
def settle(land: Neighbours, move: Move) -> None:
    land.known[0] = min(land.known[0], move.source, move.target)
