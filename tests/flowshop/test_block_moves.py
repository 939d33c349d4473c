"""Chains, lines with changeovers and blurred lines, each against plain Python."""

import random
from dataclasses import replace

import numpy as np
import pytest

import flowshop
from flowshop import Analysis, Changeover, Problem, Request, Search, Stage, Uncertainty, Unit, WorkReport
from flowshop.arrays import LANES
from flowshop.model.replanning import outlook_of
from flowshop.solver.kernels import tabu
from flowshop.solver.kernels.moves import new_walk, start_walk
from flowshop.solver.kernels.vector.blocks import score_blocks
from flowshop.solver.kernels.vector.chain import Chain
from flowshop.solver.kernels.vector.heads import update_heads
from flowshop.solver.layout import build_shop
from flowshop.solver.penalties import finishes_in, tardiness, total_penalties
from flowshop.solver.rankers import ChainRanker, LineRanker
from flowshop.solver.rankers.blurred_line import BlurredLine
from flowshop.solver.rankers.ranker import NONE_FIXED
from flowshop.solver.rankers.ticks import Scale
from flowshop.solver.search import starts
from flowshop.solver.search.goal import ExactGoal
from flowshop.solver.shop import MAKESPAN, PENALTY
from tests.flowshop.test_kernels import WIDTHS, crews_penalty, moved, sampled, scale_of, walked, weight_scale
from tests.support import events


def changing(seed, units, stages, no_wait=False, changeovers=True, releases=False):
    """Some families are in the tables and some are not, and the last of several stages has no changeover."""
    rng, names = random.Random(seed), tuple("abcd")

    def changeover():
        times = tuple(tuple(rng.randint(0, 9) for _ in names) for _ in names)
        return Changeover(rng.randint(0, 5), names, times, tuple(rng.randint(0, 9) for _ in names))

    return Problem(
        tuple(
            Stage(
                str(at),
                available_from=rng.choice([0, 20]) * bool(at),
                lag_after=rng.choice([0, 3]),
                changeover=changeover() if changeovers and at < max(stages - 1, 1) else None,
            )
            for at in range(stages)
        ),
        tuple(
            Unit(
                str(at),
                tuple(rng.randint(1, 9) for _ in range(stages)),
                due=rng.randint(1, 8 * units) if at % 7 != 6 else None,
                weight=rng.randint(1, 5),
                release=rng.randint(0, 30) * bool(at and releases),
                family=rng.choice([*names, "x", "y", None]),
            )
            for at in range(units)
        ),
        no_wait=no_wait,
    )


@WIDTHS
@pytest.mark.parametrize("no_wait", [False, True])
def test_every_lane_holds_the_cost_of_its_block_move(narrow, no_wait):
    rng = random.Random(1)
    for seed, units in enumerate((2, 5, 9, 12 if no_wait else 40)):
        problem = changing(seed, units, 1 + seed, no_wait, releases=True)
        land = LineRanker(build_shop(problem), scale_of(narrow)).landscape()
        order = rng.sample(range(units), units)
        for _ in range(6):
            length = rng.randint(1, min(units, 6))
            source, window = (rng.randint(0, units - length) for _ in range(2))
            score_blocks(land, np.array(order), source, length, window, np.inf)
            last = min(window + LANES - 1, units - length)
            for target in {window, rng.randint(window, last), last}:
                cost = land.costs[target - window] * weight_scale(problem, land)
                assert cost == crews_penalty(problem, moved(order, source, target, length))


def test_a_walk_on_a_line_with_changeovers_keeps_track_of_its_cost():
    problem = changing(3, 45, 3, releases=True)
    land = LineRanker(build_shop(problem), scale_of(True)).landscape()
    walk = walked(land, 45, 3000)
    assert walk.state["cost"][0] * weight_scale(problem, land) == crews_penalty(problem, walk.order)
    assert crews_penalty(problem, walk.best) < crews_penalty(problem, range(45))


