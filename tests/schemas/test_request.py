import copy
import json
import random

import pytest

from flowshop import InvalidRequest
from schemas.api.request import load_request
from schemas.decoding import decode_json
from schemas.examples import example_names, load_example
from schemas.limits import Limits

REQUEST = {
    "problem": {
        "stages": [{"id": "dig"}, {"id": "roof"}],
        "units": [{"id": "A", "durations": [7, 8], "due": 20}, {"id": "7", "durations": [7.5, 11]}],
    },
    "uncertainty": {"model": "normal"},
    "search": {"seed": 7},
}
DATED = copy.deepcopy(REQUEST)
DATED["problem"]["calendar"] = {"start_date": "2027-03-01"}


def changed(request, path, value):
    request = copy.deepcopy(request)
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("/")[1:])
    place = request
    for step in steps:
        place = place.setdefault(step, {}) if isinstance(step, str) else place[step]
    place[last] = value
    return request


def faults_of(data, **limits):
    with pytest.raises(InvalidRequest) as refusal:
        load_request(data, Limits(**limits))
    return refusal.value.faults


@pytest.mark.parametrize("name", example_names())
def test_the_document_can_be_posted_again(name):
    first = load_request(load_example(name))
    assert first.document["search"]["seed"] == first.request.search.seed >= 0
    assert first.document["search"]["objective"] == "expected_penalty"
    assert load_request(json.loads(json.dumps(first.document))) == first


def test_examples_are_found_by_name_only():
    assert example_names() == [
        "housing_estate",
        "housing_estate_dated",
        "factory_line",
        "paint_shop",
        "shift_work",
        "two_gangs",
        "winter_site",
    ]
    with pytest.raises(KeyError):
        load_example("../examples/housing_estate")


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("/problem/units/1/id", 7),
        ("/problem/units/1/id", 7.0),
        ("/problem/units/1/durations", ["7.5", " 11 "]),
        ("/problem/units/1/due", None),
        ("/problem/units/1/weight", None),
        ("/problem/units/1/std_devs", []),
        ("/problem/no_wait", "False"),
        ("/problem/calendar", None),
        ("/uncertainty", {"model": "NORMAL", "cv": None, "low": None}),
        ("/search", {"seed": 7.0, "algorithm": "Auto", "objective": None, "tau": 0.1, "mean_factor": 1}),
        ("/search/seed", "7"),
        ("/analysis", []),
        ("/risks", []),
        ("/webhook", {"url": None}),
    ],
)
def test_other_systems_spellings_mean_the_same(path, value):
    assert load_request(changed(REQUEST, path, value)).request == load_request(REQUEST).request


