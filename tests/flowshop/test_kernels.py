"""Each vector kernel against the plain Python oracle, in 16-bit ticks and in float64."""

import random
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from flowshop import Problem, Stage, Unit
from flowshop.arrays import LANES
from flowshop.solver.kernels import tabu
from flowshop.solver.kernels.moves import SWAP, new_walk, start_walk
from flowshop.solver.kernels.vector.beam import descend
from flowshop.solver.kernels.vector.lists import score_moves
from flowshop.solver.kernels.vector.neighbours import insert_cheapest, score_places
from flowshop.solver.layout import build_shop
from flowshop.solver.rankers import LineRanker, ListRanker, VectorScenarioRanker
from flowshop.solver.rankers.ticks import WIDE, Scale, choose_scale
from flowshop.solver.search import beam
from flowshop.solver.search.beam_guide import Guide
from flowshop.solver.shop import MAKESPAN, PENALTY
from flowshop.uncertainty.sampler import Draw
from tests.support import events, oracle
from tests.support.random_problems import random_problem, with_crews

GAPS = ("release", "available_from", "lag_after", "skips")
KINDS = [("plain", ()), ("plain", ("release", "available_from")), ("plain", GAPS), ("no_wait", GAPS)]
WIDTHS = pytest.mark.parametrize("narrow", [True, False], ids=["uint16", "float64"])


def made_up(seed, units, timing="plain", features=()):
    """Without what the kernels leave out because it costs every order the same."""
    problem = random_problem(random.Random(seed), units, 1 + seed % 4, timing, features)
    stages = (replace(problem.stages[0], available_from=0), *problem.stages[1:])
    units = [
        replace(
            unit,
            due=unit.due and abs(unit.due),
            durations=unit.durations if any(unit.durations) else (1,) * len(stages),
        )
        for unit in problem.units
    ]
    return replace(problem, stages=stages, units=(replace(units[0], release=0, weight=9, due=1), *units[1:]))


def scale_of(narrow):
    return Scale(1.0, narrow=True, exact=True) if narrow else WIDE


def penalty(problem, order, durations=None):
    return oracle.penalty(problem, oracle.finishes(problem, tuple(order), durations))


def weight_scale(problem, land):
    return problem.units[0].weight / land.grid.weight[0]


def moved(order, source, target, length):
    order = list(order)
    if length == SWAP:
        order[source], order[target] = order[target], order[source]
        return order
    others = order[:source] + order[source + length :]
    return others[:target] + order[source : source + length] + others[target:]


