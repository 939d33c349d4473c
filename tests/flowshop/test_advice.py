from datetime import date

import pytest

from flowshop import Analysis, Calendar, Problem, Request, Risk, Search, Stage, Uncertainty, Unit
from flowshop.warnings import find_warnings

STAGES = (Stage("dig"), Stage("roof"))
OTHERS = (Unit("Y", (1, 1), due=50), Unit("Z", (1, 1)))


def warnings(*units, stages=STAGES, calendar=None, **parts):
    return find_warnings(Request(Problem(stages, (*units, *OTHERS), calendar=calendar), **parts))


def places(found):
    return [(warning.code, warning.path) for warning in found]


def test_a_sound_request_has_no_warnings():
    assert warnings(Unit("A", (0.1, 0.2), due=0.3), uncertainty=Uncertainty("normal")) == []


def test_the_earliest_finish_counts_release_availability_and_lags_but_not_the_last_lag():
    stages = (Stage("dig", lag_after=3), Stage("skipped", 99, 99), Stage("roof", 4, 99))

    def late(due, release):
        units = (Unit("A", (1, 0, 2), due=due, release=release), Unit("B", (0, 1, 0)))
        return places(find_warnings(Request(Problem(stages, units))))

    assert late(due=8, release=2) == []
    assert late(due=7.9, release=2) == [("late_even_if_first", "/problem/units/0")]


def test_a_due_date_before_the_release_is_told_in_dates():
    (warning,) = warnings(Unit("A", (1, 1), due=5, release=6), calendar=Calendar(date(2027, 3, 1)))
    assert warning.code == "due_before_release"
    assert warning.message == "Unit 'A' is due on 2027-03-05, before its release on 2027-03-09."


def test_a_start_on_a_day_off_names_the_first_working_day():
    (warning,) = warnings(calendar=Calendar(date(2027, 3, 6)))
    assert warning.code == "start_not_working_day"
    assert "2027-03-08" in warning.message


@pytest.mark.parametrize(
    ("model", "ignored"),
    [
        ("normal", ["pessimistic"]),
        ("pert", ["std_devs"]),
        ("erlang", ["pessimistic", "std_devs"]),
        ("deterministic", ["pessimistic", "std_devs"]),
    ],
)
def test_spreads_that_the_model_ignores_are_named(model, ignored):
    found = warnings(Unit("A", (1, 1), pessimistic=(2, 2), std_devs=(1, 1)), uncertainty=Uncertainty(model))
    assert places(found) == [("ignored_spread", f"/problem/units/0/{field}") for field in ignored]


@pytest.mark.parametrize(
    ("unit", "parts", "code"),
    [
        (Unit("A", (0, 0)), {}, "unit_without_work"),
        (Unit("A", (0, 1), std_devs=(1, 1)), {"uncertainty": Uncertainty("normal")}, "spread_without_work"),
        (Unit("A", (0, 1)), {"risks": (Risk("r", 1, 2, 2, ("dig",), ("A",)),)}, "risk_without_effect"),
        (Unit("A", (1, 1)), {"risks": (Risk("r", 0, 2, 2),)}, "risk_without_effect"),
        (Unit("A", (1, 1)), {"risks": (Risk("r", 1, 0.1, 0.3),)}, "risk_shortens_work"),
        (Unit("A", (1, 1)), {"uncertainty": Uncertainty("normal", cv=1)}, "wide_normal"),
        (Unit("A", (1, 1)), {"search": Search(pinned=3)}, "all_pinned"),
        (Unit("A", (1, 1)), {"search": Search(tabu_length=3)}, "ignored_setting"),
        (Unit("A", (1, 1)), {"search": Search(tau=3)}, "ignored_setting"),
        (Unit("A", (1, 1)), {"analysis": Analysis(disturbance="model")}, "ignored_setting"),
    ],
)
def test_a_likely_slip_is_pointed_out(unit, parts, code):
    assert [warning.code for warning in warnings(unit, **parts)] == [code]


def test_without_due_dates_only_the_makespan_is_at_stake():
    problem = Problem(STAGES, (Unit("A", (1, 0)),))
    idle = ("stage_without_work", "/problem/stages/1")
    assert places(find_warnings(Request(problem))) == [("nothing_at_stake", "/problem/units"), idle]
    assert places(find_warnings(Request(problem, search=Search(objective="makespan")))) == [idle]


def test_many_warnings_of_one_kind_are_counted():
    found = warnings(*(Unit(str(number), (1, 1), due=1) for number in range(50)))
    assert len(found) == 21
    assert "30 more" in found[-1].message
