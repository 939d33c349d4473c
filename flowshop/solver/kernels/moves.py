"""The state of one tabu search, and its moves."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowshop.arrays import Order
from flowshop.solver.kernels.jit import inline, subroutine

# Lengths of moves. With plain numbers, numba would compile each callee once for every value.
SWAP: Any = np.int64(0)  # Exchanges the units at source and target.
ONE: Any = np.int64(1)
SWAP_SHARE = 0.4
JITTER = 2  # Added to a distance at most, so that the shortest moves do not take most of the tries.

STATE = np.dtype(
    [
        ("cost", "f8"),
        ("best_cost", "f8"),
        ("home_cost", "f8"),
        ("temperature", "f8"),
        ("first_temperature", "f8"),
        ("random", "u8"),
        ("moves", "i8"),
        ("idle", "i8"),  # Steps since the last gain.
        ("position", "i8"),  # Goes round from `low` to `high`.
        ("low", "i8"),
        ("high", "i8"),
    ]
)
# The place that a unit left last, and the move count up to which it may not return there.
LEFT = np.dtype([("position", "i8"), ("until", "i8")])


class Walk(NamedTuple):
    order: Order
    best: Order
    home: Order  # Where kicks start from.
    left: NDArray[Any]  # [unit]: LEFT.
    state: NDArray[Any]  # One STATE record.
    pinned: int


def new_walk(units: int, pinned: int, rng: np.random.Generator) -> Walk:
    state = np.zeros(1, STATE)
    state["random"] = rng.integers(2**63)
    order, best, home = np.tile(np.arange(units), (3, 1))
    return Walk(order, best, home, np.zeros(units, LEFT), state, pinned)


def start_walk(walk: Walk, order: Order, temperature: float) -> None:
    state = walk.state
    walk.order[:] = walk.best[:] = order
    state["best_cost"] = state["home_cost"] = np.inf
    state["temperature"] = state["first_temperature"] = temperature
    state["idle"], state["low"], state["high"] = 0, walk.pinned, len(order) - 1


class Move(NamedTuple):
    source: int
    target: int
    length: int  # That many units are taken out at `source` and go in so that the first is at `target`.
    cost: float  # Of the order after the move; infinite if the move was ruled out.


@inline
def chance(walk: Walk) -> float:
    """Uniform on [0, 1), from a 64-bit linear congruential generator with Knuth's constants."""
    state = walk.state[0]
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(state.random >> np.uint64(11)) / 2.0**53


@inline
def between(walk: Walk, low: int, high: int) -> int:
    """A whole number from `low` to `high`, both included."""
    return low + int(chance(walk) * (high - low + 1))


@inline
def is_tabu(walk: Walk, source: int, target: int) -> bool:
    left = walk.left[walk.order[source]]
    return left.position == target and left.until > walk.state[0].moves


@inline
def forbid_return(walk: Walk, position: int, until: int) -> None:
    left = walk.left[walk.order[position]]
    left.position, left.until = position, until


@inline
def _reverse(order: Order, first: int, last: int) -> None:
    for step in range((last - first + 1) // 2):
        order[first + step], order[last - step] = order[last - step], order[first + step]


@subroutine
def rearrange(order: Order, source: int, target: int, length: int) -> None:
    unit = order[source]
    if length == SWAP:
        order[source], order[target] = order[target], unit
    elif length == 1:
        step = 1 if target > source else -1
        for position in range(source, target, step):
            order[position] = order[position + step]
        order[target] = unit
    else:
        first, last = min(source, target), max(source, target) + length - 1
        second = source + length if source < target else source
        _reverse(order, first, second - 1)
        _reverse(order, second, last)
        _reverse(order, first, last)


@inline
def copy_order(source: Order, target: Order) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@inline
def draw_move(walk: Walk, source: int) -> Move:
    """Short moves are likelier, as they succeed more often."""
    last = len(walk.order) - 1
    while True:
        distance = int(np.exp(chance(walk) * np.log(last - walk.pinned + 1.0)) + chance(walk) * JITTER)
        target = source + distance * (2 * between(walk, 0, 1) - 1)
        if walk.pinned <= target <= last:
            return Move(source, target, SWAP if chance(walk) < SWAP_SHARE else ONE, np.inf)


@inline
def draw_length(walk: Walk, source: int, longest: int) -> int:
    """The length of a block that begins at `source`. Short ones are likelier."""
    most = min(len(walk.order) - source, longest)
    return min(int((most + 1.0) ** chance(walk)), most)


@inline
def draw_trial(walk: Walk, source: int, trial: Order) -> Move:
    """A random move, with the order after it in `trial`."""
    move = draw_move(walk, source)
    copy_order(walk.order, trial)
    rearrange(trial, source, move.target, move.length)
    return move


@inline
def lowered_if_tabu(walk: Walk, move: Move, ceiling: float) -> float:
    """The cost up to which the move is allowed: a tabu move has to set a record."""
    return walk.state[0].best_cost if is_tabu(walk, move.source, move.target) else ceiling
