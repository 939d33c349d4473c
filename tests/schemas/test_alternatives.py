"""Alternatives against the problems that they stand for, each solved by itself."""

import copy
import random
from itertools import permutations

import pytest

import flowshop
from flowshop import InvalidRequest
from schemas.api.request import load_request
from schemas.api.result import ResultSchema, dump_result
from tests.support import steps
from tests.support.random_calendars import Maker

QUICK = {
    "search": {"seed": 1, "threads": 1, "max_iterations": 60},
    "analysis": {"scenarios": 500, "stability_samples": 0},
}


def solved(problem, alternatives=(), **parts):
    request = load_request({"problem": problem, "alternatives": list(alternatives)} | QUICK | parts).request
    result = dump_result(flowshop.solve(request), request)
    assert ResultSchema().validate(result) == {}
    return result


def change(stage, cost=0, **fields):
    return {"id": f"{stage} {fields}", "cost": cost, "stages": [{"id": stage} | fields]}


def changed(problem, alternative):
    problem, (own,) = copy.deepcopy(problem), alternative["stages"]
    at = [stage["id"] for stage in problem["stages"]].index(own["id"])
    problem["stages"][at] |= {"crews": own["crews"]} if "crews" in own else {}
    for unit in problem["units"]:
        unit["durations"][at] *= own.get("duration_factor", 1)
    return problem


def site(seed, units, stages=3):
    rng = random.Random(seed)
    return {
        "stages": [{"id": f"S{at}", "crews": rng.choice((1, 2))} for at in range(stages)],
        "passing": True,
        "units": [
            {
                "id": f"U{n}",
                "durations": [rng.randint(2, 20) for _ in range(stages)],
                "due": rng.randint(15, 8 * units),
            }
            | {"weight": rng.randint(1, 9)}
            for n in range(units)
        ],
    }


def cheapest(problem):
    """By stepping through time, in every order."""
    time = steps.Time(problem)

    def cost(units):
        work = steps.schedule(problem | {"units": units}, time)
        ends = [max(op.finish for (v, _), op in work.items() if v == u) for u in range(len(units))]
        return sum(steps.cost(problem, time, unit, end)[1] for unit, end in zip(units, ends, strict=True))

    return min(map(cost, permutations(problem["units"])))


def test_savings_are_those_of_enumerating_each_changed_problem():
    telling = 0
    for seed in range(0, 36, 3):
        problem = Maker(seed).problem(4)
        problem["stages"] = [stage | {"continuous": False} for stage in problem["stages"]]
        first, last = problem["stages"][0], problem["stages"][-1]
        alternatives = [
            change(first["id"], cost=7, crews=first.get("crews", 1) + 1),
            change(last["id"], crews=3 - last.get("crews", 1)),
            change(last["id"], duration_factor=2),
        ][first is last :]
        found, before = solved(problem, alternatives)["alternatives"], cheapest(problem)
        by_id = {each["id"]: each for each in found}
        for alternative in alternatives:
            own, saving = by_id[alternative["id"]], before - cheapest(changed(problem, alternative))
            assert (own["expected_saving"], own["net_saving"]) == pytest.approx(
                (saving, saving - alternative["cost"]), abs=1e-6
            ), seed
            assert own["standard_error"] == 0 and own["makespan"]["nominal_date"]
            telling += abs(saving) > 1
        assert [each["net_saving"] for each in found] == sorted(
            (each["net_saving"] for each in found), reverse=True
        )
    assert telling > 9


@pytest.mark.parametrize("model", ["lognormal", "fuzzy"])
def test_under_uncertainty_an_alternative_is_the_changed_problem_on_the_same_runs(model):
    problem, parts = (
        site(1, 4),
        {"uncertainty": {"model": model}, "risks": [{"id": "r", "probability": 0.3, "low": 1, "high": 2}]},
    )
    problem["calendar"], parts["weather"] = {"start_date": "2027-03-01"}, [{"id": "w", "lost_days": [5] * 12}]
    alternatives = [change("S0", crews=3), change("S1", duration_factor=0.5)]
    result = solved(problem, alternatives, **parts)
    for alternative in alternatives:
        own = next(each for each in result["alternatives"] if each["id"] == alternative["id"])
        other = changed(problem, alternative)
        alone = solved(other, **parts)
        assert own["penalty"] == pytest.approx(alone["penalty"])
        assert own["expected_saving"] == pytest.approx(
            result["penalty"]["expected"] - alone["penalty"]["expected"]
        )
        assert 0 < own["standard_error"] < result["penalty"]["standard_error"]


def test_one_that_changes_nothing_saves_nothing():
    problem = site(2, 40, 5)
    same = [change("S0", crews=problem["stages"][0]["crews"]), {"id": "empty", "cost": 5}]
    result = solved(problem, [*same, change("S1", crews=4)], uncertainty={"model": "lognormal"})
    for each in result["alternatives"][1:]:
        assert (each["expected_saving"], each["standard_error"], each["permutation"]) == (
            0,
            0,
            result["permutation"],
        )
    assert [each["net_saving"] for each in result["alternatives"][1:]] == [0, -5]
    assert [warning["code"] for warning in result["warnings"]].count("alternative_without_effect") == 2


