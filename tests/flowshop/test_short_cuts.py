"""A short cut is taken only for the features that it names, and then agrees with exact timing."""

import json
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import flowshop
from flowshop import Analysis, Problem, Request, Search, Stage, Uncertainty, Unit
from flowshop.arrays import LANES
from flowshop.checks import find_faults
from flowshop.description import about, described
from flowshop.model.horizon import clocks_of
from flowshop.model.replanning import outlook_of
from flowshop.solver import rankers
from flowshop.solver.features import Feature, features_of
from flowshop.solver.kernels import tabu
from flowshop.solver.kernels.exact.landscape import Plans
from flowshop.solver.kernels.exact.scenarios import ExactScenarios
from flowshop.solver.kernels.exact.schedule import nominal_cost
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.kernels.moves import new_walk, start_walk
from flowshop.solver.layout import build_shop
from flowshop.solver.penalties import finishes_in
from flowshop.solver.rankers.grid import cost_per_penalty
from flowshop.solver.rankers.ranker import NONE_FIXED
from flowshop.solver.rankers.ticks import WIDE, Scale
from flowshop.solver.search import sampled_goal, starts
from flowshop.solver.search.tabu import Walker
from flowshop.solver.search.task import started_first
from flowshop.solver.shop import MAKESPAN, Prices
from flowshop.solver.stand_ins import after_work_under_way
from flowshop.uncertainty.sampler import Sampler
from schemas.api.request import load_request
from tests.flowshop.test_kernels import filled_with, made_up, sampled_cost
from tests.support import oracle
from tests.support.random_calendars import Maker

UNITS = 7
WHOLE_TICKS = Scale(1.0, narrow=True, exact=True)


@described
class HeldStage(Stage):
    """A stage with a field that was added to the model, and that nobody told the rankers about."""

    hold: float = about("Work waits this long for an inspection.", "duration", default=0.0)


def with_hold(problem, hold):
    first, *others = problem.stages
    return replace(problem, stages=(HeldStage(**vars(first), hold=hold), *others))


@pytest.fixture
def walked(monkeypatch):
    """The types of landscape walked on for shops with an undeclared field; the merged line has none."""
    kinds, walk = set(), Walker.walk

    def noting(walker, ranker, *arguments):
        if ranker.shop.rules["undeclared"].any():
            kinds.add(type(ranker.landscape()))
        return walk(walker, ranker, *arguments)

    monkeypatch.setattr(Walker, "walk", noting)
    monkeypatch.setattr(starts, "ENUMERATION_UPDATES", 0)
    return kinds


@pytest.mark.parametrize(
    ("model", "expected"), [("deterministic", {Plans}), ("lognormal", {Plans, ExactScenarios})]
)
def test_a_field_that_no_ranker_has_declared_is_searched_by_exact_timing(walked, model, expected):
    problem, search = made_up(2, 8), Search(max_iterations=200, seed=1, threads=2)
    request = Request(problem, Uncertainty(model), search=search, analysis=Analysis(stability_samples=2))
    on_vectors = flowshop.solve(replace(request, problem=with_hold(problem, 0.0)))
    assert walked == set()

    exactly = flowshop.solve(replace(request, problem=with_hold(problem, 1.0)))

    assert walked == expected
    assert exactly.baseline.expected_saving > 0
    assert exactly.penalty.expected == pytest.approx(on_vectors.penalty.expected, rel=0.01)


def test_such_a_field_also_turns_off_the_short_cuts_of_exact_timing_and_is_refused_by_reference():
    problem = made_up(2, 8)
    plain, held = build_shop(problem), build_shop(with_hold(problem, 1.0))
    assert plain.rules["plain"].all() and plain.charging.linear
    assert not held.rules["plain"].any() and not held.charging.linear

    (fault,) = find_faults(Request(with_hold(problem, 1.0), search=Search(algorithm="reference")))
    assert (fault.code, fault.path) == ("unsupported", "/problem/stages/0/hold")


