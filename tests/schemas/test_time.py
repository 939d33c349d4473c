"""Shifts, countries, terms of penalties and progress: known answers, faults and warnings."""

import csv
import io
import json
from datetime import date, datetime

import openpyxl
import pytest

import flowshop
from flowshop import Calendar, Penalties, Problem, Request, Search, Shift, Stage, Unit, WorkReport
from schemas.api.dated_fields import as_answer
from schemas.api.request import load_request
from schemas.api.result import dump_result
from schemas.exports.schedule import schedule_csv, schedule_xlsx
from schemas.exports.solved_job import stored_job
from tests.schemas.test_request import changed, faults_of

MARCH = {"start_date": "2027-03-01"}
TWO_SHIFTS = {
    "start_date": "2027-03-05",
    "time_unit": "minute",
    "working_hours": [{"from": "06:00", "to": "22:00"}],
}
BERLIN = TWO_SHIFTS | {"time_zone": "Europe/Berlin"}
ORDER = {"id": "A", "durations": [1000], "due_date": "2027-03-05T18:00", "weight": 3}


def request_for(units, calendar=MARCH, stages=({},), **problem):
    stages = [{"id": f"S{index}"} | stage for index, stage in enumerate(stages)]
    problem = {"stages": stages, "units": units, "calendar": calendar, **problem}
    return {"problem": problem, "search": {"seed": 1, "threads": 1, "max_iterations": 20}}


def answers(request):
    submission = load_request(request)
    return submission.document, dump_result(flowshop.solve(submission.request), submission.request)


def solved(*arguments, **problem):
    return answers(request_for(*arguments, **problem))[1]


def only(duration, calendar, stages=({},), **unit):
    result = solved(
        [{"id": "A", "durations": duration if isinstance(duration, list) else [duration]} | unit],
        calendar,
        stages,
    )
    return result["units"][0] | {"codes": codes(result)}


def codes(result):
    return {warning["code"] for warning in result["warnings"]} - {"nothing_at_stake", "late_even_if_first"}


@pytest.mark.parametrize(("per", "penalty"), [("working_time", 840), ("hour", 182)])
def test_an_order_over_a_weekend_in_minutes(per, penalty):
    result = solved([ORDER], TWO_SHIFTS, penalties={"per": per, "currency": "EUR"})
    (unit,) = result["units"]
    assert (unit["finish_at"], unit["due_at"], unit["tardiness"]) == (
        "2027-03-08T06:40:00",
        "2027-03-05T18:00:00",
        280,
    )
    assert unit["penalty"] == result["objective"]["value"] == pytest.approx(penalty)
    assert (result["time_unit"], result["currency"]) == ("minute", "EUR")


def test_a_stage_that_works_monday_to_wednesday():
    unit = only(4, MARCH, [{"calendar": {"working_days": ["mon", "tue", "wed"]}}])
    assert (unit["finish_date"], unit["finish"]) == ("2027-03-08", 6)


def test_curing_runs_through_the_weekend():
    unit = only([5, 5], MARCH, [{"lag_after": 7, "lag_counts": "elapsed"}, {}], due_date="2027-03-19")
    assert (unit["operations"][1]["start_date"], unit["finish_date"]) == ("2027-03-15", "2027-03-19")
    assert not solved(
        [{"id": "A", "durations": [5, 5], "due": 15}], MARCH, [{"lag_after": 7, "lag_counts": "elapsed"}, {}]
    )["warnings"]


def test_damages_per_calendar_day_reverse_the_order():
    units = [
        {"id": "B", "durations": [1], "due_date": "2027-03-01", "weight": 300},
        {"id": "A", "durations": [5], "due_date": "2027-03-05", "weight": 1000},
    ]
    result = solved(units, penalties={"per": "day"})
    assert (result["permutation"], result["penalty"]["nominal"]) == (["A", "B"], 2100)
    assert (result["baseline"]["penalty"]["nominal"], solved(units)["permutation"]) == (3000, ["B", "A"])


