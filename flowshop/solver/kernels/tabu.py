"""The tabu search itself, written once for every kind of landscape.

A step takes the next unit and asks the landscape for a move. A unit may not soon return to a place it
has left, unless that sets a record. A worsening move is made if it stays under a random threshold.
"""

from typing import get_args

import numpy as np

from flowshop.solver.kernels import moves, sampled_moves
from flowshop.solver.kernels.exact import landscape as exact
from flowshop.solver.kernels.jit import by_type, inline, kernel
from flowshop.solver.kernels.moves import ONE, SWAP, Move, Walk, between, chance, rearrange
from flowshop.solver.kernels.vector import chain, heads, lists, neighbours

Landscape = heads.Neighbours | chain.Chain | lists.Lists | sampled_moves.Sampled | exact.Plans

LONGEST_TENURE = 2  # In moves. Longer memories gained nothing beside the random threshold.
THERMOSTAT = 0.003  # The temperature's relative change in one step.
PATIENCE = 2  # Passes over the kicked stretch without a gain, before the next kick.
SHORTEST_REACH = 8  # A kick shakes the places within at least this distance of its centre.
MOST_KICKED = 5  # Random moves in one kick.
BLOCK_SHARE = 0.3  # The share of kicks that exchange two adjacent blocks of units.

_MODULES = {
    heads.Neighbours: neighbours,
    chain.Chain: chain,
    lists.Lists: lists,
    exact.Plans: exact,
    **dict.fromkeys(get_args(sampled_moves.Sampled), sampled_moves),
}
restart = by_type(_MODULES, "restart")  # Take a new order, and return its cost.
propose = by_type(_MODULES, "propose")  # Return a move for that position, with the cost after it.
settle = by_type(_MODULES, "settle")  # Take note that the move was made.


@inline
def _ceiling(walk: Walk, cost: float) -> float:
    """A random threshold above `cost`, up to which a worse order is accepted."""
    return cost - walk.state[0].temperature * np.log1p(-chance(walk))


@inline
def _kick(walk: Walk) -> None:
    """Go back to the home order, unless this one is about as good, and shake a stretch of it."""
    state, order = walk.state[0], walk.order
    if state.cost <= _ceiling(walk, state.home_cost):
        state.home_cost = state.cost
        moves.copy_order(order, walk.home)
    moves.copy_order(walk.home, order)
    reach = int(SHORTEST_REACH * (len(order) / SHORTEST_REACH) ** chance(walk))
    centre = between(walk, walk.pinned, len(order) - 1)
    low, high = max(centre - reach, walk.pinned), min(centre + reach, len(order) - 1)
    if chance(walk) < BLOCK_SHARE:
        # Neighbours that fit each other move together, which no single move can do.
        first = between(walk, low, max(high - 3, low))
        last = between(walk, min(first + 3, high), high)
        length = min(between(walk, 2, max(last - first - 1, 2)), last + 1 - first)
        rearrange(order, first, last + 1 - length, length)
    else:
        for _ in range(between(walk, 2, MOST_KICKED)):
            rearrange(order, between(walk, low, high), between(walk, low, high), between(walk, SWAP, ONE))
    state.low, state.high, state.idle = low, high, 0


@inline
def _make(walk: Walk, move: Move) -> None:
    state, order = walk.state[0], walk.order
    state.moves += 1
    until = state.moves + between(walk, 0, LONGEST_TENURE)
    moves.forbid_return(walk, move.source, until)
    if move.length == SWAP or abs(move.target - move.source) == 1:
        moves.forbid_return(walk, move.target, until)
    rearrange(order, move.source, move.target, move.length)
    state.cost = move.cost


@inline
def _note_record(walk: Walk) -> None:
    if walk.state[0].cost < walk.state[0].best_cost:
        walk.state[0].best_cost = walk.state[0].cost
        moves.copy_order(walk.order, walk.best)


@kernel
def advance(land: Landscape, walk: Walk, steps: int, uphill_rate: float) -> None:
    """Walk on for that many steps.

    The threshold's scale, the temperature, adjusts itself so that `uphill_rate` of the worsening moves
    pass, whatever the size of the problem's numbers. With a rate of 0 the search is iterated instead:
    it descends, and kicks the order whenever it is stuck.
    """
    state, stale = walk.state[0], True
    for _ in range(steps):
        if not uphill_rate and state.idle > PATIENCE * (state.high - state.low + 1):
            _kick(walk)
            stale = True
        if stale:
            stale, state.cost = False, restart(land, walk.order)
            _note_record(walk)

        state.position = state.position + 1 if state.low <= state.position < state.high else state.low
        ceiling = _ceiling(walk, state.cost) if uphill_rate else state.cost
        move = propose(land, walk, state.position, ceiling)
        state.idle = 0 if move.cost < state.cost else state.idle + 1
        if uphill_rate and move.cost > state.cost:
            passed = move.cost <= ceiling
            change = np.exp(THERMOSTAT * (1 - passed / uphill_rate))
            # Bounded, because it would grow without end while every move is tabu.
            state.temperature = min(state.temperature * change, state.cost + state.first_temperature)
        if move.cost <= ceiling:
            _make(walk, move)
            settle(land, move)
            _note_record(walk)