def test_a_cost_of_several_terms_is_their_sum_and_takes_exact_timing():
    problem, order = made_up(2, 8), np.arange(8)[::-1].copy()
    shop = build_shop(problem)._replace(prices=Prices(penalty=2.0, makespan=30.0))
    finishes = oracle.finishes(problem, tuple(order))

    cost = nominal_cost(shop, order, new_timetable(shop))

    assert cost == 2 * oracle.penalty(problem, finishes) + 30 * max(finishes.values())
    assert rankers.for_fixed_durations(shop, NONE_FIXED) is rankers.ExactRanker
    assert rankers.for_scenarios(shop, NONE_FIXED) is rankers.ExactScenarioRanker


@pytest.mark.parametrize(("tau", "tail"), [(0, 1), (0.7, 1), (0, 0.125)])
def test_a_walk_on_exact_scenarios_keeps_track_of_its_cost(tau, tail):
    problem = made_up(6, 11, "continuous", ("release", "lag_after", "skips"))
    shop = build_shop(problem)
    runs = shop.durations * np.random.default_rng(0).uniform(0.5, 3, (2 * LANES, *shop.durations.shape))
    land = filled_with(rankers.ExactScenarioRanker(shop, WIDE, tau, tail), runs).landscape()

    (order, cost), *_, (last_order, last_cost) = stations(land, np.arange(11), 0)

    assert (order != last_order).any()
    assert cost == pytest.approx(sampled_cost(problem, order, runs, tau, tail), rel=1e-3)
    assert last_cost == pytest.approx(sampled_cost(problem, last_order, runs, tau, tail), rel=1e-3)


def random_shop(seed):
    """In whole numbers, which ticks do not round. Features are rare enough for each ranker to get a turn."""
    maker = Maker(3 * seed)
    rng = maker.rng
    problem = maker.problem(UNITS, no_wait=seed % 3 == 0)
    if seed % 4 == 1:
        problem["stages"] = problem["stages"][:1]
        problem["passing"] = "no_wait" not in problem and rng.random() < 0.5
    for unit in problem["units"]:
        unit["durations"] = [
            time or (seed % 5 > 0) * 1 for time in unit["durations"][: len(problem["stages"])]
        ]
    if seed % 7 < 3:
        maker.add_progress(problem)
    for items, keys in (
        (problem["stages"], ("calendar", "lag_counts", "continuous")),
        (problem["units"], ("penalty_cap", "release_date")),
        ([problem], ("penalties",)),
    ):
        for key in keys:
            if rng.random() < 0.7:
                for item in items:
                    item.pop(key, None)
    for stage in problem["stages"]:
        if rng.random() < 0.6 and not any("progress" in unit for unit in problem["units"]):
            stage.pop("crews", None)
        if not stage.get("continuous") and len(problem["stages"]) == 1:
            stage["changeover"] = {"default": maker.time()}
    weather = [{"id": "rain", "lost_days": [6] * 12}] if seed % 11 == 0 else []
    request = load_request({"problem": problem, "weather": weather}).request

    outlook = outlook_of(request.problem)
    clocks = clocks_of(outlook.problem, 2000, weather=bool(weather))
    shop = build_shop(outlook.problem, outlook.facts, clocks, request.weather)
    first, fixed = started_first(outlook.problem, seed % 2, request.problem.allows_passing)
    return shop, first, fixed


def stations(land, start, fixed):
    """Orders that a hot walk passes, each with the cost that the kernel believes it to have."""
    walk = new_walk(len(start), fixed, np.random.default_rng(0))
    start_walk(walk, start, temperature=1e6)
    for _ in range(8):
        tabu.advance(land, walk, 5, 0.9)
        yield walk.order.copy(), walk.state["cost"][0]