def test_a_capped_unit_is_given_up_and_that_is_said():
    units = [
        {"id": "A", "durations": [10], "due": 0, "weight": 500, "penalty_cap": 2000},
        {"id": "B", "durations": [10], "due": 10, "weight": 300},
    ]
    result = solved(units, None)
    assert (result["permutation"], result["penalty"]["nominal"]) == (["B", "A"], 2000)
    assert [w["path"] for w in result["warnings"] if w["code"] == "unit_given_up"] == ["/problem/units/0"]


@pytest.mark.parametrize("free", [{"weight": 0}, {"penalty_cap": 0}])
@pytest.mark.parametrize("others", [2, 20])
def test_a_unit_that_costs_nothing_is_not_made_late_for_nothing(free, others):
    units = [{"id": str(index), "durations": [3], "due": 1000} for index in range(others)]
    result = solved([*units, {"id": "free", "durations": [3], "due": 3} | free], None)
    assert (result["permutation"][0], codes(result)) == ("free", set())


def test_work_under_way_is_not_interrupted():
    units = [
        {"id": "B", "durations": [1], "due": 7, "weight": 10},
        {"id": "A", "durations": [5], "due": 20, "progress": [{"stage": "S0", "start": 0, "remaining": 2}]},
    ]
    result = solved(units, None, now=6)
    assert [(unit["id"], unit["finish"], unit["operations"][0]["status"]) for unit in result["units"]] == [
        ("A", 8, "under_way"),
        ("B", 9, "planned"),
    ]
    assert (result["penalty"]["nominal"], result["units"][0]["start"]) == (20, 0)


@pytest.mark.parametrize(("now", "finish", "warned"), [(3, 20, set()), (30, 32, {"remaining_assumed"})])
def test_what_remains_is_the_plan_less_the_time_worked(now, finish, warned):
    result = solved(
        [{"id": "A", "durations": [20], "progress": [{"stage": "S0", "start": 0}]}], None, now=now
    )
    assert (result["units"][0]["finish"], codes(result)) == (finish, warned)


def test_only_what_remains_is_uncertain():
    unit = {
        "id": "A",
        "durations": [50, 100],
        "std_devs": [30, 20],
        "progress": [{"stage": "S1", "start": 50, "remaining": 10}],
    }
    request = request_for([unit], None, [{}, {}], now=140) | {"uncertainty": {"model": "normal"}}
    (found,) = answers(request)[1]["units"]
    assert [op["status"] for op in found["operations"]] == ["done", "under_way"]
    assert found["finish_p95"] == pytest.approx(150 + 1.645 * 2, abs=0.2)


def test_work_finished_on_a_day_off_stays_as_reported_and_is_charged():
    report = {"stage": "S0", "start_date": "2027-03-01", "finish_date": "2027-03-06"}
    unit = {"id": "A", "durations": [5], "due_date": "2027-03-05", "weight": 100, "progress": [report]}
    (found,) = solved([unit], now_date="2027-03-09", penalties={"per": "day"})["units"]
    assert (found["finish_date"], found["finish_p95_date"]) == ("2027-03-06", "2027-03-06")
    assert (found["tardiness"], found["penalty"], found["on_time_probability"]) == (0, 100, 0)


def test_two_units_under_way_with_one_crew_are_a_fact():
    units = [{"id": name, "durations": [9], "progress": [{"stage": "S0", "start": 0}]} for name in "AB"]
    result = solved([*units, {"id": "C", "durations": [1]}], None, now=2)
    assert ([unit["finish"] for unit in result["units"]], codes(result)) == ([9, 9, 10], {"crew_shared"})