@WIDTHS
@pytest.mark.parametrize(("timing", "features"), KINDS)
def test_every_lane_holds_the_cost_of_its_move(narrow, timing, features):
    rng = random.Random(1)
    for seed, units in enumerate((2, 9, 45) if timing == "plain" else (2, 9, 12)):
        problem = made_up(seed, units, timing, features)
        land = LineRanker(build_shop(problem), scale_of(narrow)).landscape()
        order = np.array(rng.sample(range(units), units))
        for source in (0, units // 2, units - 1):
            for swap in (False, True):
                window = rng.randrange(units)
                score_places(land, order, source, window, swap, np.inf)
                last = min(window + LANES, units) - 1
                for target in {window, rng.randint(window, last), last}:
                    cost = land.costs[target - window] * weight_scale(problem, land)
                    assert cost == penalty(problem, moved(order, source, target, SWAP if swap else 1))


def test_lanes_rank_by_makespan():
    problem, order = made_up(3, 40, "plain", GAPS), np.arange(40)
    land = LineRanker(build_shop(problem)._replace(prices=MAKESPAN), scale_of(True)).landscape()
    score_places(land, order, 35, 2, False, np.inf)
    for target in (2, 17, 33):
        finishes = oracle.finishes(problem, tuple(moved(order, 35, target, 1)))
        assert land.costs[target - 2] == max(finishes.values())


@WIDTHS
def test_neh_puts_each_unit_where_it_costs_least(narrow):
    problem, expected = made_up(2, 10, "plain", GAPS), [0, 1]
    for unit in range(2, 10):
        places = [[*expected[:at], unit, *expected[at:]] for at in range(len(expected), 1, -1)]
        expected = min(places, key=lambda order: penalty(problem, order))
    order = np.arange(10)
    insert_cheapest(LineRanker(build_shop(problem), scale_of(narrow)).landscape(), order, 2, 2, 10)
    assert order.tolist() == expected


def filled_with(ranker, runs, skies=None):
    skies = np.zeros((len(runs), 0), np.uint64) if skies is None else skies
    blocks = [Draw(runs[at : at + LANES], [], skies[at : at + LANES]) for at in range(0, len(runs), LANES)]
    ranker.add_blocks(len(blocks), blocks.__getitem__, 1, lambda: False)
    return ranker


def sampled(problem, narrow, tau, tail):
    shop, scale = build_shop(problem), scale_of(narrow)
    runs = shop.durations * np.random.default_rng(0).integers(1, 4, (2 * LANES, *shop.durations.shape))
    return filled_with(VectorScenarioRanker(shop, scale, tau, tail), runs).landscape(), runs


def sampled_cost(problem, order, runs, tau, tail):
    done = oracle.finishes(problem, tuple(order), np.moveaxis(runs, 0, -1))
    late = np.array(
        [
            unit.weight * np.maximum(done[at] - (np.inf if unit.due is None else unit.due), 0)
            for at, unit in enumerate(problem.units)
        ]
    )
    worst = np.sort(late.sum(axis=0))[::-1][: int(tail * len(runs))]
    return worst.mean() + tau * late.std(axis=1).sum()


@WIDTHS
@pytest.mark.parametrize(("tau", "tail"), [(0, 1), (0.7, 1), (0, 0.125)])
@pytest.mark.parametrize(("timing", "features"), [*KINDS, ("continuous", GAPS)])
def test_a_walk_on_scenarios_keeps_track_of_its_cost(narrow, tau, tail, timing, features):
    problem = made_up(6, 11, timing, features)
    land, runs = sampled(problem, narrow, tau, tail)
    walk = new_walk(11, 2, np.random.default_rng(0))
    start_walk(walk, np.arange(11), temperature=5.0)
    tabu.advance(land, walk, 300, 0.2)

    assert walk.state["moves"][0] > 10
    for order, cost in ((walk.order, "cost"), (walk.best, "best_cost")):
        assert order[:2].tolist() == [0, 1]
        kept = walk.state[cost][0] * weight_scale(problem, land)
        assert kept == pytest.approx(sampled_cost(problem, order, runs, tau, tail), rel=1e-3)


@pytest.mark.parametrize("uphill_rate", [0.3, 0.0], ids=["cooling", "kicking"])
@pytest.mark.parametrize(("timing", "features"), KINDS[::2])
def test_a_walk_on_neighbours_keeps_track_of_its_cost(uphill_rate, timing, features):
    problem = made_up(7, 50, timing, features)
    land, walk = (
        LineRanker(build_shop(problem), scale_of(True)).landscape(),
        new_walk(50, 3, np.random.default_rng(0)),
    )
    start_walk(walk, np.arange(50), temperature=5.0)
    tabu.advance(land, walk, 2000, uphill_rate)

    assert walk.order[:3].tolist() == [0, 1, 2]
    assert sorted(walk.order) == list(range(50))
    assert walk.state["cost"][0] * weight_scale(problem, land) == penalty(problem, walk.order)
    best = walk.state["best_cost"][0] * weight_scale(problem, land)
    assert best == penalty(problem, walk.best) < penalty(problem, range(50))


def test_a_tabu_move_is_made_only_for_a_record():
    units = (Unit("long", (5,), due=0), Unit("short", (1,), due=0))
    land = LineRanker(build_shop(Problem((Stage("s"),), units)), scale_of(True)).landscape()
    walk = new_walk(2, 0, np.random.default_rng(0))
    start_walk(walk, np.arange(2), temperature=1e9)
    walk.left[:] = [(1, 10**9), (0, 10**9)]
    tabu.advance(land, walk, 1, 0.9)
    walk.left[:] = [(0, 10**9), (1, 10**9)]
    tabu.advance(land, walk, 100, 0.9)
    assert (walk.order.tolist(), walk.state["moves"][0]) == ([1, 0], 1)


@pytest.mark.parametrize("pinned", [0, 2])
def test_a_beam_wide_enough_for_every_set_of_units_is_exact_on_one_stage(pinned):
    problem = made_up(4, 7)
    land = LineRanker(build_shop(problem), scale_of(True)).landscape()
    found = beam.beam_search(land, np.arange(7), pinned, Guide(), 4 * LANES, lambda: False)
    orders = [(*range(pinned), *rest) for rest in permutations(range(pinned, 7))]
    assert tuple(found) in orders
    assert penalty(problem, found) == min(penalty(problem, order) for order in orders)


@pytest.mark.parametrize(("timing", "features"), KINDS)
def test_a_narrow_beam_ends_with_whole_orders_and_their_costs(timing, features):
    problem = made_up(3, 20, timing, features)
    land = LineRanker(build_shop(problem), scale_of(True)).landscape()
    state = beam.new_beam(land, np.arange(20), 0, Guide(), blocks=2)
    assert 1 <= descend(state, 0, 20, 1) <= 2 * LANES
    order = beam.trace_back(state, 0)
    assert sorted(order) == list(range(20))
    assert state.costs[0, 0, 0] * weight_scale(problem, land) == penalty(problem, order)


@pytest.mark.parametrize(
    ("durations", "narrow", "exact"),
    [
        ((3, 40), True, True),
        ((0.5, 7.25), True, True),
        ((3e6, 1e7 / 3), True, False),
        ((1e-3, 1e9), False, True),
    ],
)
def test_sixteen_bits_are_used_only_where_the_range_fits(durations, narrow, exact):
    units = tuple(Unit(str(index), durations, due=3) for index in range(5))
    scale = choose_scale(build_shop(Problem((Stage("a"), Stage("b")), units)), np.arange(5))
    assert (scale.narrow, scale.exact) == (narrow, exact)


def among_crews(seed, units, timing="plain", passing=None):
    problem = with_crews(made_up(seed, units, timing, GAPS), random.Random(seed), passing=passing)
    stages = problem.stages
    return replace(problem, stages=(replace(stages[0], crews=2, continuous=False), *stages[1:]))


def crews_penalty(problem, order, durations=None):
    return oracle.penalty(problem, events.finishes(problem, order, durations))


def walked(land, units, steps):
    walk = new_walk(units, 2, np.random.default_rng(0))
    start_walk(walk, np.arange(units), temperature=5.0)
    tabu.advance(land, walk, steps, 0.5)
    assert walk.order[:2].tolist() == [0, 1]
    return walk


@WIDTHS
@pytest.mark.parametrize("passing", [True, False])
def test_every_lane_holds_the_cost_of_its_list(narrow, passing):
    rng = random.Random(2)
    for seed in range(12):
        units, makespan = (2, 7, 14)[seed % 3], seed == 7
        problem = among_crews(seed, units, passing=passing)
        land = ListRanker(
            build_shop(problem)._replace(prices=MAKESPAN if makespan else PENALTY), scale_of(narrow)
        ).landscape()
        order = rng.sample(range(units), units)
        lengths = [rng.randrange(min(units, 5)) for _ in range(LANES)]
        moves = [(*rng.sample(range(units + 1 - max(length, 1)), 2), length) for length in lengths]
        land.moves[:] = moves
        score_moves(land, np.array(order))
        for cost, move in zip(land.costs, moves, strict=True):
            done = events.finishes(problem, moved(order, *move))
            if makespan:
                assert cost == max(done.values())
            else:
                assert cost * weight_scale(problem, land) == oracle.penalty(problem, done), seed


def test_a_walk_on_lists_keeps_track_of_its_cost():
    problem = among_crews(7, 30, passing=True)
    land = ListRanker(build_shop(problem), scale_of(True)).landscape()
    walk = walked(land, 30, 500)
    assert walk.state["cost"][0] * weight_scale(problem, land) == crews_penalty(problem, walk.order)
    best = walk.state["best_cost"][0] * weight_scale(problem, land)
    assert best == crews_penalty(problem, walk.best) < crews_penalty(problem, range(30))


@WIDTHS
@pytest.mark.parametrize(
    ("seed", "timing", "passing"),
    [
        (3, "plain", True),
        (7, "plain", True),
        (6, "plain", False),
        (2, "no_wait", False),
        (11, "continuous", True),
    ],
)
def test_a_walk_on_scenarios_of_crews_keeps_track_of_its_cost(narrow, seed, timing, passing):
    problem = among_crews(seed, 7, timing, passing)
    land, runs = sampled(problem, narrow, tau=0, tail=1)
    walk = walked(land, 7, 100)
    expected = np.mean([crews_penalty(problem, walk.order, durations) for durations in runs])
    assert walk.state["moves"][0] > 10
    assert walk.state["cost"][0] * weight_scale(problem, land) == pytest.approx(expected, rel=1e-4)