def test_what_a_further_search_finds_by_luck_is_no_saving():
    problem, short = site(2, 40, 5) | {"passing": False}, {"seed": 1, "threads": 1, "max_iterations": 3}
    result = solved(problem, [change(f"S{at}", duration_factor=1 - 1e-6) for at in range(4)], search=short)
    assert result["penalty"]["nominal"] < solved(problem, search=short)["penalty"]["nominal"] - 10
    assert max(abs(each["expected_saving"]) for each in result["alternatives"]) < 1


def test_only_the_work_that_remains_changes_and_crews_at_work_stay():
    units = [
        {
            "id": "A",
            "durations": [9],
            "due": 0,
            "progress": [{"stage": "S", "start": 0, "finish": 3, "crew": 1}],
        },
        {
            "id": "B",
            "durations": [9],
            "due": 0,
            "progress": [{"stage": "S", "start": 0, "remaining": 8, "crew": 2}],
        },
        {"id": "C", "durations": [2], "due": 0},
    ]
    problem = {"stages": [{"id": "S", "crews": 2}], "units": units, "now": 4}
    result = solved(problem, [change("S", duration_factor=0.5), change("S", crews=1)])
    assert result["penalty"]["nominal"] == 3 + 12 + 6
    assert [each["penalty"]["nominal"] for each in result["alternatives"]] == [3 + 8 + 5, 3 + 12 + 14]


def test_pins_hold_the_listed_order_is_scored_and_progress_shows_only_the_problem_itself():
    problem, more = site(3, 12), [change("S1", crews=4)]
    pinned = solved(problem, more, search=QUICK["search"] | {"pinned": 2})
    assert pinned["alternatives"][0]["permutation"][:2] == ["U0", "U1"]
    listed = solved(problem, more, search={"algorithm": "none"})
    assert listed["alternatives"][0]["permutation"] == [unit["id"] for unit in problem["units"]]
    assert "alternatives" not in solved(problem)

    free, seen = [change(f"S{at}", duration_factor=0.1) for at in range(3)], []
    request = load_request(
        {"problem": site(3, 60), "alternatives": free, "search": {"time_limit": 0.8}}
    ).request
    result = flowshop.solve(request, seen.append)
    assert min(progress.best_objective for progress in seen) >= result.penalty.nominal - 1e-6
    assert [progress.fraction for progress in seen] == sorted(progress.fraction for progress in seen)


def test_a_stopped_job_says_that_its_alternatives_were_not_searched():
    request = load_request({"problem": site(4, 30), "alternatives": [change("S1", crews=4)]} | QUICK).request
    result = flowshop.solve(request, lambda _: True)
    assert result.alternatives[0].permutation == result.permutation
    assert result.warnings[-1].code == "alternative_not_searched"


def test_a_first_second_crew_also_turns_passing_on_and_says_so():
    problem = {"stages": [{"id": "S"}, {"id": "T"}], "units": [{"id": "A", "durations": [1, 1], "due": 9}]}
    assert [warning["code"] for warning in solved(problem, [change("S", crews=2)])["warnings"]] == [
        "alternative_changes_passing"
    ]


TWO_AT_WORK = {
    "now": 1,
    "stages": [{"id": "S", "crews": 2}],
    "units": [{"id": name, "durations": [3], "progress": [{"stage": "S", "start": 0}]} for name in "AB"],
}


@pytest.mark.parametrize(
    ("problem", "alternative", "code", "path"),
    [
        ({}, change("T", crews=2), "unknown_id", "stages/0/id"),
        ({}, change("S", crews=0), "out_of_range", "stages/0/crews"),
        ({}, change("S", duration_factor=0), "out_of_range", "stages/0/duration_factor"),
        ({}, change("S", cost=-1), "out_of_range", "cost"),
        ({}, change("S", crew=2), "unknown_key", "stages/0/crew"),
        ({}, {"id": "twice", "stages": [{"id": "S"}] * 2}, "repeated_id", "stages/1/id"),
        ({"no_wait": True}, change("S", crews=2), "conflict", "stages/0/crews"),
        ({"stages": [{"id": "S", "continuous": True}]}, change("S", crews=2), "conflict", "stages/0/crews"),
        (TWO_AT_WORK, change("S", crews=1), "conflict", "stages/0/crews"),
    ],
)
def test_a_fault_names_its_place(problem, alternative, code, path):
    problem = {"stages": [{"id": "S"}], "units": [{"id": "A", "durations": [1]}]} | problem
    with pytest.raises(InvalidRequest) as refusal:
        load_request({"problem": problem, "alternatives": [alternative]})
    assert [(fault.code, fault.path) for fault in refusal.value.faults] == [(code, f"/alternatives/0/{path}")]
