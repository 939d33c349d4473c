"""Several crews, passing and changeovers, against known answers and the event-by-event version."""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from flowshop import Analysis, Changeover, Problem, Request, Risk, Search, Stage, Uncertainty, Unit, solve
from flowshop.solver.analysis.drivers import stage_savings
from flowshop.solver.kernels.exact.schedule import NOTED, QUIET, plan, run
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.layout import build_shop
from flowshop.solver.penalties import finishes_in
from flowshop.solver.search import starts
from tests.support import events, oracle
from tests.support.random_problems import (
    COMBINATIONS,
    MODELS,
    order_of,
    random_crews_request,
    random_problem,
    with_crews,
)

AS_LISTED = Search(algorithm="none", seed=1, threads=1)
OBJECTIVES = ("nominal_penalty", "fuzzy_penalty", "makespan")
OVERTAKING = Problem(
    (Stage("first", crews=2), Stage("second")),
    (Unit("A", (9, 2), due=11), Unit("B", (2, 3), due=6), Unit("C", (3, 4), due=9)),
)


def near(value):
    return pytest.approx(value, abs=1e-7)


def scored(problem, **parts):
    return solve(Request(problem, search=AS_LISTED, **parts))


@pytest.mark.parametrize(
    ("passing", "finishes", "penalty"),
    [(None, [11, 5, 9], 0), (True, [11, 5, 9], 0), (False, [11, 14, 18], 17)],
)
def test_short_units_pass_a_long_one(passing, finishes, penalty):
    result = scored(replace(OVERTAKING, passing=passing))
    assert ([unit.finish for unit in result.units], result.penalty.nominal) == (finishes, penalty)
    assert [unit.operations[0].crew for unit in result.units] == [1, 2, 2]


@pytest.mark.parametrize(("passing", "finish", "idle"), [(True, 13, 4), (False, 10, 1), (None, 10, 1)])
def test_only_a_crew_that_knows_its_next_unit_changes_over_beforehand(passing, finish, idle):
    stages = (Stage("first"), Stage("second", changeover=Changeover(default=3)))
    result = scored(Problem(stages, (Unit("A", (2, 2)), Unit("B", (6, 2))), passing=passing))
    last = result.units[1].operations[1]
    assert (last.start, last.finish, last.changeover, result.stages[1].idle_time) == (
        finish - 2,
        finish,
        3,
        idle,
    )


def test_operations_of_one_crew_a_stage_still_unpack_into_five():
    stage, start, finish, critical, criticality = (
        scored(Problem((Stage("s"),), (Unit("A", (2,)),))).units[0].operations[0]
    )
    assert (stage, start, finish, critical, criticality) == ("s", 0, 2, True, 1)


def test_rounding_does_not_decide_who_goes_first():
    """A is ready at 0.1 + 0.2, just as the last crew comes free at 0.3."""
    stages = (Stage("a", crews=2), Stage("b"), Stage("c", available_from=0.3))
    result = scored(Problem(stages, (Unit("A", (0.1, 0.2, 1)), Unit("B", (0.1, 0, 1)))))
    assert [unit.finish for unit in result.units] == near([1.3, 2.3])


def test_fuzzy_corners_stay_in_order_where_shorter_work_ends_later():
    """If B is quick, it takes the second stage just before A is ready."""
    units = (Unit("A", (4, 1), optimistic=(4, 1), pessimistic=(4, 1)), Unit("B", (5, 10), optimistic=(3, 10)))
    result = scored(replace(OVERTAKING, units=units), uncertainty=Uncertainty("fuzzy"))
    assert result.units[0].fuzzy_finish == (5, 5, 14)


@pytest.fixture(scope="module")
def solved():
    """Every combination of the other features twice: as listed, and in an order that was searched."""
    requests = [
        random_crews_request(
            seed, algorithm="auto" if seed % 2 else "none", max_iterations=2, units=2 + seed % 5
        )
        for seed in range(2 * len(COMBINATIONS) + 1)
    ]
    requests += [random_crews_request(seed, units=25) for seed in range(0, len(COMBINATIONS), 7)]
    found = []
    for request in requests:
        result, stages = solve(request), [stage.id for stage in request.problem.stages]
        order = order_of(request, result)
        work = {
            (u, stages.index(operation.stage)): operation
            for u, unit in zip(order, result.units, strict=True)
            for operation in unit.operations
        }
        if request.problem.names_crews:
            found.append((request.problem, order, result, work))
    return found


