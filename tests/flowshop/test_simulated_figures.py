"""Simulated figures against the oracle's own simulation, within five standard errors of the difference."""

from dataclasses import replace

import numpy as np
import pytest

from flowshop import Analysis, Problem, Request, Risk, Search, Stage, Uncertainty, Unit, solve
from tests.support import oracle
from tests.support.random_problems import COMBINATIONS, MODELS, TIMINGS, order_of, random_request

RUNS = 4000


def assert_mean(figure, sample, floor=1e-7):
    assert figure == pytest.approx(np.mean(sample), abs=5 * np.std(sample) * np.sqrt(2 / RUNS) + floor)


def assert_share(figure, sample):
    assert_mean(figure, sample, floor=10 / RUNS)  # A rare event can be missing from one of the samples.


def assert_percentiles(figures, sample):
    for figure, share in zip(figures, (0.5, 0.8, 0.95), strict=True):
        error = 5 * np.sqrt(2 * share * (1 - share) / RUNS)
        low, high = np.quantile(sample, (share - error, share + error))
        assert low - 1e-7 <= figure <= high + 1e-7


def assert_penalty(penalty, sample):
    floor = 1e-7 + 5 * (sample.max() - sample.min()) / RUNS
    assert_mean(penalty.expected, sample, floor)
    assert_mean(penalty.std_dev**2, (sample - sample.mean()) ** 2, floor * (1 + sample.max()))
    assert penalty.standard_error == pytest.approx(penalty.std_dev / np.sqrt(RUNS), abs=1e-9)
    assert_percentiles((penalty.p50, penalty.p80, penalty.p95), sample)
    threshold = np.quantile(sample, 0.95)
    assert_mean(penalty.tail, threshold + 20 * (sample - threshold).clip(min=0), 20 * floor)


def simulate(problem, uncertainty, risks=(), algorithm="none"):
    search = Search(algorithm=algorithm, seed=1, threads=1, max_iterations=30)
    return solve(Request(problem, uncertainty, risks, search, Analysis(scenarios=RUNS, stability_samples=0)))


@pytest.fixture(scope="module", params=MODELS)
def simulated(request):
    """Twelve combinations per model, with and without risks, in an order that differs from the listed one."""
    cases = []
    for seed in range(MODELS.index(request.param), len(COMBINATIONS), 2 * len(MODELS) + 1):
        search = {"algorithm": "reference", "objective": "nominal_penalty"}
        each = random_request(seed, 4, request.param, seed % 4, RUNS, **search)
        result = solve(each)
        cases.append((result, order_of(each, result), oracle.Simulation(each, RUNS, seed)))
    return cases


def test_penalties_and_makespans(simulated):
    for result, order, runs in simulated:
        assert_penalty(result.penalty, runs.penalties(order))
        assert_penalty(result.baseline.penalty, runs.penalties(sorted(order)))
        assert result.baseline.expected_saving == pytest.approx(
            result.baseline.penalty.expected - result.penalty.expected, abs=1e-7
        )
        makespans = np.max(list(runs.finishes(order).values()), axis=0)
        assert_mean(result.makespan.expected, makespans)
        assert_percentiles((result.makespan.p50, result.makespan.p80, result.makespan.p95), makespans)


def test_each_units_chances(simulated):
    for result, order, runs in simulated:
        done, units = runs.finishes(order), runs.problem.units
        late = {u: late + np.zeros(RUNS) for u, late in oracle.tardiness(runs.problem, done).items()}
        for u, unit in zip(order, result.units, strict=True):
            assert_share(unit.on_time_probability, late[u] == 0)
            assert_mean(
                unit.expected_penalty,
                units[u].weight * late[u],
                1e-7 + 10 * units[u].weight * np.ptp(done[u]) / RUNS,
            )
            assert_percentiles((unit.finish_p50, unit.finish_p80, unit.finish_p95), done[u])
        on_time = np.array([late[u] == 0 for u in order])
        assert_share(result.robustness.all_on_time_probability, on_time.all(axis=0))
        assert_share(
            result.robustness.service_level, np.average(on_time, 0, [units[u].weight for u in order])
        )


def test_drivers_are_the_savings_on_common_runs(simulated):
    for result, order, runs in simulated:
        savings, penalties = [driver.expected_saving for driver in result.drivers], runs.penalties(order)
        assert savings == sorted(savings, reverse=True)
        reported = {(driver.kind, driver.id): driver.expected_saving for driver in result.drivers}
        causes = [("stage", stage.id) for stage in runs.problem.stages] + [
            ("risk", risk) for risk in runs.factors
        ]
        for cause in causes:
            saved = penalties - runs.penalties(order, *cause)
            assert_mean(reported.get(cause, 0), saved, 1e-7 + 5 * np.ptp(penalties) / RUNS)


