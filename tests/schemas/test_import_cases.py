"""Made-up files that are easily misread, each to its right figures. Refusals are answered as they advise."""

import json
from pathlib import Path

import pytest

import flowshop
from schemas.api.request import load_request
from schemas.api.result import dump_result
from tests.schemas.test_workbook_import import patched
from tests.support.imports import (
    START,
    advice_in,
    fault_of,
    faults_of,
    field_of,
    read,
    read_as_advised,
    stages_of,
    warned,
)

CASES = Path(__file__).parent / "cases"


def case(name):
    return (CASES / name).read_bytes()


def solved(request, **search):
    search = {"seed": 1, "threads": 1, "max_iterations": 20} | search
    loaded = load_request({"problem": request["problem"], "search": search}).request
    return dump_result(flowshop.solve(loaded), loaded)


def figures(result):
    return {
        "order": result["permutation"],
        "penalty": result["penalty"]["nominal"],
        "finish": result["makespan"]["nominal"],
        "last day": result["makespan"].get("nominal_date"),
    }


RIGHT = {
    "penalty-per-calendar-day.csv": ([], {"order": ["Ash", "Beech"], "penalty": 2100}),
    "penalty-per-week.csv": ([], {"penalty": 700}),
    "penalty-cap.csv": ([], {"order": ["Beech", "Ash"], "penalty": 2000}),
    "durations-in-weeks.csv": ([], {"last day": "2027-06-18", "penalty": 2000}),
    "durations-in-hours.csv": (["needs_working_hours"], {"last day": "2027-03-04", "penalty": 0}),
    "durations-with-unit.csv": ([], {"finish": 8}),
    "zero-date-in-yyyymmdd.csv": ([], {"order": ["A", "C", "B"], "penalty": 0}),
    "placeholder-date.csv": ([], {"penalty": 0}),
    "ld-column-as-stage.csv": ([], {"order": ["Beech", "Ash"], "penalty": 100}),
    "due-column-as-stage.csv": ([], {"order": ["B", "A"], "penalty": 0}),
    "textbook-symbols.csv": ([], {"order": ["B", "A"], "penalty": 0}),
    "extra-numbers-as-stages.csv": (["ambiguous_column"] * 2, {"last day": "2027-03-26", "penalty": 0}),
    "three-point-columns.csv": ([], {"finish": 5}),
    "priority-1-is-highest.csv": ([], {"order": ["Rush", "Stock"]}),
    "one-row-per-operation.csv": ([], {"order": ["A", "B"], "penalty": 1}),
    "two-row-header.xlsx": ([], {"order": ["Ash", "Beech"], "penalty": 300}),
    "merged-due-cells.xlsx": ([], {"order": ["Beech", "Ash", "Cedar"], "penalty": 1000}),
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_case_ends_in_its_right_figures(name):
    questions, right = RIGHT[name]
    answer, asked = read_as_advised(case(name), **START)
    found = figures(solved(answer))
    assert (asked, {key: found[key] for key in right}) == (questions, right)


def test_the_house_builder_has_capped_weekly_damages_and_two_gangs():
    file, start = case("house-builder.xlsx"), {"start_date": "2027-09-06"}
    first, second = faults_of(file, **start)
    assert (first.path, second.path) == ("/columns/B", "/columns/P")
    assert advice_in(first.message)["ignore_unknown_columns"] == "true"
    answer = read(file, **start, ignore_unknown_columns="true")
    problem = answer["problem"]
    assert problem == read_as_advised(file, **start)[0]["problem"]
    assert problem["penalties"] == {"per": "week", "currency": "GBP"}
    assert len(problem["stages"]) == 9
    assert [stage for stage in problem["stages"] if "crews" in stage] == [{"id": "Brickwork", "crews": 2}]
    assert (field_of(answer, "weight")[:3], field_of(answer, "penalty_cap")[:3]) == (
        [None, 500, 750],
        [None, 5000, 7500],
    )
    assert [w["path"] for w in answer["warnings"] if w["code"] == "empty_weight"] == ["/cells/N4"]


def test_the_erp_export_is_sixty_orders_in_minutes():
    file = case("erp-export.csv")
    assert read_as_advised(file)[1] == ["needs_working_hours", "needs_start_date"]
    answer = read(file, **START, working_hours="06:00-22:00", crews="CNC:3")
    problem = answer["problem"]
    assert stages_of(answer) == ["SAW", "CNC", "PAINT", "ASSY", "PACK"]
    assert (len(problem["units"]), problem["stages"][1]["crews"]) == (60, 3)
    assert problem["calendar"]["time_unit"] == "minute"
    assert problem["units"][0] == {
        "id": "WO-41000",
        "durations": [29, 89, 48, 47, 19],
        "due_at": "2027-03-03T18:00:00",
        "family": "RAL9010",
    }
    assert figures(solved(answer, algorithm="none"))["last day"] < "2027-03-06"


def test_clock_cells_are_hours():
    answer = read(case("hh-mm-cells.xlsx"))
    assert (field_of(answer, "durations"), field_of(answer, "due")) == ([[1.5, 2], [0.75, 1]], [4, 8])


@pytest.mark.parametrize("name", ["zero-date-in-yyyymmdd.csv", "placeholder-date.csv"])
def test_a_placeholder_is_no_due_date(name):
    answer = read(case(name), **START)
    assert field_of(answer, "due_date")[:2] == ["2027-03-05", None]
    assert [(w["code"], w["path"]) for w in answer["warnings"]] == [("placeholder_date", "/cells/D3")]


def test_week_numbers_are_the_ends_of_iso_weeks():
    answer, asked = read_as_advised(case("due-as-week-number.csv"))
    assert (asked, field_of(answer, "due_date")) == (["needs_start_date"], ["2027-04-11", "2027-04-25"])


def test_textbook_symbols_are_release_due_and_weight():
    roles = [column["role"] for column in read(case("textbook-symbols.csv"))["columns"]]
    assert roles == ["id", "stage", "stage", "release", "due", "weight"]


def test_three_points_are_one_stage_with_a_model_that_reads_them():
    answer = read(case("three-point-columns.csv"))
    assert (stages_of(answer), answer["uncertainty"]) == (["Frame"], {"model": "pert"})
    assert (field_of(answer, "optimistic"), field_of(answer, "pessimistic")) == ([[2], [1]], [[5], [4]])


def test_a_bare_priority_rises_with_urgency_unless_it_is_reversed():
    file = case("priority-1-is-highest.csv").replace(b" (1 = highest)", b"")
    answer = read(file)
    assert field_of(answer, "weight") == [1, 3]
    assert field_of(read(file, **advice_in(answer["warnings"][0]["message"])), "weight") == [3, 1]


def test_priorities_in_words_say_their_weights():
    answer = read(case("priority-as-words.csv"))
    assert field_of(answer, "weight") == [4, 1]
    assert "'High' as 4, 'Low' as 1" in answer["warnings"][0]["message"]


def test_a_table_without_ids_is_numbered():
    answer, asked = read_as_advised(case("no-id-column.csv"))
    assert (asked, field_of(answer, "id")) == (["no_ids"], ["1", "2", "3"])
    assert figures(solved(answer, objective="makespan"))["finish"] == 15


def test_a_matrix_of_text_gets_one_refusal_whose_advice_works():
    assert "separated by spaces" in fault_of(case("matrix-text.txt")).message
    assert field_of(read("job,M1,M2\n1,3,2\n2,2,4\n3,4,1\n"), "durations") == [[3, 2], [2, 4], [4, 1]]


def test_a_hidden_row_is_named_and_can_be_left_out():
    (warning,) = read(case("hidden-row.xlsx"), **START)["warnings"]
    assert "Row 2 ('Shipped') is hidden" in warning["message"]
    answer = read(case("hidden-row.xlsx"), **START, **advice_in(warning["message"]))
    assert (field_of(answer, "id"), warned(answer)) == (["A", "B"], [])


def test_formulas_that_were_never_calculated_are_one_fault_until_they_are():
    fault = fault_of(case("unsaved-formulas.xlsx"))
    assert (fault.code, fault.path) == ("unsaved_formulas", "/cells/C2")
    assert "save it again" in fault.message
    saved = case("unsaved-formulas.xlsx")
    for formula, result in ((b"B2*2", 14), (b"100*4", 400), (b"D2+10", 40)):
        saved = patched(saved, formula + b"</f><v>0<", formula + b"</f><v>%d<" % result)
    assert read(saved)["problem"]["units"][0] == {"id": "A", "durations": [7, 14], "due": 30, "weight": 400}


def test_formulas_that_were_saved_again_without_calculating_are_still_refused():
    unmarked = patched(case("unsaved-formulas.xlsx"), b' fullCalcOnLoad="1"', b"", "xl/workbook.xml")
    assert fault_of(unmarked).code == "unsaved_formulas"


def test_an_escaped_line_break_is_a_space():
    first = read(case("line-break-in-header.xlsx"))["problem"]["units"][0]
    assert first == {"id": "Alder House", "durations": [7, 9], "due": 30, "weight": 400}


def test_a_strict_workbook_is_read():
    answer = read(case("strict-format.xlsx"), **START)
    assert field_of(answer, "durations") == [[7, 9], [8, 11]]
    assert field_of(answer, "due_date") == ["2027-04-01", "2027-05-03"]


def test_a_chinese_code_page_gives_the_right_ids():
    assert field_of(read(case("chinese-code-page.csv")), "id") == ["东区一号楼", "西区二号楼"]


@pytest.mark.parametrize(
    ("name", "last_day", "late"),
    [
        ("friday-saturday-weekend.json", "2027-04-11", True),
        ("working-saturday-china.json", "2026-10-10", False),
    ],
)
def test_a_country_brings_its_own_week(name, last_day, late):
    found = figures(solved(json.loads(case(name))))
    assert (found["last day"], found["penalty"] > 0) == (last_day, late)


@pytest.mark.parametrize(
    ("name", "code"),
    [("gb-without-region.json", "country_without_region"), ("india-after-2035.json", "holidays_unknown")],
)
def test_missing_holidays_get_a_warning(name, code):
    assert code in warned(solved(json.loads(case(name))))


def test_a_range_of_holidays_leads_to_closures():
    request = json.loads(case("holiday-range.json"))
    with pytest.raises(flowshop.InvalidRequest, match="use closures"):
        solved(request)
    calendar = request["problem"]["calendar"]
    calendar["closures"] = [dict(zip(("from", "to"), calendar.pop("holidays")[0].split("/"), strict=True))]
    assert figures(solved(request))["last day"] == "2028-01-10"
