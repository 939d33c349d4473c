"""The paper's case study, and cases small enough to work out by hand."""

import math
from dataclasses import replace

import pytest

from flowshop import Analysis, Problem, Request, Search, Stage, Uncertainty, Unit, solve
from schemas.api.request import load_request
from schemas.examples import load_example
from tests.support import oracle
from tests.support.random_problems import COMBINATIONS, MODELS, order_of, random_request

ESTATE = load_request(load_example("housing_estate")).request.problem
TIMINGS = {
    "plain": ESTATE,
    "continuous": replace(ESTATE, stages=tuple(replace(stage, continuous=True) for stage in ESTATE.stages)),
    "no_wait": replace(ESTATE, no_wait=True),
}
ALGORITHMS = ("auto", "reference", "none")


def answer(problem, algorithm="auto", uncertainty=Uncertainty(), scenarios=100, **search):  # noqa: B008
    search = Search(**{"algorithm": algorithm, "seed": 1, "threads": 1, "max_iterations": 200, **search})
    return solve(
        Request(problem, uncertainty, (), search, Analysis(scenarios=scenarios, stability_samples=0))
    )


def problem_of(*units):
    return Problem(tuple(Stage(f"S{stage}") for stage in range(len(units[0].durations))), units)


def listed_as(problem, permutation):
    return replace(problem, units=tuple(sorted(problem.units, key=lambda unit: permutation.index(unit.id))))


def assert_expected_penalty(penalty, known, error):
    assert penalty.expected == pytest.approx(known, abs=4 * math.hypot(penalty.standard_error, error))


@pytest.mark.parametrize(
    ("timing", "penalty", "makespan", "optimum"),
    [("plain", 1062, 216, 0), ("continuous", 2070, 245, 1206), ("no_wait", 1178, 223, 0)],
)
def test_the_case_study_under_each_timing(timing, penalty, makespan, optimum):
    listed = answer(TIMINGS[timing], "none")
    assert (listed.penalty.nominal, listed.makespan.nominal) == (penalty, makespan)
    assert answer(TIMINGS[timing]).penalty.nominal == optimum


def test_the_optimum_with_continuous_crews_has_a_critical_path_that_runs_back_to_earlier_units():
    best = [f"B{number}" for number in (5, 8, 12, 6, 2, 3, 1, 7, 11, 9, 10, 4)]
    problem = listed_as(TIMINGS["continuous"], best)
    result = answer(problem, "none")
    assert result.penalty.nominal == 1206
    marked = {
        (u, s) for u, unit in enumerate(result.units) for s, op in enumerate(unit.operations) if op.critical
    }
    assert oracle.is_critical_chain(problem, range(12), marked)
    assert not any(oracle.is_critical_chain(problem, range(12), marked - {op}) for op in marked)
    assert any(
        later_unit > u and earlier_stage < s for u, s in marked for later_unit, earlier_stage in marked
    )


@pytest.mark.parametrize(
    ("model", "listed", "by_ad", "best"),
    [
        ("normal", (1125.7, 0.2), (24.4, 0.1), (0.43, 0.01)),
        ("erlang", (1239.0, 0.3), (99.8, 0.3), (10.4, 0.1)),
    ],
)
def test_orders_without_a_nominal_penalty_differ_widely_in_risk(model, listed, by_ad, best):
    deterministic = answer(ESTATE, "reference", Uncertainty(model), 40_000, objective="nominal_penalty")
    robust = answer(ESTATE, "auto", Uncertainty(model), 40_000)
    assert deterministic.penalty.nominal == robust.penalty.nominal == 0
    assert_expected_penalty(robust.baseline.penalty, *listed)
    assert_expected_penalty(deterministic.penalty, *by_ad)
    assert_expected_penalty(robust.penalty, *best)


