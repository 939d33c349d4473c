import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from flowshop import Analysis, Calendar, Problem, Request, Risk, Search, Stage, Uncertainty, Unit
from flowshop.checks import find_faults

STAGES = (Stage("dig"), Stage("roof"))
A, B = Unit("A", (7, 8), due=20), Unit("B", (8, 11), due=-5)
PLAIN = Request(Problem(STAGES, (A, B)), Uncertainty("normal"))
RAIN = Risk("rain", 0.3, 1.1, 1.5)


def problem(**changes):
    return replace(PLAIN, problem=replace(PLAIN.problem, **changes))


def unit(**changes):
    return problem(units=(A, replace(B, **changes)))


def stage(**changes):
    return problem(stages=(STAGES[0], replace(STAGES[1], **changes)))


def risk(**changes):
    return replace(PLAIN, risks=(replace(RAIN, **changes),))


def search(**settings):
    return replace(PLAIN, search=Search(**settings))


def model(name, **parameters):
    return replace(PLAIN, uncertainty=Uncertainty(name, **parameters))


def calendar(**fields):
    return problem(calendar=Calendar(**{"start_date": date(2027, 3, 1)} | fields))


FAULTS = [
    (unit(durations=(8,)), "wrong_length", "/problem/units/1/durations", "Unit 'B'"),
    (unit(durations=(8, -1)), "out_of_range", "/problem/units/1/durations/1", "Unit 'B', stage 'roof'"),
    (unit(durations=(8, math.nan)), "not_finite", "/problem/units/1/durations/1", "stage 'roof'"),
    (unit(durations=(8, "9")), "wrong_type", "/problem/units/1/durations/1", "'9'"),
    (unit(durations=(8, True)), "wrong_type", "/problem/units/1/durations/1", "True"),
    (unit(due=math.inf), "not_finite", "/problem/units/1/due", "Unit 'B'"),
    (unit(weight=-1), "out_of_range", "/problem/units/1/weight", "at least 0"),
    (unit(release=-1), "out_of_range", "/problem/units/1/release", "at least 0"),
    (unit(id="A"), "repeated_id", "/problem/units/1/id", "/problem/units/0"),
    (unit(id=" "), "invalid_text", "/problem/units/1/id", "number 2"),
    (unit(id="B\x1b[2J"), "invalid_text", "/problem/units/1/id", "U+001B"),
    (unit(std_devs=(1,)), "wrong_length", "/problem/units/1/std_devs", "Unit 'B'"),
    (
        unit(optimistic=(8, 13), pessimistic=(9, 12)),
        "wrong_order",
        "/problem/units/1/optimistic/1",
        "pessimistic",
    ),
    (unit(optimistic=(9, 11)), "wrong_order", "/problem/units/1/optimistic/0", "above the duration (8)"),
    (unit(pessimistic=(8, 10)), "wrong_order", "/problem/units/1/pessimistic/1", "the duration (11)"),
    (problem(units=()), "empty", "/problem/units", "unit"),
    (problem(stages=()), "empty", "/problem/stages", "stage"),
    (
        problem(units=(Unit("x", (1, 2, 3)), Unit("y", (4, 5, 6)))),
        "transposed",
        "/problem/units",
        "transposed",
    ),
    (problem(units=tuple(Unit(i, (1, 2, 3)) for i in "xyz")), "transposed", "/problem/units", "transposed"),
    (stage(id="dig"), "repeated_id", "/problem/stages/1/id", "Stage 'dig'"),
    (stage(lag_after=-1), "out_of_range", "/problem/stages/1/lag_after", "Stage 'roof'"),
    (
        problem(stages=(STAGES[0], Stage("r", continuous=True)), no_wait=True),
        "conflict",
        "/problem/stages/1/continuous",
        "no_wait",
    ),
    (calendar(working_days=()), "empty", "/problem/calendar/working_days", "no working days"),
    (calendar(working_days=("mon", "tues")), "unknown_value", "/problem/calendar/working_days/1", "'tue'?"),
    (calendar(country="Narnia"), "unknown_value", "/problem/calendar/country", "Narnia"),
    (calendar(start_date="2027-03-01"), "invalid_date", "/problem/calendar/start_date", "date"),
    (model("norml"), "unknown_value", "/uncertainty/model", "'normal'?"),
    (model("normal", cv=20), "out_of_range", "/uncertainty/cv", "share"),
    (model("pert", low=1.1), "out_of_range", "/uncertainty/low", "at most 1"),
    (model("fuzzy", high=0.9), "out_of_range", "/uncertainty/high", "at least 1"),
    (model("erlang", rate=0), "out_of_range", "/uncertainty/rate", "rate"),
    (risk(probability=30), "out_of_range", "/risks/0/probability", "Risk 'rain'"),
    (risk(low=0), "out_of_range", "/risks/0/low", "above 0"),
    (risk(low=2), "wrong_order", "/risks/0/low", "high"),
    (risk(stages=("Roof",)), "unknown_id", "/risks/0/stages/0", "'roof'?"),
    (risk(units=("A", "C")), "unknown_id", "/risks/0/units/1", "'C'"),
    (replace(PLAIN, risks=tuple(Risk(i, 1, 999, 999) for i in "abcd")), "out_of_range", "/risks", "Together"),
    (search(pinned=3), "out_of_range", "/search/pinned", "2 units"),
    (search(pinned=1.5), "wrong_type", "/search/pinned", "whole"),
    (search(time_limit=0), "out_of_range", "/search/time_limit", "above 0"),
    (search(objective="fuzzy_penalty"), "conflict", "/search/objective", "fuzzy model"),
    (search(algorithm="reference", objective="tail_penalty"), "unsupported", "/search/objective", "auto"),
    (replace(PLAIN, analysis=Analysis(scenarios=0)), "out_of_range", "/analysis/scenarios", "at least 1"),
]