@pytest.mark.parametrize(
    ("start", "country", "duration", "finish", "warned"),
    [
        ("2027-04-05", "SA", 5, "2027-04-11", set()),
        ("2026-10-08", "CN", 3, "2026-10-10", set()),
        ("2027-06-24", "SE", 2, "2027-06-28", set()),
        ("2021-12-29", "AE", 4, "2022-01-04", set()),  # Its weekend moved from Friday to Sunday in between.
        ("2027-03-29", "GB", 5, "2027-04-02", {"country_without_region"}),
        ("2027-03-30", "GB-ENG", 4, "2027-04-02", set()),
        ("2027-03-01", "CH", 1, "2027-03-01", {"country_without_region"}),
        ("2027-03-01", "DE", 1, "2027-03-01", set()),
        ("2036-01-01", "IN", 1, "2036-01-01", {"holidays_unknown"}),
        ("2100-12-30", "PL", 3, "2101-01-03", {"holidays_unknown"}),
        ("2028-08-07", "DE-Augsburg", 2, "2028-08-09", set()),  # The city's own holiday lies between.
        ("2028-08-07", "de-AUGSBURG", 2, "2028-08-09", set()),
        ("2027-03-01", "UA", 1, "2027-03-01", {"holidays_unknown"}),
        ("2021-03-01", "UA", 1, "2021-03-01", set()),
        ("2035-05-21", "EG", 1, "2035-05-21", {"holidays_estimated"}),  # The estimate is the day before.
        ("2027-12-23", "IS", 2, "2027-12-24", {"half_days_worked"}),
        ("2027-12-22", "IS", 2, "2027-12-23", set()),
    ],
)
def test_what_a_country_implies(start, country, duration, finish, warned):
    document, result = answers(
        request_for([{"id": "A", "durations": [duration]}], {"start_date": start, "country": country})
    )
    assert (result["units"][0]["finish_date"], codes(result)) == (finish, warned)
    assert answers(document)[1]["units"] == result["units"]


@pytest.mark.parametrize(
    ("country", "start", "code", "name", "day"),
    [
        ("IS", "2027-12-23", "half_days_worked", "Christmas Eve", "2027-12-24"),
        ("EG", "2035-05-21", "holidays_estimated", "Prophet's Birthday", "2035-05-20"),
    ],
)
def test_a_doubtful_day_is_named_until_the_calendar_settles_it(country, start, code, name, day):
    units, calendar = [{"id": "A", "durations": [2]}], {"start_date": start, "country": country}
    (message,) = [each["message"] for each in solved(units, calendar)["warnings"] if each["code"] == code]
    assert name in message and day in message
    for field in ("holidays", "extra_working_days"):
        assert code not in codes(solved(units, calendar | {field: [day]}))


def test_stated_working_days_overrule_the_country_with_a_warning():
    unit = only(
        5, {"start_date": "2027-04-05", "country": "SA", "working_days": ["mon", "tue", "wed", "thu", "fri"]}
    )
    assert (unit["finish_date"], unit["codes"]) == ("2027-04-09", {"country_weekend"})
    unit = only(
        3, {"start_date": "2026-10-08", "country": "CN", "working_days": ["mon", "tue", "wed", "thu", "fri"]}
    )
    assert (unit["finish_date"], unit["codes"]) == ("2026-10-12", {"country_weekend"})


def test_a_range_among_the_holidays_leads_to_closures():
    calendar = {"start_date": "2027-12-13", "holidays": ["2027-12-20/2028-01-03"]}
    (fault,) = faults_of(request_for([ORDER], calendar))
    assert (fault.path, "closures" in fault.message) == ("/problem/calendar/holidays/0", True)
    closed = {"start_date": "2027-12-13", "closures": [{"from": "2027-12-20", "to": "2028-01-03"}]}
    assert only(10, closed)["finish_date"] == "2028-01-10"


def test_hours_can_add_a_saturday_and_an_extra_day_borrows_mondays():
    hours = [
        {"from": "08:00", "to": "16:00", "days": ["mon", "fri"]},
        {"from": "08:00", "to": "12:00", "days": ["sat"]},
    ]
    calendar = TWO_SHIFTS | {"time_unit": "hour", "working_hours": hours}
    assert only(13, calendar)["finish_at"] == "2027-03-08T09:00:00"
    assert only(19, calendar | {"extra_working_days": ["2027-03-07"]})["finish_at"] == "2027-03-07T15:00:00"
    sunday = [{"from": "2027-03-07", "to": "2027-03-07"}]
    assert only(19, calendar | {"extra_working_days": sunday})["finish_at"] == "2027-03-07T15:00:00"
    assert only(9, calendar | {"working_days": ["mon", "fri"]})["codes"] == {"hours_on_day_off"}


