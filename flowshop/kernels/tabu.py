"""The tabu search itself, written once for every kind of landscape."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import overload

from flowshop.kernels import neighbours, scenarios, trials
from flowshop.kernels.jit import kernel
from flowshop.kernels.walk import Walk, between, chance, copy_order, rearrange

Landscape = neighbours.Neighbours | scenarios.Scenarios | trials.Plans

_HOME = {neighbours.Neighbours: neighbours, scenarios.Scenarios: scenarios, trials.Plans: trials}


def _method(name: str) -> Callable[..., Any]:
    """The function `name` from the module of a landscape's type, chosen while compiling."""

    def method(land: Landscape, *args: Any) -> Any:
        raise TypeError(f"{name} can only be called from a kernel")

    @overload(method, strict=False, jit_options={"forceinline": True, "_nrt": False})
    def choose(land: Any, *args: Any) -> Callable[..., Any]:
        return getattr(_HOME[land.instance_class], name).py_func

    return method


restart, propose, settle = _method("restart"), _method("propose"), _method("settle")


@kernel
def advance(land: Landscape, walk: Walk, iterations: int, uphill_rate: float, fresh: bool) -> None:
    """Take the units in turn, and make each one's proposed move unless it costs more than a random threshold.

    The threshold's scale, the temperature, adjusts itself so that `uphill_rate` of the worsening moves
    pass, whatever the size of the problem's numbers. With `fresh`, `walk.order` is a new start.
    """
    state, order = walk.state[0], walk.order
    state.cost = restart(land, order)
    if fresh:
        state.best_cost = state.cost
        copy_order(order, walk.best)
    for _ in range(iterations):
        state.position = state.position + 1 if state.position + 1 < len(order) else walk.pinned
        ceiling = state.cost - state.temperature * np.log1p(-chance(walk))
        move = propose(land, walk, state.position, ceiling)
        if move.cost > state.cost:
            state.temperature *= 1 + walk.knobs[3] * (uphill_rate - (move.cost <= ceiling))
        if move.cost > ceiling:
            continue

        state.moves += 1
        until = state.moves + between(walk, 0, int(walk.knobs[2]))
        walk.tabu_until[order[move.source], move.source] = until
        if move.swap or abs(move.target - move.source) == 1:
            walk.tabu_until[order[move.target], move.target] = until
        rearrange(order, move.source, move.target, move.swap)
        settle(land, move)
        state.cost = move.cost
        if move.cost < state.best_cost:
            state.best_cost = move.cost
            copy_order(order, walk.best)