@pytest.mark.parametrize(
    ("path", "value", "code", "words"),
    [
        ("/problem/units/1/durations", [7], "wrong_length", "Unit '7'"),
        ("/problem/units/1/durations", "7, 8", "wrong_type", "a list"),
        ("/problem/units/1/durations", None, "required", "Unit '7'"),
        ("/problem/units/1/durations/1", True, "wrong_type", "Unit '7', stage 'roof'"),
        ("/problem/units/1/durations/1", None, "wrong_type", "null"),
        ("/problem/units/1/durations/1", float("nan"), "not_finite", "NaN"),
        ("/problem/units/1/durations/1", "Infinity", "not_finite", "infinity"),
        ("/problem/units/1/durations/1", "7,5", "wrong_type", "decimal point"),
        ("/problem/units/1/durations/1", "1_0", "wrong_type", "'1_0'"),
        ("/problem/units/1/durations/1", 10**400, "over_limit", "1e+12"),
        ("/problem/units/1/due", -2e12, "over_limit", "Unit '7'"),
        ("/problem/units/1/id", "A", "repeated_id", "Unit 'A'"),
        ("/problem/units/1/id", 1.5, "wrong_type", "Unit number 2"),
        ("/problem/units/1/id", "a\ud800", "invalid_text", "surrogate"),
        ("/problem/units/1/id", "a\nb", "invalid_text", "U+000A"),
        ("/problem/units/1/id", "x" * 201, "invalid_text", "200"),
        (
            "/problem/units/1/wieght",
            2,
            "unknown_key",
            "Unit '7': 'wieght' is not a known key. Did you mean 'weight'?",
        ),
        ("/problem/units/1/dueDate", None, "unknown_key", "'due_date'?"),
        ("/problem/units/1/due_date", "2027-03-05", "needs_calendar", "Unit '7'"),
        ("/problem/units/0", 5, "wrong_type", "an object"),
        ("/problem/stages", [], "empty", "stage"),
        ("/problem/no_wait", "maybe", "wrong_type", "true or false"),
        ("/problem", None, "required", "problem"),
        ("/_schema", 1, "unknown_key", "Valid keys"),
        ("/uncertainty/model", "gauss", "unknown_value", "lognormal"),
        ("/uncertainty/low", 0.5, "unknown_key", "triangular"),
        ("/uncertainty", "normal", "wrong_type", "an object"),
        ("/search/seed", 1.7, "not_whole", "1.7"),
        ("/search/time_limit", 3601, "over_limit", "3,600"),
        ("/search/threads", 65, "over_limit", "64"),
        ("/analysis/scenarios", 1_000_001, "over_limit", "1,000,000"),
        ("/webhook/url", "ftp://erp.example.com", "invalid_url", "https://"),
        ("/webhook/url", "https://user@erp.example.com", "invalid_url", "user name"),
        ("/webhook/url", "https://erp.example.com:x", "invalid_url", "port"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_fault_is_reported_once_where_it_is(path, value, code, words):
    (fault,) = faults_of(changed(REQUEST, path, value))
    assert (fault.code, fault.path) == (code, path)
    assert words in fault.message


@pytest.mark.parametrize(
    "copy_of_the_date",
    ["2027-03-10", "2027-03-10T00:00:00.000Z", "2027-03-09T10:00:00.000Z", "2027-03-11T04:30:00.000Z"],
)
def test_typescripts_name_for_a_field_is_passed_over_beside_the_field(copy_of_the_date):
    request = changed(DATED, "/problem/units/1/due_date", "2027-03-10")
    request = changed(request, "/problem/stages/0/changeover", {"default": 2})
    doubled = changed(request, "/problem/units/1/dueDate", copy_of_the_date)
    doubled = changed(doubled, "/problem/stages/0/changeover/_default", 2)
    assert load_request(doubled) == load_request(request)


@pytest.mark.parametrize(
    ("fields", "code", "key"),
    [
        ({"penalty_cap": 5, "penaltyCap": 6}, "conflict", "penaltyCap"),
        ({"penalty_cap": None, "penaltyCap": 6}, "conflict", "penaltyCap"),
        ({"due_date": "2027-03-10", "dueDate": "2027-03-11"}, "conflict", "dueDate"),
        ({"due_date": "2027-03-10", "dueDate": "2027-03-09T09:00:00.000Z"}, "conflict", "dueDate"),
        ({"due_date": "2027-03-10", "dueDate": "2027-03-11T12:00:00.000Z"}, "conflict", "dueDate"),
        ({"due_date": "2027-03-09", "dueDate": "2027-03-10T00:00:00.000Z"}, "conflict", "dueDate"),
        ({"due_date": "2027-03-10", "dueDate": "Z"}, "conflict", "dueDate"),
        ({"penaltyCap": 5}, "unknown_key", "penaltyCap"),
        ({"penalty_cap": 5, "PenaltyCap": 5}, "unknown_key", "PenaltyCap"),
    ],
)
def test_a_second_spelling_is_refused_alone_or_with_another_value(fields, code, key):
    unit = {"id": "B", "durations": [1, 1]} | fields
    (fault,) = faults_of(changed(DATED, "/problem/units/1", unit))
    assert (fault.code, fault.path) == (code, f"/problem/units/1/{key}")


def test_two_spellings_that_are_too_deep_to_compare_are_refused():
    first, second = [], []
    for _ in range(20_000):
        first, second = [first], [second]
    faults = faults_of(REQUEST | {"search": {"time_limit": first, "timeLimit": second}})
    assert "/search/time_limit" in [fault.path for fault in faults]


def test_faults_of_form_and_of_meaning_come_together():
    body = b"""{"problem": {"stages": [{"id": "dig"}, {"id": "roof"}], "units": [
        null,
        {"id": "A", "durations": [1, NaN], "due": 1, "due": 2},
        {"id": "A", "durations": [1]},
        {"id": "C", "durations": [2, 2], "optimistic": [4, 1], "pessimistic": [3, 3]}]},
        "uncertainty": {"cv": 1, "cv": 2}, "serch/~": {}}"""
    assert {(fault.code, fault.path) for fault in faults_of(decode_json(body))} == {
        ("wrong_type", "/problem/units/0"),
        ("not_finite", "/problem/units/1/durations/1"),
        ("repeated_key", "/problem/units/1/due"),
        ("repeated_id", "/problem/units/2/id"),
        ("wrong_length", "/problem/units/2/durations"),
        ("wrong_order", "/problem/units/3/optimistic/0"),
        ("unknown_key", "/uncertainty/cv"),
        ("repeated_key", "/uncertainty/cv"),
        ("unknown_key", "/serch~1~0"),
    }


def test_a_transposed_table_is_recognised_even_when_its_rows_are_longer_than_the_stage_limit():
    units = [{"id": name, "durations": [1] * 500} for name in ("dig", "roof")]
    (fault,) = faults_of(changed(REQUEST, "/problem/units", units))
    assert "looks transposed" in fault.message


def test_faults_end_at_a_hundred():
    units = [{"id": number, "durations": ["x", -1]} for number in range(1000)]
    assert len(faults_of(changed(REQUEST, "/problem/units", units))) == 100


def test_limits_are_settings():
    risks = [{"id": name, "probability": 1, "low": 1, "high": 2} for name in "ab"]
    faults = faults_of(changed(REQUEST, "/risks", risks), units=1, stages=1, risks=1)
    assert [fault.path for fault in faults] == ["/problem/stages", "/problem/units", "/risks"]
    assert "has 2 entries; the limit is 1" in faults[0].message


@pytest.mark.parametrize(
    "friday",
    [
        "2027-03-05",
        "20270305",
        "2027-03-05T00:00:00+01:00",
        "2027-03-05T23:59:59.9999999-11:00",
        "2027-03-05 00:00Z",
    ],
)
def test_a_timestamp_is_the_day_written_in_it(friday):
    submission = load_request(changed(DATED, "/problem/units/1/due_date", friday))
    assert submission.request.problem.units[1].due == 5
    assert submission.document["problem"]["units"][1]["due_date"] == "2027-03-05"


@pytest.mark.parametrize(("day", "time"), [("2027-03-03", 2), ("2027-03-06", 5), ("2026-01-01", 0)])
def test_release_and_availability_dates_are_mornings_and_may_stand_beside_a_default(day, time):
    request = changed(
        DATED, "/problem/stages/1", {"id": "roof", "available_from": 0, "available_from_date": day}
    )
    request["problem"]["units"][0] |= {"release": 0, "release_date": day}
    problem = load_request(request).request.problem
    assert problem.units[0].release == problem.stages[1].available_from == time


@pytest.mark.parametrize(
    ("path", "value", "code"),
    [
        ("/problem/calendar/working_days", [], "empty"),
        ("/problem/calendar/start_date", None, "required"),
        ("/problem/calendar/start_date", "03/01/2027", "invalid_date"),
        ("/problem/calendar/country", "XX", "unknown_value"),
        ("/problem/units/1/due_date", "2027-02-30", "invalid_date"),
        ("/problem/units/0/due_date", "2027-03-05", "conflict"),
    ],
)
def test_a_calendar_fault_causes_no_others(path, value, code):
    request = changed(DATED, "/problem/units/1/release_date", "2027-03-02")
    assert [(fault.code, fault.path) for fault in faults_of(changed(request, path, value))] == [(code, path)]


def paths(value, path=""):
    children = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    return [found for key, child in children for found in (f"{path}/{key}", *paths(child, f"{path}/{key}"))]


def test_any_value_in_any_place_loads_or_is_refused_in_writable_words():
    full = load_example("housing_estate_dated")
    del full["problem"]["units"][2:]
    full = load_request(full).document
    values = [None, [], {}, [None], [[]], {"\ud800": 1}, "", "\x00", True, -1, 0, 1e308, 10**30, "9999-12-31"]
    draw, refused = random.Random(1), 0
    for path in paths(full):
        for value in draw.sample(values, 3):
            try:
                json.dumps(load_request(changed(full, path, value)).document, allow_nan=False)
            except InvalidRequest as error:
                assert str(error).isprintable()
                refused += 1
    assert refused > 150


def sized(units, stages, **more):
    problem = {
        "stages": [{"id": f"S{stage}"} for stage in range(stages)],
        "units": [{"id": f"U{unit}", "durations": [1] * stages, "due": 1} for unit in range(units)],
    }
    return {"problem": problem, **more}


def over_limit(request, limits):
    with pytest.raises(InvalidRequest) as refused:
        load_request(request, limits)
    (fault,) = refused.value.faults
    assert fault.code == "over_limit"
    return fault.path, fault.message


def test_ten_thousand_units_are_allowed_within_the_limit_on_operations():
    assert len(load_request(sized(10_000, 10)).request.problem.units) == 10_000
    assert "the limit is 10,000" in over_limit(sized(10_001, 1), Limits())[1]
    assert over_limit(sized(9_091, 11), Limits()) == (
        "/problem/units",
        "9,091 units × 11 stages are 100,001 operations; the limit is 100,000.",
    )


def test_what_grows_with_the_square_of_the_units_has_a_lower_limit():
    reference, named = sized(1_001, 1, search={"algorithm": "reference"}), sized(2, 1)
    families = list(map(str, range(1_001)))
    named["problem"]["stages"][0]["changeover"] = {"families": families, "times": [[1] * 1_001] * 1_001}
    assert over_limit(reference, Limits())[0] == "/search/algorithm"
    with pytest.raises(InvalidRequest, match=r"families.* has 1,001 entries; the limit is 1,000"):
        load_request(named)
    for request in (reference, named):
        assert load_request(request, Limits(units=1_001)).document["problem"]["stages"]


@pytest.mark.parametrize(
    ("given", "operations"),
    [({"units": 10_000}, 10**6), ({"stages": 300}, 300_000), ({"units": 50}, 10**5), ({"operations": 7}, 7)],
)
def test_an_operators_limits_on_units_and_stages_hold_together(given, operations):
    assert Limits(**given).operations == operations
