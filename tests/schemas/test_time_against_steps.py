"""Random calendars, terms and progress against a version that steps through time, and against itself."""

import copy
import json
import random
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import flowshop
from flowshop.model.horizon import clocks_of
from flowshop.model.replanning import outlook_of
from flowshop.solver.kernels.moves import SWAP
from flowshop.solver.kernels.vector.lists import score_moves
from flowshop.solver.layout import build_shop
from flowshop.solver.rankers import ListRanker
from flowshop.solver.rankers.ticks import Scale
from flowshop.solver.search import starts
from schemas.api.request import load_request
from schemas.api.result import ResultSchema, dump_result
from tests.support import steps
from tests.support.random_calendars import LISTED, Maker


def near(value):
    return pytest.approx(value, abs=1e-6)


def solved(problem, **parts):
    request = load_request(json.loads(json.dumps({"problem": problem} | LISTED | parts))).request
    return dump_result(flowshop.solve(request), request)


def stepped_cost(problem, time):
    work = steps.schedule(problem, time)
    finishes = [max(op.finish for (v, _), op in work.items() if v == u) for u in range(len(problem["units"]))]
    return work, [steps.cost(problem, time, *pair) for pair in zip(problem["units"], finishes, strict=True)]


@pytest.mark.parametrize("under_way", [False, True], ids=["new", "under way"])
def test_plans_and_penalties_are_those_of_stepping_through_time(under_way):
    for seed in range(63):
        maker = Maker(seed + 63 * under_way)
        problem = maker.add_progress(maker.problem(4)) if under_way else maker.problem(4)
        time, result = steps.Time(problem), solved(problem)
        work, costs = stepped_cost(problem, time)
        found = {
            (u, int(op["stage"][1:])): op
            for u, unit in enumerate(result["units"])
            for op in unit["operations"]
        }
        assert all(found[op]["status"] == "done" for op in found.keys() - work.keys())
        for key, expected in work.items():
            op, ends = found[key], (expected.start, expected.finish)
            assert [op["start"], op["finish"]] == near([time.worked(end) / time.per_unit for end in ends]), (
                seed
            )
            assert op.get("crew", 1) == expected.crew, seed
            if time.in_days or op.get("status", "planned") == "planned":
                days = (time.moment(expected.start), time.moment(expected.finish - 1))
                assert [op["start_date"], op["finish_date"]] == [day.date().isoformat() for day in days], seed
            if not time.in_days and op.get("status", "planned") == "planned":
                assert [op["start_at"], op["finish_at"]] == [time.moment(end).isoformat() for end in ends], (
                    seed
                )
        for unit, cost in zip(result["units"], costs, strict=True):
            assert (unit["tardiness"], unit["penalty"], unit["expected_penalty"]) == near((*cost, cost[1])), (
                seed
            )
        assert result["penalty"]["nominal"] == near(sum(penalty for _, penalty in costs))
        assert ResultSchema().validate(result) == {}


def test_auto_finds_the_cheapest_order_and_of_those_the_least_late():
    for seed, units in [*((seed, 4) for seed in range(0, 60, 3)), (1, 3), (5, 3), (63, 6), (3, 7)]:
        problem = Maker(seed).problem(units)
        problem["units"][0]["penalty_cap"], time = 5, steps.Time(problem)
        problem["units"][1]["weight"] += 1
        costs = (
            stepped_cost(problem | {"units": order}, time)[1] for order in permutations(problem["units"])
        )
        best = min(
            (round(sum(penalty for _, penalty in cost), 6), sum(late for late, _ in cost)) for cost in costs
        )
        result = solved(problem, search={"seed": 1, "threads": 1, "max_iterations": 100})
        assert (result["penalty"]["nominal"], sum(unit["tardiness"] for unit in result["units"])) == near(
            best
        ), seed


def test_the_tabu_search_alone_matches_the_engines_enumeration_of_seven_units(monkeypatch):
    search = {"seed": 1, "threads": 1, "max_iterations": 1500}
    makers = [Maker(seed) for seed in range(45)]
    problems = [maker.problem(7, no_wait=not index % 5) for index, maker in enumerate(makers)]
    for maker, problem in list(zip(makers, problems, strict=True))[::2]:
        maker.add_progress(problem)
    proven = [solved(problem, search=search) for problem in problems]
    monkeypatch.setattr(starts, "ENUMERATION_UPDATES", 0)
    for seed, (problem, best) in enumerate(zip(problems, proven, strict=True)):
        assert best["search"]["proven_optimal"]
        assert solved(problem, search=search)["penalty"]["nominal"] == near(best["penalty"]["nominal"]), seed


def as_planned(problem, result, now, with_crews):
    problem = copy.deepcopy(problem) | {"now": now}
    for unit, planned in zip(problem["units"], result["units"], strict=True):
        unit["progress"] = [
            {"stage": op["stage"], "start": op["start"], "crew": op.get("crew") if with_crews else None}
            | ({"finish": op["finish"]} if op["finish"] <= now + 1e-9 else {})
            for op in planned["operations"]
            if op["start"] < now - 1e-9
        ]
    return problem


