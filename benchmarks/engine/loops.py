"""The engine's inner loops in a form that can be timed, and the plain loops they are compared with."""

import numba
import numpy as np

from flowshop import Problem, Request, Uncertainty
from flowshop.arrays import Order, Times
from flowshop.kernels.lanes import LANES, all_above, fetch, filled, load, maximum, plus, store
from flowshop.kernels.neighbours import Neighbours, score_places
from flowshop.kernels.rows import penalties
from flowshop.kernels.scenarios import Scenarios, try_order
from flowshop.search import landscapes
from flowshop.shop import build_shop
from flowshop.uncertainty import Sampler

compiled = numba.njit(_nrt=False)  # type: ignore[call-overload]


def scenarios_of(problem: Problem, blocks: int) -> tuple[Scenarios, Times]:
    """The landscape, and its durations as [run, unit, stage]."""
    shop, listed = build_shop(problem), np.arange(len(problem.units))
    sampler = Sampler(Request(problem, Uncertainty("normal")), shop.durations)
    runs = sampler.draw(np.random.default_rng(0), blocks * LANES).durations
    scale = landscapes.choose_scale(shop, listed, runs[0])
    packed = landscapes.new_blocks(shop, scale, blocks)
    packed[:] = [landscapes.pack_block(shop, scale, block) for block in np.split(runs, blocks)]
    return landscapes.build_scenarios(shop, scale, packed, tau=0.0, tail=1.0), runs


@compiled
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


@compiled
def engine_places(land: Neighbours, order: Order, source: int, repeats: int) -> None:
    for _ in range(repeats):
        score_places(land, order, source, source, source < 0, np.inf)


@compiled
def plain_places(land: Neighbours, order: Order, ceiling: float, repeats: int) -> None:
    """`score_places` for the first unit, written for nothing but the plain problem."""
    grid, front, durations = land.grid, land.front, land.grid.durations
    for _ in range(repeats):
        cost, before, zero = load(land.head_costs, (0,)), land.heads[0], filled(load(front, (0,)), 0)
        for position in range(LANES):
            units, finish = (order[position], order[0], order[position + 1], position), zero
            for stage in range(len(front)):
                finish = plus(maximum(finish, load(before, (stage,))), fetch(durations, units, stage))
                store(front, (stage,), finish)
            cost, before = plus(cost, penalties(grid, units, finish)), front
        for position in range(LANES, len(order), 4):
            a, b, c, d = order[position], order[position + 1], order[position + 2], order[position + 3]
            end_a = end_b = end_c = end_d = zero
            for stage in range(len(front)):
                end_a = plus(maximum(end_a, load(front, (stage,))), fetch(durations, a, stage))
                end_b = plus(maximum(end_b, end_a), fetch(durations, b, stage))
                end_c = plus(maximum(end_c, end_b), fetch(durations, c, stage))
                end_d = plus(maximum(end_d, end_c), fetch(durations, d, stage))
                store(front, (stage,), end_d)
            cost = plus(plus(cost, penalties(grid, a, end_a)), penalties(grid, b, end_b))
            cost = plus(plus(cost, penalties(grid, c, end_c)), penalties(grid, d, end_d))
            if all_above(cost, ceiling):
                break
        store(land.costs, (0,), cost)