@pytest.mark.parametrize(
    ("calendar", "due", "time"),
    [
        (BERLIN, {"due_date": "2027-03-05T17:00:00Z"}, 720),
        (BERLIN, {"due_at": "2027-03-05 18:00"}, 720),
        (TWO_SHIFTS, {"due_date": "2027-03-05T18:00:00-05:00"}, 720),
        (TWO_SHIFTS, {"due_date": "2027-03-04T24:00"}, 0),
        (TWO_SHIFTS, {"due_date": "2027-03-05"}, 960),
        (TWO_SHIFTS, {"due_date": "2027-03-04T21:00"}, -60),
        (TWO_SHIFTS | {"start_date": "2027-03-05T17:00"}, {"due_date": "2027-03-05T18:00"}, 60),
    ],
)
def test_timestamps(calendar, due, time):
    assert only(1, calendar, **due)["due"] == time


def test_a_time_that_occurs_twice_is_pointed_out():
    assert only(1, BERLIN, due_date="2027-10-31T02:30")["codes"] == {"ambiguous_time"}
    assert only(1, BERLIN, due_date="2027-10-31T02:30+01:00")["codes"] == set()


@pytest.mark.parametrize(
    ("written", "warned"),
    [("T18:00", {"time_of_day_dropped"}), ("T00:00:00+01:00", set()), ("T23:59:59", set())],
)
def test_days_say_when_they_drop_a_time_of_day_and_answer_with_the_day(written, warned):
    document, _ = answers(request_for([ORDER | {"durations": [10], "due_date": f"2027-03-05{written}"}]))
    result = answers(document)[1]
    assert (result["units"][0]["due"], codes(result)) == (5, warned)
    answer = json.loads(as_answer(json.dumps(document, separators=(",", ":")).encode()))
    assert answer["problem"]["units"][0]["due_date"] == "2027-03-05"


def test_the_tables_extend_themselves_for_long_plans_and_long_runs():
    stages = [
        {"calendar": {"working_days": ["mon"], "closures": [{"from": "2027-01-01", "to": "2030-12-31"}]}}
    ]
    assert only(1, MARCH, stages)["finish_date"] == "2031-01-06"
    request = request_for([{"id": "A", "durations": [1]}], MARCH, [{"calendar": {"working_days": ["mon"]}}])
    request["risks"] = [{"id": "rare", "probability": 0.06, "low": 1000, "high": 1000}]
    assert answers(request)[1]["units"][0]["finish_p95"] == 999 * 5 + 1


REPORT = "/problem/units/0/progress/0"
UNDER_WAY = request_for(
    [ORDER | {"durations": [1000, 60], "progress": [{"stage": "S0", "start_date": "2027-03-05T07:00"}]}],
    BERLIN,
    [{}, {}],
    now_date="2027-03-05T12:00",
)
NIGHT = {"from": "22:00", "to": "06:30"}