def test_replanning_with_progress_as_planned_changes_nothing():
    """Except that a changeover is not reported: one that had begun, for work that has not, begins again."""
    compared = 0
    for seed in range(140):
        rng, problem = random.Random(seed), Maker(seed).problem(5, no_wait=seed % 4 == 3)
        first = solved(problem)
        operations = [op for unit in first["units"] for op in unit["operations"]]
        moments = [op[end] for op in operations for end in ("start", "finish")]
        for now in (rng.choice(moments), rng.uniform(0, 1.1 * max(moments))):
            changing = {stage["id"] for stage in problem["stages"] if "changeover" in stage}
            if any(op["stage"] in changing and may_have_begun(op, operations, now) for op in operations):
                continue
            with_crews = bool(changing or seed % 2)
            again = solved(as_planned(problem, first, now, with_crews))
            for before, after in zip(first["units"], again["units"], strict=True):
                for old, new in zip(before["operations"], after["operations"], strict=True):
                    assert (new["start"], new["finish"]) == near((old["start"], old["finish"])), (seed, now)
                    assert new["finish_date"] == old["finish_date"]
                    assert new.get("crew") == old.get("crew") or not with_crews
                    done, begun = old["finish"] <= now + 1e-9, old["start"] < now - 1e-9
                    assert new["status"] == ("done" if done else "under_way" if begun else "planned")
                assert after["penalty"] == near(before["penalty"])
            compared += 1
    assert compared > 180


def may_have_begun(op, operations, now):
    """Whether its crew was free for the changeover before `now`, while the work itself starts later."""
    crew = [other for other in operations if (other["stage"], other["crew"]) == (op["stage"], op["crew"])]
    free = max((other["finish"] for other in crew if other["start"] < op["start"]), default=0)
    return op["changeover"] > 0 and free < now <= op["start"] + 1e-9


@pytest.mark.parametrize(
    "objective", ["expected_penalty", "expected_penalty_plus_deviation", "tail_penalty", "fuzzy_penalty"]
)
def test_uncertain_projects_are_searched_and_finished_work_is_never_drawn_again(objective):
    gains = []
    for seed in range(12):
        maker = Maker(seed)
        problem = maker.add_progress(maker.problem(9, no_wait=seed == 7))
        parts = {
            "uncertainty": {"model": "fuzzy"},
            "risks": [{"id": "r", "probability": 0.5, "low": 1, "high": 2}],
        }
        search = {"objective": objective, "seed": 1, "threads": 1, "max_iterations": 40}
        request = load_request(
            {"problem": problem, "search": search, "analysis": {"scenarios": 200, "stability_samples": 1}}
            | parts
        ).request
        result = flowshop.solve(request)
        listed = flowshop.solve(replace(request, search=replace(request.search, algorithm="none")))
        caps = {unit.id: unit.penalty_cap for unit in request.problem.units}
        for unit in result.units:
            assert caps[unit.id] is None or unit.expected_penalty <= caps[unit.id]
            if all(op.status == "done" for op in unit.operations):
                assert (unit.finish_p95, unit.expected_penalty) == near((unit.finish, unit.penalty))
        assert sum(unit.expected_penalty for unit in result.units) == pytest.approx(result.penalty.expected)
        gains.append(listed.objective.value - result.objective.value)
    assert min(gains) >= 0 < sorted(gains)[6]


def test_the_vector_kernel_prices_lists_as_stepping_through_time_does():
    """Its costs are scaled, and leave out units that no order can change, so differences are compared."""
    telling = 0
    for seed in range(0, 150, 3):
        maker = Maker(seed)
        problem = maker.add_progress(maker.problem(6)) if seed % 2 else maker.problem(6)
        problem["stages"] = [stage | {"continuous": False} for stage in problem["stages"]]
        outlook, time = outlook_of(load_request({"problem": problem}).request.problem), steps.Time(problem)
        shop = build_shop(outlook.problem, outlook.facts, clocks_of(outlook.problem, 2000))
        land = ListRanker(
            shop._replace(charging=shop.charging._replace(linear=False)), Scale(1.0, True, True)
        ).landscape()
        land.moves[:6] = [(0, target, SWAP) for target in range(6)]
        score_moves(land, np.arange(6))
        expected = []
        for target in range(6):
            units = list(problem["units"])
            units[0], units[target] = units[target], units[0]
            expected.append(sum(penalty for _, penalty in stepped_cost(problem | {"units": units}, time)[1]))
        factor = land.charges.weight.sum() / shop.weight.sum()
        assert (land.costs[:6] - land.costs[0]) / factor == pytest.approx(
            np.subtract(expected, expected[0]), abs=0.02
        ), seed
        telling += len(set(expected)) > 1
    assert telling > 25