def errors(ranker, first, fixed, exact_cost):
    """Rankers leave out what every order costs alike, so their costs may be off by a constant."""
    in_ticks = isinstance(ranker, rankers.ChainRanker) or ranker.shop.prices == MAKESPAN
    factor = 1.0 if in_ticks else cost_per_penalty(after_work_under_way(ranker.shop), ranker.scale)
    believed, exact = np.array(
        [(cost / factor, exact_cost(order)) for order, cost in stations(ranker.landscape(), first, fixed)]
    ).T
    return np.ptp(believed - exact) / max(exact.max(), 1.0)


def assert_all_features_were_met(kind, met):
    assert {feature for feature in kind.supports if met[feature] < 3} == set()


@pytest.mark.parametrize("kind", rankers.FOR_FIXED_DURATIONS)
def test_a_ranker_for_fixed_durations_agrees_with_exact_timing_wherever_it_accepts(kind):
    met = Counter()
    for seed in range(400):
        shop, first, fixed = random_shop(seed)
        shop = shop._replace(prices=MAKESPAN) if seed % 10 == 2 else shop
        if UNITS - fixed > 1 and kind.accepts(shop, first[:fixed]):
            met.update(features_of(shop))
            ranker, table = kind(shop, WHOLE_TICKS, first[:fixed]), new_timetable(shop)
            assert errors(ranker, first, fixed, lambda order: nominal_cost(shop, order, table)) < 1e-5, seed  # noqa: B023
    assert_all_features_were_met(kind, met)


@pytest.mark.parametrize("kind", rankers.FOR_SCENARIOS)
def test_a_ranker_for_scenarios_agrees_with_exact_timing_wherever_it_accepts(kind):
    met, in_weather = Counter(), []
    for seed in range(300):
        (shop, first, fixed), rng = random_shop(seed), np.random.default_rng(seed)
        if UNITS - fixed < 2 or not kind.accepts(shop, first[:fixed]):
            continue
        met.update(features_of(shop))
        # Work under way is as planned, which is a simplification that the ranker states.
        runs = shop.durations * np.where(
            shop.under_way, 1, rng.integers(1, 4, (LANES, *shop.durations.shape))
        )
        skies = rng.integers(1, 2**64, (LANES, len(shop.seasons)), np.uint64)

        def mean_cost(order, shop=shop, runs=runs, skies=skies):
            finishes_in(shop, runs, order, skies, costs := np.empty(LANES))
            return costs.mean()

        if Feature.WEATHER in features_of(shop):  # Its tables have one entry for 64 ticks.
            ranker = filled_with(kind(shop, Scale(64.0, narrow=True, exact=False)), runs, skies)
            in_weather.append(errors(ranker, first, fixed, mean_cost))
        else:
            assert errors(filled_with(kind(shop, WHOLE_TICKS), runs), first, fixed, mean_cost) < 1e-5, seed
    assert np.median(in_weather) < 0.01 and max(in_weather) < 0.1
    assert_all_features_were_met(kind, met)


def test_work_under_way_that_may_be_passed_is_no_chain():
    case = json.loads((Path(__file__).parent / "cases" / "under-way-in-a-chain.json").read_text())

    # The least penalty, by dynamic programming over the sets of units. As a chain, the search ends at 1,224.
    assert flowshop.solve(load_request(case).request).penalty.nominal == 862


def test_the_search_remembers_only_a_few_of_the_orders_that_it_has_judged():
    request = Request(
        Problem((Stage("s"),), tuple(Unit(str(at), (at + 1.0,), due=9) for at in range(9))),
        Uncertainty("normal"),
        search=Search(seed=1),
    )
    shop, rng = build_shop(request.problem), np.random.default_rng(0)
    goal = sampled_goal.choose_goal(request, shop, Sampler(request, shop.durations), NONE_FIXED)
    first = goal.value(np.arange(9))

    for _ in range(3 * sampled_goal.REMEMBERED_VALUES):
        goal.value(rng.permutation(9))

    assert len(goal._values) <= sampled_goal.REMEMBERED_VALUES
    assert goal.value(np.arange(9)) == first