@pytest.mark.parametrize(
    ("path", "value", "code", "place", "words"),
    [
        (
            "/problem/stages/1/calendar",
            {"working_days": ["sun"]},
            "no_working_time",
            "",
            "'S1' has no working time",
        ),
        (
            "/problem/stages/1/calendar",
            {"working_hours": [NIGHT | {"to": "05:00"}]},
            "no_working_time",
            "",
            "'S1'",
        ),
        (
            "/problem/calendar/closures",
            [{"from": "2027-01-01", "to": "9999-12-31"}],
            "no_working_time",
            "/problem/calendar",
            "leave none",
        ),
        (
            "/problem/calendar/working_hours",
            [*TWO_SHIFTS["working_hours"], NIGHT],
            "overlap",
            "/1",
            "22:00 to 06:30",
        ),
        ("/problem/stages/1/calendar/working_days", [], "empty", "", "'S1' has no working days"),
        ("/problem/calendar/working_hours", None, "required", "", "working_hours must say"),
        ("/problem/calendar/working_hours/0/to", "10 pm", "invalid_time", "", "'10 pm'"),
        ("/problem/calendar/working_hours/0/from", 6, "wrong_type", "", "'from' in entry 1 of"),
        ("/problem/calendar/time_zone", "Europe/Berln", "unknown_value", "", "no time zone 'Europe/Berln'"),
        ("/problem/calendar/time_zone", "berlin", "unknown_value", "", "Did you mean 'Europe/Berlin'?"),
        ("/problem/calendar/time_zone", "../../etc/passwd", "unknown_value", "", "IANA"),
        ("/problem/calendar/time_unit", "minutes", "unknown_value", "", "Did you mean 'minute'?"),
        (
            "/problem/calendar/closures",
            [{"from": "2027-05-02", "to": "2027-05-01"}],
            "wrong_order",
            "/0/to",
            "before it begins",
        ),
        (
            "/problem/units/0/due_date",
            "2027-03-28T02:30",
            "invalid_date",
            "",
            "does not exist in Europe/Berlin",
        ),
        ("/problem/units/0/release_at", "2027-03-28T02:30", "invalid_date", "", "does not exist"),
        ("/problem/units/0/due_date", "9999-12-31", "out_of_range", "", "leave it out"),
        ("/problem/units/0/due_at", "2027-03-08T09:00", "conflict", "/problem/units/0/due_date", "due_at"),
        ("/problem/units/0/durations/1", 1e9, "beyond_calendar", "/problem/stages/1", "are in minutes"),
        ("/problem/stages/0/lag_after", 1e11, "beyond_calendar", "/problem/units/0", "100 years"),
        ("/problem/units/0/penalty_cap", -1, "out_of_range", "", "penalty_cap"),
        ("/problem/now_date", None, "required", "/problem/now", "moment of the report"),
        ("/problem/now_date", "noon", "invalid_date", "", "now_date"),
        (f"{REPORT}/stage", "S9", "unknown_id", "", "Unit 'A': there is no stage 'S9'"),
        (f"{REPORT}/start_date", None, "required", f"{REPORT}/start", "needs a start"),
        (f"{REPORT}/start_date", "2027-03-05T12:01", "wrong_order", "", "is after now"),
        (f"{REPORT}/finish_date", "2027-03-05T06:59", "wrong_order", "", "is before the start"),
        (f"{REPORT}/finish_date", "2027-03-05", "wrong_order", "", "the end of that day"),
        (f"{REPORT}/crew", 2, "out_of_range", "", "has only 1"),
        (f"{REPORT}/remaining", "some", "wrong_type", "", "Unit 'A', stage 'S0': remaining"),
    ],
)
def test_one_fault_names_the_cause(path, value, code, place, words):
    (fault,) = faults_of(changed(UNDER_WAY, path, value))
    assert (fault.code, fault.path) == (code, place if place.startswith("/problem") else path + place)
    assert words in fault.message


@pytest.mark.parametrize(
    ("stage", "problem", "path"),
    [
        ({"calendar": {"working_days": ["mon"]}}, {}, "/problem/stages/0/calendar"),
        ({"lag_after": 1, "lag_counts": "elapsed"}, {}, "/problem/stages/0/lag_counts"),
        ({}, {"penalties": {"per": "week"}}, "/problem/penalties/per"),
    ],
)
def test_clocks_need_a_calendar_and_another_algorithm_and_a_unit_that_may_wait(stage, problem, path):
    def faults(calendar, search=None, **further):
        request = request_for([{"id": "A", "durations": [1]}], calendar, [stage], **problem, **further)
        return [(fault.code, fault.path) for fault in faults_of(request | {"search": search})]

    assert faults(None) == [("needs_calendar", path)]
    assert faults(MARCH, {"algorithm": "reference"}) == [("unsupported", path.removesuffix("/per"))]
    if stage:
        assert faults(MARCH, no_wait=True) == [("conflict", path)]