def taillard(seed, units, stages):
    """Taillard's (1993) instances are defined by their seeds in the minimal standard generator."""
    draws = [1 + 99 * (seed := seed * 16807 % (2**31 - 1)) // (2**31 - 1) for _ in range(units * stages)]
    return problem_of(*(Unit(str(unit), tuple(draws[unit::units])) for unit in range(units)))


@pytest.mark.parametrize(
    ("seed", "stages", "optimum"),
    [(873654221, 5, 1486), (587595453, 10, 2044), (479340445, 20, 2973)],
    ids=["ta001", "ta011", "ta021"],
)
def test_auto_reaches_the_shortest_no_wait_makespan(seed, stages, optimum):
    problem = replace(taillard(seed, 20, stages), no_wait=True)
    assert answer(problem, objective="makespan", max_iterations=5000).makespan.nominal == optimum


@pytest.mark.parametrize("algorithm", ALGORITHMS)
class TestEdgeCases:
    def test_one_unit(self, algorithm):
        result = answer(problem_of(Unit("A", (2, 3, 4), due=7, weight=3)), algorithm)
        assert (result.permutation, result.makespan.nominal, result.penalty.nominal) == (("A",), 9, 6)

    def test_one_stage(self, algorithm):
        units = Unit("A", (4,), due=0), Unit("B", (2,), due=0, weight=3), Unit("C", (1,), due=0)
        result = answer(problem_of(*units), algorithm)
        expected = (("A", "B", "C"), 4 + 18 + 7) if algorithm == "none" else (("B", "C", "A"), 6 + 3 + 7)
        assert (result.permutation, result.penalty.nominal) == expected

    @pytest.mark.parametrize("change", [{"weight": 0, "due": 0}, {"due": None}])
    def test_nothing_can_cost_anything(self, algorithm, change):
        problem = replace(ESTATE, units=tuple(replace(unit, **change) for unit in ESTATE.units))
        result = answer(problem, algorithm, Uncertainty("normal"))
        assert (result.objective.value, result.penalty.nominal, result.penalty.tail) == (0, 0, 0)
        assert result.robustness.all_on_time_probability == (change["due"] is None)
        assert 0 <= result.robustness.service_level <= 1

    def test_a_negative_due_time(self, algorithm):
        assert answer(problem_of(Unit("A", (3,), due=-5, weight=2)), algorithm).penalty.nominal == 16

    def test_finishing_at_the_due_time_is_on_time_though_decimals_round(self, algorithm):
        result = answer(problem_of(Unit("A", (0.1, 0.2), due=0.3)), algorithm)
        assert (result.penalty.nominal, result.penalty.expected, result.units[0].on_time_probability) == (
            0,
            0,
            1,
        )

    def test_with_every_unit_pinned_there_is_nothing_to_search(self, algorithm):
        result = answer(ESTATE, algorithm, pinned=12, max_iterations=10**9)
        assert (result.penalty.nominal, result.search.iterations) == (1062, 0)


@pytest.mark.parametrize("model", [model for model in MODELS if model != "erlang"])
def test_zero_spread_gives_the_nominal_figures(model):
    result = answer(ESTATE, "auto", Uncertainty(model, low=1, high=1, cv=0))
    listed = result.baseline.penalty
    assert (listed.expected, listed.p50, listed.tail, listed.std_dev) == pytest.approx((1062, 1062, 1062, 0))
    assert (result.penalty.expected, result.robustness.service_level) == (0, 1)


def test_a_unit_does_not_wait_for_a_stage_that_has_no_work_on_it():
    result = answer(problem_of(Unit("A", (1, 10, 0)), Unit("B", (1, 0, 1))), "none")
    assert [unit.finish for unit in result.units] == [11, 3]
    assert [operation.stage for operation in result.units[1].operations] == ["S0", "S2"]


@pytest.mark.parametrize("shift_stages", [False, True])
def test_adding_4e9_to_every_release_and_due_time_changes_no_penalty(shift_stages):
    seeds = [
        seed for seed, (_, used) in enumerate(COMBINATIONS) if ("available_from" in used) == shift_stages
    ]
    for seed in seeds[::13]:
        request = random_request(seed, 5, "triangular", 1, 200, 0.25, algorithm="auto", max_iterations=10)
        units = tuple(
            replace(unit, release=unit.release + 4e9, due=None if unit.due is None else unit.due + 4e9)
            for unit in request.problem.units
        )
        stages = tuple(
            replace(stage, available_from=stage.available_from + 4e9 * shift_stages)
            for stage in request.problem.stages
        )
        near, far = (
            solve(request),
            solve(replace(request, problem=replace(request.problem, units=units, stages=stages))),
        )
        assert order_of(request, far) == order_of(request, near), seed
        assert (far.penalty.nominal, far.penalty.expected) == pytest.approx(
            (near.penalty.nominal, near.penalty.expected)
        )