def crew_lines(work):
    lines = {}
    for op, operation in sorted(work.items(), key=lambda item: item[1].start):
        lines.setdefault((op[1], operation.crew), []).append(op)
    return lines


def test_plans_are_those_of_the_event_by_event_version(solved):
    for problem, order, result, work in solved:
        expected = events.schedule(problem, order)
        assert work.keys() == expected.keys()
        for op, found in work.items():
            assert (found.start, found.finish, found.crew, found.changeover) == near(
                tuple(map(float, expected[op]))
            )
        assert result.penalty.nominal == near(oracle.penalty(problem, events.finishes(problem, order)))


def test_no_crew_holds_two_units_and_each_stage_reports_its_idle_time(solved):
    for problem, _, result, work in solved:
        idle = [0] * len(problem.stages)
        for (s, crew), line in crew_lines(work).items():
            assert 1 <= crew <= problem.stages[s].crews
            for a, b in pairwise(line):
                wait = work[b].start - work[b].changeover - work[a].finish
                assert wait == near(0) if problem.stages[s].continuous else wait > -1e-9
                idle[s] += wait
        assert [stage.idle_time for stage in result.stages] == near(idle)
        for s, stage in enumerate(result.stages):
            assert stage.finish == max((work[op].finish for op in work if op[1] == s), default=None)


def test_critical_marks_one_chain_of_tight_constraints_up_to_the_makespan(solved):
    for problem, order, result, work in solved:
        passing, gaps = events.passes(problem), {}

        def before_start(op, passing=passing, work=work):
            """The part of the changeover that has to wait for the unit."""
            return work[op].changeover if passing and op[1] else 0

        for (s, _), line in crew_lines(work).items():
            for a, b in pairwise(line):
                gaps[a, b] = work[b].start - work[b].changeover - work[a].finish
                if problem.stages[s].continuous:
                    gaps[b, a] = 0
        for u in order:
            for a, b in pairwise(op for op in work if op[0] == u):
                gaps[a, b] = work[b].start - before_start(b) - work[a].finish - problem.stages[a[1]].lag_after
                if problem.no_wait:
                    gaps[b, a] = 0
        tight = {pair for pair, gap in gaps.items() if gap < 1e-7}
        marked = {op for op in work if work[op].critical}
        first = [
            op
            for op in marked
            if work[op].start - before_start(op) == near(problem.units[op[0]].release)
            or work[op].start - work[op].changeover == near(problem.stages[op[1]].available_from)
        ]
        last = {op for op in work if work[op].finish == near(result.makespan.nominal)}
        assert any(is_chain(op, marked - {op}, tight, last) for op in first) if last else not marked


def is_chain(op, rest, tight, last):
    if not rest:
        return op in last
    return any(is_chain(after, rest - {after}, tight, last) for after in rest if (op, after) in tight)


def drawn(shop, rng, runs):
    """Whole multiples, so that many times tie, and some work takes no time."""
    return np.round(shop.durations * rng.integers(0, 4, (runs, *shop.durations.shape)), 2)


def test_runs_and_drivers_are_those_of_the_event_by_event_version():
    rng = np.random.default_rng(0)
    for seed in range(len(COMBINATIONS)):
        problem = random_crews_request(seed).problem
        shop, order = build_shop(problem), rng.permutation(len(problem.units))
        (durations,) = runs = drawn(shop, rng, 1)
        done = events.finishes(problem, order, durations)
        assert dict(enumerate(finishes_in(shop, runs, order)[0] + shop.origin)) == near(done), seed
        for s, saving in enumerate(stage_savings(shop, runs, order, np.zeros((len(runs), 0), np.uint64))):
            calm = np.where(np.arange(len(problem.stages)) == s, shop.durations, durations)
            without = oracle.penalty(problem, events.finishes(problem, order, calm))
            assert saving == near(oracle.penalty(problem, done) - without), seed


def test_drivers_of_more_stages_than_lanes():
    rng = random.Random(5)
    problem = with_crews(random_problem(rng, 4, 70, features=("skips", "lag_after")), rng, passing=False)
    problem = replace(problem, units=tuple(replace(unit, due=0, weight=1) for unit in problem.units))
    shop, order = build_shop(problem), np.arange(4)
    runs = drawn(shop, np.random.default_rng(0), 2)
    calm = [np.where(np.arange(70) == s, shop.durations, runs) for s in range(70)]
    expected = [(finishes_in(shop, runs, order) - finishes_in(shop, each, order)).sum() for each in calm]
    assert stage_savings(shop, runs, order, np.zeros((len(runs), 0), np.uint64)).tolist() == near(expected)