@pytest.mark.parametrize("no_wait", [False, True])
def test_scenarios_of_a_line_with_changeovers(no_wait):
    problem = changing(5, 9, 3, no_wait, releases=True)
    land, runs = sampled(problem, True, tau=0, tail=1)
    walk = walked(land, 9, 200)
    expected = np.mean([crews_penalty(problem, walk.order, durations) for durations in runs])
    assert not len(land.crews.rules) and walk.state["moves"][0] > 10
    assert walk.state["cost"][0] * weight_scale(problem, land) == pytest.approx(expected, rel=1e-4)


def changed(problem, part, at, **fields):
    items = list(getattr(problem, part))
    items[at] = replace(items[at], **fields)
    return replace(problem, **{part: tuple(items)})


def test_a_shop_goes_in_line_only_if_each_changeover_follows_the_unit_before_on_the_list():
    problem = changing(0, 6, 2)
    assert LineRanker.accepts(build_shop(changed(problem, "units", 2, durations=(4, 0))))
    assert not LineRanker.accepts(build_shop(changed(problem, "units", 2, durations=(0, 4))))
    assert not LineRanker.accepts(build_shop(replace(problem, passing=True)))
    assert not LineRanker.accepts(build_shop(replace(changed(problem, "stages", 0, crews=2), passing=False)))


CHAINS = [(1, False, True), (4, True, False), (3, True, True)]


@pytest.mark.parametrize("uphill_rate", [0.3, 0.0], ids=["cooling", "kicking"])
@pytest.mark.parametrize("makespan", [False, True])
@pytest.mark.parametrize(("stages", "no_wait", "changeovers"), CHAINS)
def test_a_walk_on_a_chain_keeps_track_of_its_cost(stages, no_wait, changeovers, makespan, uphill_rate):
    problem = changing(stages, 25, stages, no_wait, changeovers)
    land, walk = (
        ExactGoal(
            build_shop(problem)._replace(prices=MAKESPAN if makespan else PENALTY), NONE_FIXED
        ).quick.landscape(),
        new_walk(25, 0, np.random.default_rng(0)),
    )
    assert isinstance(land, Chain)

    def cost(order):
        return max(events.finishes(problem, order).values()) if makespan else crews_penalty(problem, order)

    start_walk(walk, np.arange(25), temperature=5.0)
    for _ in range(10):
        tabu.advance(land, walk, 100, uphill_rate)
        assert walk.state["cost"][0] == cost(walk.order)
    assert walk.state["best_cost"][0] == cost(walk.best) < cost(range(25))


@pytest.mark.parametrize(("stages", "no_wait", "changeovers"), CHAINS)
def test_the_bound_on_a_chain_hides_no_better_place(stages, no_wait, changeovers):
    problem = changing(7, 10, stages, no_wait, changeovers)
    land, rng = ExactGoal(build_shop(problem), NONE_FIXED).quick.landscape(), np.random.default_rng(0)
    for _ in range(20):
        walk, order = new_walk(10, 0, rng), rng.permutation(10).tolist()
        start_walk(walk, np.array(order), temperature=1e9)
        tabu.advance(land, walk, 1, 0.9)  # Moves a block of some length from the second place.
        cheapest = [
            min(crews_penalty(problem, moved(order, 1, to, length)) for to in range(11 - length) if to != 1)
            for length in range(1, 10)
            if any(moved(order, 1, to, length) == walk.order.tolist() for to in range(11 - length))
        ]
        assert crews_penalty(problem, walk.order) in cheapest