@pytest.mark.parametrize("timing", TIMINGS)
def test_criticality_is_how_often_a_longer_operation_would_lengthen_the_run(timing):
    for seed in range(TIMINGS.index(timing), len(COMBINATIONS), 21):
        request = random_request(seed, 4, "erlang", scenarios=RUNS)
        request = replace(request, uncertainty=Uncertainty("erlang", rate=3))
        problem, durations = request.problem, oracle.Simulation(request, RUNS).durations()

        def makespans(durations, problem=problem):
            return np.max(
                np.broadcast_arrays(*oracle.finishes(problem, range(4), durations).values()), axis=0
            )

        reported = [operation.criticality for unit in solve(request).units for operation in unit.operations]
        for op, criticality in zip(oracle.operations(problem, range(4)), reported, strict=True):
            longer = durations.copy()
            longer[op] += 1e-6
            assert_share(criticality, makespans(longer) > makespans(durations) + 5e-7)


@pytest.mark.parametrize("objective", ["expected_penalty", "expected_penalty_plus_deviation", "tail_penalty"])
def test_auto_comes_within_sampling_error_of_the_best_order_under_uncertainty(objective):
    for seed in range(len(objective), len(COMBINATIONS), 23):
        search = {"algorithm": "auto", "objective": objective, "tau": 1, "max_iterations": 30}
        request = random_request(seed, 4, MODELS[1 + seed % 7], seed % 2, RUNS, **search)
        result, runs = solve(request), oracle.Simulation(request, RUNS)
        costs = {order: runs.cost(order) for order in oracle.all_orders(request)}
        order = order_of(request, result)
        assert order in costs, f"seed {seed}: a pinned unit has moved"
        error = (
            5 * runs.penalties(order).std() / np.sqrt(RUNS) * (10 if objective == "tail_penalty" else 3)
            + 1e-7
        )
        assert result.objective.value == pytest.approx(costs[order], abs=error), seed
        assert costs[order] <= min(costs.values()) + error, seed


def test_a_continuous_crew_arrives_as_planned_whatever_the_run_draws():
    """The plan brings the crew at 19. With hindsight it would come later in half of the runs."""
    units = Unit("A", (10, 1), due=20), Unit("B", (10, 1), optimistic=(5, 1), pessimistic=(15, 1))
    problem = Problem((Stage("dig"), Stage("pour", continuous=True)), units)
    first, second = simulate(problem, Uncertainty("uniform", low=1, high=1)).units
    assert (first.finish_p50, first.finish_p95, first.on_time_probability) == (20, 20, 1)
    assert second.finish_p95 == pytest.approx(25.5, abs=0.2)


def test_a_no_wait_unit_begins_as_planned_whatever_the_run_draws():
    """The plan begins B at 10. With hindsight it would finish before 12 in half of the runs."""
    units = Unit("A", (1, 10), optimistic=(1, 5), pessimistic=(1, 15)), Unit("B", (1, 1), due=11.99)
    problem = Problem((Stage("dig"), Stage("pour")), units, no_wait=True)
    second = simulate(problem, Uncertainty("uniform", low=1, high=1)).units[1]
    assert (second.start, second.on_time_probability) == (10, 0)
    assert second.finish_p95 == pytest.approx(16.5, abs=0.2)


def test_a_project_wide_risk_spreads_the_penalty_more_than_the_same_risk_per_unit():
    problem = Problem((Stage("build"),), tuple(Unit(f"U{u}", (10,), due=0) for u in range(9)))
    shared, separate = (
        simulate(problem, Uncertainty(), (Risk("rain", 0.5, 2, 2, per=per),)).penalty
        for per in ("project", "unit")
    )
    # The k-th unit from the end delays k units, by 0 or 10 with equal chances.
    assert (shared.expected, separate.expected) == pytest.approx((675, 675), rel=0.03)
    assert shared.std_dev == pytest.approx(5 * sum(range(10)), rel=0.05)
    assert separate.std_dev == pytest.approx(5 * np.sqrt(sum(k * k for k in range(10))), rel=0.05)


def test_a_risk_changes_the_best_order():
    problem = Problem((Stage("build"),), (Unit("A", (4,), due=0), Unit("B", (5,), due=0)))
    flood = Risk("flood", 0.5, 2, 4, units=("A",))
    assert simulate(problem, Uncertainty(), algorithm="auto").permutation == ("A", "B")
    assert simulate(problem, Uncertainty(), (flood,), algorithm="auto").permutation == ("B", "A")