def test_no_run_knows_the_future():
    rng, felt = np.random.default_rng(1), 0

    def timed(shop, order, durations):
        table = new_timetable(shop)
        plan(shop, order, table, QUIET)
        run(shop, durations, order, table, NOTED)
        return table.notes.T

    for seed in range(3 * len(COMBINATIONS)):
        shop, order = build_shop(random_crews_request(seed, units=8).problem), rng.permutation(8)
        (durations,), has_work = drawn(shop, rng, 1), shop.durations > 0
        before = timed(shop, order, durations)
        for op in map(tuple, rng.permutation(np.argwhere(has_work))[:4]):
            changed = durations.copy()
            changed[op] = rng.integers(0, 30)
            after = timed(shop, order, changed)
            known = min(before[op]["finish"], after[op]["finish"]) - 1e-9
            old, new = before[has_work], after[has_work]
            early = (old["start"] < known) | (new["start"] < known)
            assert old[early][["start", "crew"]].tolist() == new[early][["start", "crew"]].tolist(), seed
            felt += (old["start"] != new["start"]).any()
    assert felt > 1000


def exact_cost(request, order):
    problem = request.problem
    done = events.finishes(problem, order)
    if request.objective == "makespan":
        return max(done.values())
    if request.objective == "fuzzy_penalty":
        runs = [events.finishes(problem, order, corner.round(6)) for corner in oracle.corners(request)]
        done = {
            u: (min(run[u] for run in runs) + 2 * done[u] + max(run[u] for run in runs)) / 4 for u in done
        }
    return oracle.penalty(problem, done)


def exact_request(seed, units, **search):
    objective = OBJECTIVES[seed // 3 % 3]
    model = "fuzzy" if objective == "fuzzy_penalty" else "deterministic"
    return random_crews_request(seed, units, model, algorithm="auto", objective=objective, **search)


def test_auto_matches_enumeration():
    """The slow version gets through seven units only where nothing has to be put off."""
    for seed, units in [
        *((seed, 2 + seed % 3) for seed in range(0, len(COMBINATIONS), 5)),
        (126, 7),
        (33, 6),
    ]:
        request = exact_request(seed, units, max_iterations=100)
        result, cheapest = solve(request), min(exact_cost(request, o) for o in oracle.all_orders(request))
        assert (result.objective.value, exact_cost(request, order_of(request, result))) == near(
            (cheapest,) * 2
        )


def test_the_tabu_search_alone_matches_the_engines_enumeration_of_seven_units(monkeypatch):
    requests = [exact_request(seed, 7, max_iterations=1500) for seed in range(0, len(COMBINATIONS), 4)]
    proven = [solve(request) for request in requests]
    monkeypatch.setattr(starts, "ENUMERATION_UPDATES", 0)
    for request, best in zip(requests, proven, strict=True):
        assert best.search.proven_optimal
        assert solve(request).objective.value == near(best.objective.value), request.search.seed


@pytest.mark.parametrize("objective", ["expected_penalty", "expected_penalty_plus_deviation", "tail_penalty"])
def test_every_model_is_searched_with_pins_risks_and_stability(objective):
    gains = []
    for seed in range(1, len(COMBINATIONS), 11):
        search = {"algorithm": "auto", "objective": objective, "max_iterations": 40, "pinned": seed % 3}
        request = random_crews_request(seed, 10, MODELS[seed % 8], 1, **search)
        request = replace(request, analysis=Analysis(scenarios=100, stability_samples=1))
        result = solve(request)
        listed = solve(replace(request, search=replace(request.search, algorithm="none")))
        assert order_of(request, result)[: seed % 3] == tuple(range(seed % 3))
        assert result.robustness.mean_regret >= 0
        gains.append(listed.objective.value - result.objective.value)
    assert min(gains) >= 0 < np.median(gains)


def test_a_risk_that_lets_the_urgent_unit_go_first_has_a_negative_saving():
    units = (Unit("A", (4, 1), due=5), Unit("B", (3, 10)))
    result = scored(replace(OVERTAKING, units=units), risks=(Risk("slow", 1, 2, 2, ("first",), ("B",)),))
    assert (result.penalty.nominal, result.penalty.expected) == (9, 0)
    assert {driver.id: driver.expected_saving for driver in result.drivers}["slow"] == -9