@pytest.mark.parametrize(("stages", "no_wait", "changeovers"), CHAINS)
def test_a_chain_goes_on_from_finished_work_and_work_under_way(stages, no_wait, changeovers):
    problem = replace(changing(2, 12, stages, no_wait, changeovers), now=30)
    problem = changed(problem, "units", 0, progress=(WorkReport(str(stages - 1), start=20, finish=25),))
    problem = changed(problem, "units", 1, progress=(WorkReport("0", start=27, remaining=6),))
    outlook, fixed = outlook_of(problem), np.arange(3)
    goal = ExactGoal(build_shop(outlook.problem, outlook.facts), fixed)
    land, walk = goal.quick.landscape(), new_walk(12, 3, np.random.default_rng(0))
    assert isinstance(land, Chain)
    start_walk(walk, np.arange(12), temperature=5.0)
    left_out = set()
    for _ in range(10):
        tabu.advance(land, walk, 30, 0.5)
        left_out.add(goal.value(walk.order) - walk.state["cost"][0])
    assert len(left_out) == 1 and walk.state["moves"][0] > 10


def test_there_is_no_chain_where_a_delay_depends_on_more_than_two_units():
    problem = changing(0, 6, 3, no_wait=True)
    assert ChainRanker.accepts(build_shop(problem), NONE_FIXED)
    for other in (
        replace(problem, no_wait=False),
        changed(problem, "units", 4, release=9),
        changed(problem, "units", 4, durations=(1, 0, 1)),
        changed(problem, "units", 4, penalty_cap=9),
        replace(changed(problem, "stages", 2, crews=2), passing=False),
    ):
        assert not ChainRanker.accepts(build_shop(other), NONE_FIXED)


@pytest.mark.parametrize("objective", [None, "makespan"])
@pytest.mark.parametrize(("stages", "no_wait", "changeovers"), [*CHAINS, (3, False, True)])
def test_block_moves_find_what_enumeration_proves(monkeypatch, stages, no_wait, changeovers, objective):
    search = Search(objective=objective, max_iterations=300, seed=0, threads=1, pinned=1)
    problem = changing(11, 8, stages, no_wait, changeovers)
    request = Request(problem, Uncertainty(), search=search, analysis=Analysis(stability_samples=0))
    proven = flowshop.solve(request)
    monkeypatch.setattr(starts, "ENUMERATION_UPDATES", 0)
    found = flowshop.solve(request)
    assert proven.search.proven_optimal and not found.search.proven_optimal
    assert found.objective.value == proven.objective.value


def blurred(seed, units=30, stages=6):
    shop = build_shop(changing(seed, units, stages, changeovers=False, releases=True))
    runs = shop.durations * np.random.default_rng(seed).uniform(0.5, 1.5, (2000, units, stages))
    return shop, runs, BlurredLine(shop, Scale(64.0, True, False), runs, np.arange(units))


def plain_blurred_cost(grid, available, order):
    free, cost = list(map(float, available)), 0.0
    for unit in order:
        ready = float(grid.release[unit])
        for stage, duration in enumerate(grid.durations[unit].tolist()):
            start = max(ready, free[stage]) + max(grid.blur.reach - abs(ready - free[stage]), 0) / 4
            free[stage] = start + duration
            ready = free[stage] + int(grid.lag[stage])
        late, bend = max(free[-1] - int(grid.due[unit]), 0), int(grid.blur.bend[unit])
        cost += grid.weight[unit] * (late**2 / 2 / bend if late < bend else late - bend / 2)
    return cost


@pytest.mark.parametrize("seed", range(4))
def test_a_blurred_line_rounds_its_corners(seed):
    land, order = blurred(seed)[2].landscape(), np.random.default_rng(seed).permutation(30)
    expected = plain_blurred_cost(land.grid, land.heads[0, :, 0], order)
    assert update_heads(land, order, 30) == pytest.approx(expected, rel=5e-3)  # Ticks are rounded up.


@pytest.mark.parametrize("seed", range(4))
def test_a_blurred_line_comes_closer_to_the_expected_penalty_than_a_sharp_one(seed):
    (shop, runs, line), order = blurred(seed), np.arange(30)
    expected, sharp = (
        total_penalties(shop, tardiness(shop, finishes_in(shop, each, order))).mean()
        for each in (runs, shop.durations[None])
    )
    assert abs(line.penalty(order) - expected) < abs(sharp - expected) / 2