def test_hours_and_zones_are_refused_with_days():
    faults = faults_of(request_for([ORDER], BERLIN | {"time_unit": "day"}))
    assert [(fault.code, fault.path.rpartition("/")[2]) for fault in faults] == [
        ("conflict", "working_hours"),
        ("conflict", "time_zone"),
    ]


def test_defaults_that_a_generated_client_sends_do_not_come_back():
    request = request_for(
        [ORDER | {"progress": []}], MARCH | {"time_unit": "day", "closures": []}, [{"lag_counts": "working"}]
    )
    text = json.dumps(answers(changed(request, "/problem/units/0/due_date", "2027-03-05")))
    assert not [
        word for word in ("time_unit", "closures", "lag_counts", "progress", "status", '_at"') if word in text
    ]


def test_exports_end_with_times_of_day_and_name_their_units():
    document, result = answers(
        changed(UNDER_WAY, "/problem/penalties", {"per": "week", "part": "whole", "currency": "=EUR"})
    )
    first, _ = csv.DictReader(io.StringIO(schedule_csv(stored_job(document, result)).decode("utf-8-sig")))
    assert list(first.items())[-4:] == [
        ("start_at", "2027-03-05T07:00:00+01:00"),
        ("finish_at", "2027-03-08T07:40:00+01:00"),
        ("status", "under_way"),
        ("time_unit", "minute"),
    ]
    book = openpyxl.load_workbook(io.BytesIO(schedule_xlsx(stored_job(document, result))))
    unit = dict(zip(*book["Units"].values, strict=True))
    assert unit["Finish time"] == datetime(2027, 3, 8, 8, 40)
    assert (unit["Tardiness (working minutes)"], unit["Penalty (=EUR)"]) == (400, 3)
    assert unit["Weight (=EUR per calendar week begun)"] == 3


def test_the_library_takes_dates_too():
    calendar = Calendar(date(2027, 3, 5), time_unit="minute", working_hours=(Shift("06:00", "22:00"),))
    report = WorkReport("S", start_date=datetime(2027, 3, 5, 6))
    unit = Unit("A", (1000,), weight=3, due_date=datetime(2027, 3, 5, 18), progress=(report,))
    problem = Problem(
        (Stage("S"),),
        (unit,),
        calendar=calendar,
        penalties=Penalties("hour"),
        now_date=datetime(2027, 3, 5, 9),
    )
    result = flowshop.solve(Request(problem, search=Search(seed=1)))
    assert result.penalty.nominal == pytest.approx(182)
    assert calendar.finish_moments([result.units[0].finish]) == [datetime(2027, 3, 8, 6, 40)]


def test_a_loaded_request_in_plain_days_holds_only_numbers():
    (unit,) = load_request(request_for([ORDER | {"due_date": "2027-03-05"}])).request.problem.units
    assert unit == Unit("A", (1000,), due=5, weight=3)


@pytest.mark.parametrize(
    ("country", "start", "due", "duration", "late"),
    [("SA", "2027-04-05", "2027-04-10", 5, 1), ("CN", "2026-10-08", "2026-10-10", 3, 0)],
)
def test_the_countrys_week_decides_who_is_late(country, start, due, duration, late):
    assert only(duration, {"start_date": start, "country": country}, due_date=due)["tardiness"] == late


def test_a_request_is_answered_with_times_of_day_where_generated_clients_can_read_them():
    document, result = answers(changed(UNDER_WAY, "/problem/calendar/start_date", "2027-03-05T06:30"))
    answer = json.loads(as_answer(json.dumps(document, separators=(",", ":")).encode()))
    calendar, (unit,) = answer["problem"]["calendar"], answer["problem"]["units"]
    assert (calendar["start_date"], calendar["start_at"]) == ("2027-03-05", "2027-03-05T06:30:00")
    assert (unit.get("due_date"), unit["due_at"]) == (None, "2027-03-05T18:00:00")
    assert answers(answer)[1]["units"] == result["units"]
    (fault,) = faults_of(changed(answer, "/problem/calendar/start_date", "2027-03-04"))
    assert (fault.code, fault.path) == ("conflict", "/problem/calendar/start_at")
