from datetime import date

import pytest

from flowshop import Calendar, Problem, Request, Stage, Unit
from flowshop.warnings import find_warnings

MARCH = Calendar(date(2027, 3, 1))


def out_of_proportion(units, calendar=MARCH, crews=1):
    problem = Problem((Stage("saw"), Stage("weld", crews=crews)), tuple(units), calendar=calendar)
    found = find_warnings(Request(problem))
    return [(w.code, w.path) for w in found if w.code in ("far_beyond_due_dates", "distant_date")]


def orders(durations, due=3, count=20):
    return [Unit(f"U{number}", durations, due=due) for number in range(count)]


@pytest.mark.parametrize("calendar", [MARCH, None])
def test_minutes_that_count_as_days_are_pointed_out_at_the_busiest_stage(calendar):
    assert out_of_proportion(orders((20, 45)), calendar) == [("far_beyond_due_dates", "/problem/stages/1")]


def test_one_huge_duration_is_named():
    units = [*orders((1, 1), due=30), Unit("typo", (1, 5000), due=30)]
    assert out_of_proportion(units) == [("far_beyond_due_dates", "/problem/units/20/durations/1")]


def test_a_plan_that_is_merely_late_or_has_the_crews_or_no_due_dates_passes():
    assert out_of_proportion(orders((5, 5), due=40)) == []
    assert out_of_proportion(orders((1, 30), due=60), crews=16) == []
    assert out_of_proportion([*orders((50, 50), due=None), Unit("rush", (1, 1), due=3)]) == []
    assert out_of_proportion(orders((50, 50), due=0)) == []


@pytest.mark.parametrize(
    "due", [{"due_date": date(2633, 1, 1)}, {"due_date": date(1900, 1, 1)}, {"due": 2e7}]
)
def test_a_due_date_centuries_away_is_pointed_out(due):
    assert out_of_proportion([Unit("A", (1, 1), **due)]) == [("distant_date", "/problem/units/0/due")]