@pytest.mark.parametrize(("faulty", "code", "path", "words"), FAULTS, ids=[case[2] for case in FAULTS])
def test_a_fault_is_reported_once_with_its_place(faulty, code, path, words):
    (fault,) = find_faults(faulty)
    assert (fault.code, fault.path) == (code, path)
    assert words in fault.message
    assert fault.message.isprintable()


@pytest.mark.parametrize(
    "sound",
    [
        unit(durations=np.array([0.5, 0])),
        unit(durations=(0, 11), optimistic=(6, 11), pessimistic=(9, 11)),
        model("normal", cv=0, low=7),
        search(pinned=2),
        replace(PLAIN, risks=tuple(Risk(u + s.id, 1, 999, 999, (s.id,), (u,)) for u in "AB" for s in STAGES)),
    ],
)
def test_edge_cases_are_no_faults(sound):
    assert find_faults(sound) == []


def test_faults_end_at_a_hundred():
    assert len(find_faults(problem(units=tuple(Unit(str(i), (-1, -1)) for i in range(90))))) == 100


@pytest.mark.parametrize(
    ("featured", "path"),
    [
        (model("pert"), "/uncertainty/model"),
        (risk(), "/risks"),
        (problem(no_wait=True), "/problem/no_wait"),
        (stage(continuous=True), "/problem/stages/1/continuous"),
        (stage(available_from=1), "/problem/stages/1/available_from"),
        (stage(lag_after=1), "/problem/stages/1/lag_after"),
        (unit(release=1), "/problem/units/1/release"),
        (unit(std_devs=(0, 0)), "/problem/units/1/std_devs"),
        (unit(durations=(8, 0)), "/problem/units/1/durations/1"),
    ],
)
def test_reference_refuses_a_feature_only_where_it_needs_closed_forms(featured, path):
    def faults(request, objective):
        found = find_faults(replace(request, search=Search(algorithm="reference", objective=objective)))
        return [(fault.code, fault.path) for fault in found]

    for objective in ("expected_penalty", "expected_penalty_plus_deviation"):
        assert faults(featured, objective) == [("unsupported", path)]
        assert faults(PLAIN, objective) == []
    assert faults(featured, "nominal_penalty") == faults(featured, "makespan") == []
