import os
import subprocess
import sys
from datetime import date, timedelta

import pytest

from flowshop.time.calendar import Calendar
from flowshop.time.countries import knows_country

MONDAY, FRIDAY, SATURDAY, NEXT_MONDAY = (date(2027, 3, day) for day in (1, 5, 6, 8))
WEEK = Calendar(MONDAY)


def test_five_days_from_a_monday_end_on_friday_and_the_next_work_starts_on_monday():
    assert WEEK.end_of(FRIDAY) == 5
    assert WEEK.finish_dates([5]) == [FRIDAY]
    assert WEEK.start_dates([0, 5]) == [MONDAY, NEXT_MONDAY]


def test_a_saturday_start_begins_on_monday():
    calendar = Calendar(SATURDAY)
    assert calendar.start_dates([0]) == [NEXT_MONDAY]
    assert (calendar.start_of(NEXT_MONDAY), calendar.end_of(NEXT_MONDAY)) == (0, 1)


def test_a_day_off_lies_between_its_neighbours():
    assert WEEK.start_of(SATURDAY) == WEEK.end_of(SATURDAY) == 5


def test_dates_before_the_start_are_negative():
    assert WEEK.start_of(date(2027, 2, 26)) == -1
    assert WEEK.end_of(date(2027, 2, 26)) == 0
    assert WEEK.end_of(date(2027, 2, 19)) == -5
    assert WEEK.finish_dates([-5]) == [date(2027, 2, 19)]


def test_fractions_fall_within_their_day_and_rounding_does_not_spill_over():
    assert WEEK.start_dates([4.9, sum([0.1] * 50)]) == [FRIDAY, NEXT_MONDAY]
    assert WEEK.finish_dates([4.1, 5.000000000000001, 5.01]) == [FRIDAY, FRIDAY, NEXT_MONDAY]


@pytest.mark.parametrize("country", [None, "PL"])
def test_times_beyond_the_year_9999_have_no_date(country):
    times = [3e6, 1e300, -1e12, float("inf"), float("nan"), None, 1]
    assert Calendar(MONDAY, country=country).finish_dates(times) == [None] * 6 + [MONDAY]


def test_the_first_and_last_dates_convert():
    assert WEEK.finish_dates([WEEK.end_of(date.max)]) == [date.max]
    assert WEEK.start_dates([WEEK.start_of(date.min)]) == [date.min]


def test_public_holidays_count_in_later_years_and_by_region():
    poland = Calendar(date(2027, 12, 31), country="pl")
    assert poland.start_dates([3, 4]) == [date(2028, 1, 5), date(2028, 1, 7)]  # Epiphany lies between.
    epiphany = date(2027, 1, 6)
    assert Calendar(MONDAY, country="DE").is_working_day(epiphany)
    assert not Calendar(MONDAY, country="DE-BY").is_working_day(epiphany)


def test_a_swedish_sunday_is_worked_if_the_week_says_so():
    assert Calendar(MONDAY, ("sun", "mon"), country="SE").is_working_day(date(2027, 3, 7))


def test_only_real_countries_and_regions_are_known():
    assert all(map(knows_country, ["PL", "pl", "POL", "GB-ENG", "DE-Augsburg", "ch-stadt zurich"]))
    assert not any(map(knows_country, ["", "XX", "DE-", "DE-XX", "utils", "NYSE"]))


def test_conversions_agree_with_counting_days_one_by_one():
    days_off = (date(2027, 3, 9), date(2027, 2, 16), date(2027, 3, 7))
    calendar = Calendar(date(2027, 3, 4), ("tue", "wed", "sat"), days_off)
    days = [date(2026, 12, 1) + timedelta(offset) for offset in range(200)]
    worked = [day for day in days if day.weekday() in (1, 2, 5) and day not in days_off]
    before = sum(day < calendar.start_date for day in worked)
    for day in days:
        assert calendar.start_of(day) == sum(other < day for other in worked) - before
        assert calendar.end_of(day) == sum(other <= day for other in worked) - before
    times = range(-before, len(worked) - before)
    assert calendar.start_dates(times) == calendar.finish_dates([time + 1 for time in times]) == worked


@pytest.mark.parametrize("zone", ["AAA-14", "BBB+12"])
def test_the_time_zone_changes_nothing(zone):
    script = (
        "from datetime import date; from flowshop import Calendar; c = Calendar(date(2027, 3, 1));"
        "print(c.end_of(date(2027, 3, 29)), *c.finish_dates([21]))"
    )
    output = subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"TZ": zone}, text=True)
    assert output.split() == ["21", "2027-03-29"]
