"""The engine's inner loops in a form that can be timed, and the plain loops they are compared with."""

import inspect
import re
import sys
from collections.abc import Callable
from types import ModuleType

import numba
import numpy as np

from flowshop import Problem, Request, Uncertainty
from flowshop.arrays import LANES, Order, Times
from flowshop.solver.kernels.compiler import KERNEL
from flowshop.solver.kernels.sampled_moves import try_order
from flowshop.solver.kernels.vector import heads, line, neighbours
from flowshop.solver.kernels.vector.heads import Neighbours
from flowshop.solver.kernels.vector.scenarios import Scenarios
from flowshop.solver.layout import build_shop
from flowshop.solver.rankers import VectorScenarioRanker
from flowshop.solver.rankers.ticks import choose_scale
from flowshop.uncertainty.sampler import Sampler

compiled = numba.njit(_nrt=False)  # type: ignore[call-overload]
as_kernel = numba.njit(error_model="numpy", **KERNEL)


def scenarios_of(problem: Problem, blocks: int) -> tuple[Scenarios, Times]:
    """The landscape, and its durations as [run, unit, stage]."""
    shop, listed = build_shop(problem), np.arange(len(problem.units))
    sampler = Sampler(Request(problem, Uncertainty("normal")), shop.durations)
    drawn = [sampler.draw(np.random.default_rng(block), LANES) for block in range(blocks)]
    ranker = VectorScenarioRanker(shop, choose_scale(shop, listed, drawn[0].durations[0]))
    ranker.add_blocks(blocks, drawn.__getitem__, 0, lambda: False)
    return ranker.landscape(), np.concatenate([block.durations for block in drawn])


@as_kernel
def vector_scenarios(land: Scenarios, first: int, repeats: int) -> None:
    for _ in range(repeats):
        try_order(land, first, np.inf, 0.0)


@compiled
def scalar_scenarios(runs: Times, due: Times, weight: Times, stage_free: Times, repeats: int) -> float:
    total = 0.0
    for _ in range(repeats):
        for durations in runs:
            stage_free[:] = 0.0
            for unit in range(len(due)):
                finish = 0.0
                for stage in range(len(stage_free)):
                    finish = max(finish, stage_free[stage]) + durations[unit, stage]
                    stage_free[stage] = finish
                total += weight[unit] * max(finish - due[unit], 0.0)
    return total


def timed_places(module: ModuleType) -> Callable[[Neighbours, Order, int], None]:
    """Scores a window of insertions and one of swaps for every unit, with that module's kernel."""
    score_places = module.score_places

    @as_kernel
    def sweep(land: Neighbours, order: Order, repeats: int) -> None:
        for turn in range(2 * repeats):
            for source in range(len(order)):
                window = max(min(source - LANES // 2, len(order) - LANES), 0)
                score_places(land, order, source, window, turn % 2 == 0, np.inf)

    return sweep


def featureless_neighbours() -> ModuleType:
    """The engine's neighbour kernel, compiled from its own source with every timing feature cut out."""
    source = "".join(map(inspect.getsource, (line, heads, neighbours)))
    for pattern, plain in (
        (r"grid\.timing", "PLAIN"),
        (r"fetch\(grid\.release, \w+, 0\)", "filled(load(before, (0,)), 0)"),
        (r"from flowshop\.solver\.kernels\.vector\.\w+ import .*", ""),
        (r"@kernel", "@as_kernel"),
    ):
        source, found = re.subn(pattern, plain, source)
        if not found:
            raise SystemExit(f"the kernel's source no longer holds {pattern}")
    module = sys.modules["featureless"] = ModuleType("featureless")
    vars(module)["as_kernel"] = as_kernel
    exec(source, vars(module))
    return module


@compiled
def scalar_passing(runs: Times, crews: Order, ready: Times, waiting: Order, free: Times) -> float:
    """The rule for passing in a plain loop that knows nothing else; the sum of all finishes."""
    total, units = 0.0, len(ready)
    for run in range(len(runs)):
        ready[:] = 0.0
        for stage in range(len(crews)):
            free[:] = 0.0
            for unit in range(units):
                waiting[unit] = unit
            for turn in range(units):
                chosen = turn
                for place in range(turn, units if stage else turn):
                    if ready[waiting[place]] < ready[waiting[chosen]] or ready[waiting[place]] <= free[0]:
                        chosen = place
                    if ready[waiting[place]] <= free[0]:
                        break
                unit, crew = waiting[chosen], 0
                for place in range(chosen, turn, -1):
                    waiting[place] = waiting[place - 1]
                ready[unit] = max(ready[unit], free[0]) + runs[run, unit, stage]
                while crew + 1 < crews[stage] and free[crew + 1] < ready[unit]:
                    free[crew], crew = free[crew + 1], crew + 1
                free[crew] = ready[unit]
        for finish in ready:
            total += finish
    return total
