"""Schedules, critical paths and optima of random problems, against the slow independent model."""

from itertools import pairwise

import pytest

from flowshop import solve
from tests.support import enumeration, oracle
from tests.support.random_problems import COMBINATIONS, TIMINGS, order_of, random_request

ITERATIONS = 100
OBJECTIVES = ("nominal_penalty", "fuzzy_penalty", "makespan")


def near(value):
    return pytest.approx(value, abs=1e-7)


def operations_of(request, result):
    stages = [stage.id for stage in request.problem.stages]
    return {
        (u, stages.index(operation.stage)): operation
        for u, unit in zip(order_of(request, result), result.units, strict=True)
        for operation in unit.operations
    }


@pytest.fixture(scope="module", params=TIMINGS)
def solved(request):
    """Every combination of features under one timing, twice: as listed, and in an order that was searched."""
    seeds = range(TIMINGS.index(request.param), 2 * len(COMBINATIONS), len(TIMINGS))
    requests = [
        random_request(seed, model="fuzzy", algorithm="none" if seed < len(COMBINATIONS) else "reference")
        for seed in seeds
    ]
    return [(each, solve(each)) for each in requests]


def test_schedules_are_feasible_and_continuous_where_asked(solved):
    for request, result in solved:
        problem, work = request.problem, operations_of(request, result)
        assert list(work) == oracle.operations(problem, order_of(request, result))
        for (u, s), operation in work.items():
            assert operation.finish - operation.start == near(problem.units[u].durations[s])
            assert operation.start >= max(problem.units[u].release, problem.stages[s].available_from) - 1e-9
        for s, stage in enumerate(problem.stages):
            for before, after in pairwise(operation for op, operation in work.items() if op[1] == s):
                idle = after.start - before.finish
                assert idle == near(0) if stage.continuous else idle > -1e-9
        lags = {stage.id: stage.lag_after for stage in problem.stages}
        for unit in result.units:
            for before, after in pairwise(unit.operations):
                wait = after.start - before.finish - lags[before.stage]
                assert wait == near(0) if problem.no_wait else wait > -1e-9


def test_times_and_penalties_are_the_oracles(solved):
    for request, result in solved:
        problem, order = request.problem, order_of(request, result)
        starts, done = oracle.plan(problem, order), oracle.finishes(problem, order)
        late, fuzzy = oracle.tardiness(problem, done), oracle.fuzzy_finishes(request, order)
        assert {op: operation.start for op, operation in operations_of(request, result).items()} == near(
            starts
        )
        for u, unit in zip(order, result.units, strict=True):
            begin = min((start for op, start in starts.items() if op[0] == u), default=done[u])
            assert (unit.start, unit.finish, unit.tardiness) == near((begin, done[u], late[u]))
            assert unit.penalty == near(problem.units[u].weight * late[u])
            assert unit.fuzzy_finish == near(fuzzy[u])
        assert result.penalty.nominal == near(oracle.penalty(problem, done))
        assert result.makespan.nominal == near(max(done.values()))
        assert result.penalty.fuzzy == result.objective.value == near(oracle.exact_cost(request, order))
        assert result.baseline.penalty.nominal == near(
            oracle.penalty(problem, oracle.finishes(problem, sorted(order)))
        )


def test_each_stage_reports_its_span_and_idle_time(solved):
    for request, result in solved:
        work = operations_of(request, result)
        for s, stage in enumerate(result.stages):
            own = [operation for op, operation in work.items() if op[1] == s]
            assert (stage.start, stage.finish) == (
                near((own[0].start, own[-1].finish)) if own else (None, None)
            )
            assert stage.idle_time == near(
                sum(after.start - before.finish for before, after in pairwise(own))
            )


def test_critical_marks_one_chain_of_tight_constraints_up_to_the_makespan(solved):
    for request, result in solved:
        marked = {op for op, operation in operations_of(request, result).items() if operation.critical}
        assert oracle.is_critical_chain(request.problem, order_of(request, result), marked), (
            request.search.seed
        )


def assert_auto_is_optimal(seed, units):
    objective = OBJECTIVES[seed // 3 % 3]
    model = "fuzzy" if objective == "fuzzy_penalty" else "deterministic"
    request = random_request(
        seed, units, model, algorithm="auto", objective=objective, max_iterations=ITERATIONS
    )
    result = solve(request)
    order, pinned, optimum = order_of(request, result), request.search.pinned, enumeration.optimum(request)
    assert order[:pinned] == tuple(range(pinned))
    assert (result.objective.value, oracle.exact_cost(request, order)) == near((optimum, optimum)), seed


def test_auto_matches_enumeration_over_every_combination_of_features():
    for seed in range(len(COMBINATIONS)):
        assert_auto_is_optimal(seed, units=(7, 2, 5, 7, 6, 4, 3)[seed % 7])


def test_auto_matches_enumeration_on_eight_units():
    for seed in [*range(0, 5 * len(COMBINATIONS), len(COMBINATIONS)), 141, 142, 143]:  # Plain, then not.
        assert_auto_is_optimal(seed, units=8)


def test_on_problems_too_large_to_enumerate_auto_keeps_the_pins_and_reports_the_true_cost():
    for seed in range(0, len(COMBINATIONS), 5):
        search = {"algorithm": "auto", "objective": OBJECTIVES[seed // 3 % 3], "pinned": seed % 4}
        request = random_request(seed, 16, "fuzzy", max_iterations=10, **search)
        result = solve(request)
        order = order_of(request, result)
        assert order[: seed % 4] == tuple(range(seed % 4)), seed
        assert result.objective.value == near(oracle.exact_cost(request, order)), seed
        assert result.objective.value <= oracle.exact_cost(request, range(16)) + 1e-7, seed
