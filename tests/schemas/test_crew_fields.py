"""Crews, passing and changeovers in requests and answers."""

import json

import pytest

from flowshop.warnings import find_warnings
from schemas.api.request import load_request
from schemas.examples import load_example
from tests.schemas.test_request import REQUEST, changed, faults_of
from tests.schemas.test_result import solved

PAINT = load_example("paint_shop")
BOOTH = "/problem/stages/2/changeover"


@pytest.mark.parametrize(
    ("path", "value", "code", "place", "words"),
    [
        ("/problem/stages/1/crews", 0, "out_of_range", "", "Stage 'Turning': crews must be at least 1"),
        ("/problem/stages/1/crews", 33, "out_of_range", "", "at most 32"),
        ("/problem/stages/1/crews", 1.5, "not_whole", "", "Stage 'Turning': crews must be a whole number"),
        ("/problem/stages/1/crews", True, "wrong_type", "", "not true"),
        (f"{BOOTH}/times", [[0, 1, 1], [1, 0, 1]], "wrong_length", "", "one row per family, which is 3"),
        (f"{BOOTH}/times/1", [1, 0], "wrong_length", "", "from 'red' needs one number per family"),
        (f"{BOOTH}/times/1", 4, "wrong_type", "", "must be a list"),
        (
            f"{BOOTH}/times/2/0",
            -1,
            "out_of_range",
            "",
            "Stage 'Painting': the changeover from 'black' to 'white'",
        ),
        (f"{BOOTH}/times/2/0", "long", "wrong_type", "", "Stage 'Painting'"),
        (f"{BOOTH}/initial", [1], "wrong_length", "", "changeover.initial needs"),
        (f"{BOOTH}/initial/1", -2, "out_of_range", "", "to 'red'"),
        (f"{BOOTH}/default", -1, "out_of_range", "", "changeover.default"),
        (f"{BOOTH}/families", None, "required", "", "which families"),
        (f"{BOOTH}/families/2", "red", "repeated_id", "", "'red' is listed twice"),
        (f"{BOOTH}/families/2", " ", "invalid_text", "", "entry 3 of changeover.families"),
        (BOOTH, {"families": ["red"]}, "required", f"{BOOTH}/times", "neither times nor initial"),
        (BOOTH, 3, "wrong_type", "", "must be an object"),
        ("/problem/units/0/family", "", "invalid_text", "", "Unit 'SO-5201': family"),
        (
            "/problem/stages/1/continuous",
            True,
            "conflict",
            "",
            "continuous cannot be combined with several crews",
        ),
        (
            "/problem/stages/2/continuous",
            True,
            "conflict",
            "",
            "continuous cannot be combined with a changeover",
        ),
        ("/problem/no_wait", True, "conflict", "/problem/passing", "no_wait cannot be combined with passing"),
    ],
)
def test_one_fault_names_the_place(path, value, code, place, words):
    (fault,) = faults_of(changed(PAINT, path, value))
    assert (fault.code, fault.path) == (code, place or path)
    assert words in fault.message


def test_no_wait_goes_with_crews_that_do_not_pass():
    no_wait = changed(PAINT, "/problem/no_wait", True)
    assert load_request(changed(no_wait, "/problem/passing", False)).request.problem.no_wait
    one_crew = changed(changed(REQUEST, "/problem/no_wait", True), "/problem/passing", True)
    assert [fault.code for fault in faults_of(one_crew)] == ["conflict"]


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("/problem/stages/1/crews", 2),
        ("/problem/stages/1/changeover", {"default": 1}),
        ("/problem/units/1/family", "red"),
        ("/problem/passing", True),
    ],
)
def test_the_reference_algorithm_refuses_each_field(path, value):
    (fault,) = faults_of(changed(changed(REQUEST, "/search/algorithm", "reference"), path, value))
    assert (fault.code, fault.path) == ("unsupported", path)


def test_a_misspelt_family_is_pointed_out_from_both_sides():
    assert find_warnings(load_request(PAINT).request) == []
    unused, unlisted = find_warnings(load_request(changed(PAINT, f"{BOOTH}/families/1", "Red")).request)
    assert (unused.code, unused.path) == ("unused_family", f"{BOOTH}/families/1")
    assert "Did you mean 'red'?" in unused.message
    assert (unlisted.code, "'red'" in unlisted.message) == ("unlisted_family", True)


def test_families_may_be_numbers():
    request = changed(changed(PAINT, f"{BOOTH}/families/0", 9010), "/problem/units/0/family", 9010)
    problem = load_request(request).request.problem
    assert problem.units[0].family == problem.stages[2].changeover.families[0] == "9010"


def test_answers_have_no_new_key_unless_the_request_uses_it():
    defaults = {"id": "dig", "crews": 1, "changeover": None}
    answers = json.dumps(
        solved(changed(changed(REQUEST, "/problem/stages/0", defaults), "/problem/passing", None))
    )
    assert not [word for word in ("crew", "changeover", "passing", "family") if word in answers]
    _, result = solved(PAINT)
    assert [(work["crew"], work["changeover"]) for work in result["units"][1]["operations"]] == [
        (1, 0),
        (2, 0),
        (1, 0.5),
        (1, 0),
    ]


@pytest.mark.parametrize("spelling", ["Zinc", " zinc ", "zinc.", "ｚｉｎｃ"])
def test_two_spellings_of_a_family_are_pointed_out(spelling):
    request = changed(load_example("shift_work"), "/problem/units/4/family", spelling)
    (warning,) = find_warnings(load_request(request).request)
    assert (warning.code, warning.path) == ("similar_families", "/problem/units/4/family")
