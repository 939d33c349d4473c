"""Which columns are stages, which belong to one, and workbooks as they are saved."""

import re
from datetime import date, datetime

import pytest

from benchmarks import headers
from flowshop import InvalidRequest
from schemas.imports import ImportOptions, read_spreadsheet
from schemas.limits import DEFAULT_LIMITS
from schemas.tables import terms_of_work, vocabulary
from schemas.tables.grid import Report
from schemas.tables.known import Known
from schemas.tables.xlsx_file import read_sheets
from schemas.unit_tables.unit_table import read_unit_table
from tests.schemas.test_workbook_import import patched
from tests.support.imports import (
    EIGHT_HOURS,
    START,
    advice_in,
    fault_of,
    faults_of,
    field_of,
    read,
    read_as_advised,
    stages_of,
    warned,
    workbook,
)
from tests.support.released import released_file

PLAN = [
    ["Plot", "Frame", "Roof", "Due"],
    *([name, 5, 4, date(2027, 4, 2)] for name in ("Ash", "Elm", "Oak", "Yew")),
]


def with_column(place, header, *cells, **saved):
    added = zip(PLAN, (header, *cells), strict=True)
    return workbook([[*row[:place], cell, *row[place:]] for row, cell in added], **saved)


NO_STAGES = {
    "name": with_column(2, "Anzahl Fenster", 4, 6, 4, 5),
    "name of a stage's crew": with_column(2, "Frame crew", 4, 6, 4, 5),
    "measure": with_column(2, "Screed (m²)", 4, 6, 4, 5),
    "money format": with_column(3, "Extras", 4, 6, 4, 5, formats={"D2:D5": '"£"#,##0'}),
    "share format": with_column(3, "Extras", 0.5, 1, 1, 0.5, formats={"D2:D5": "0%"}),
    "place": with_column(4, "Extras", 4, 6, 4, 5),
    "scale": with_column(2, "Extras", 400, 600, 400, 500),
    "scale against the due dates": with_column(2, "Extras", 24, 26, 24, 25),
    "row numbers": with_column(1, "Extras", 1, 2, 3, 4),
    "codes": with_column(1, "Extras", "01", "07", "02", "04"),
    "yes and no": with_column(3, "Extras", 1, 0, 0, 1),
    "mostly text": with_column(3, "Extras", "porch", 2, "shed", "bay"),
}


@pytest.mark.parametrize("file", NO_STAGES.values(), ids=NO_STAGES)
def test_evidence_against_a_stage_leads_to_one_question(file):
    answer, asked = read_as_advised(file, **START)
    assert (asked, stages_of(answer)) == (["ambiguous_column"], ["Frame", "Roof"])


def test_an_unknown_name_is_a_stage_where_nothing_speaks_against_it():
    assert warned(read(with_column(2, "Extras", 4, 6, 4, 5), **START)) == []
    answer = read(with_column(3, "Extras", 4, 6, 4, 5), **START)
    assert (stages_of(answer), warned(answer)) == (["Frame", "Roof", "Extras"], ["unfamiliar_stage"])


def test_no_unseen_trade_is_questioned():
    for place in headers.PLACES["trades"].values():
        assert [
            e for e in headers.listed("trades") if not headers.outcome(e, place, True).startswith("stage")
        ] == []


@pytest.mark.parametrize(("name", "most"), [("no_work", 6), ("known_figures", 0)])
def test_few_figures_become_stages(name, most):
    for place in headers.PLACES["no_work"].values():
        outcomes = [headers.outcome(entry, place, False) for entry in headers.listed(name)]
        assert sum(outcome.startswith("stage") for outcome in outcomes) <= most


@pytest.mark.parametrize("header", ["Penalty (100 EUR/day)", "Penalty (x100)", "Penalty cap (10000 zł)"])
def test_a_factor_in_the_header_of_money_is_asked_about(header):
    with pytest.raises(InvalidRequest) as refusal:
        read_spreadsheet(f"Unit,Frame,Due,{header}\nA,3,5,2\nB,4,6,3\n".encode())
    assert [(fault.code, fault.path) for fault in refusal.value.faults] == [
        ("ambiguous_column", "/columns/D")
    ]


def test_the_vocabulary_has_learnt_no_word_from_the_list_of_trades():
    released = set(re.findall("[a-z]+", released_file("schemas/spreadsheets/vocabulary.py")))
    entries = {
        " ".join(entry) for entry in vocabulary.listed(f"{terms_of_work.WORK}|{terms_of_work.ACTIONS}")
    }
    seen = [" ".join(vocabulary.words(entry["header"])) for entry in headers.listed("trades")]
    assert (entries - released) & {*seen, *" ".join(seen).split()} == set()


def test_a_unit_of_time_does_not_make_a_stage_of_a_column_that_stands_apart():
    assert fault_of("Plot,Frame,Roof,Due,Leeway (days)\nA,5,3,9,3\n").path == "/columns/E"


@pytest.mark.parametrize("symbols", ["dj,wj", "d,w", "D,W", "d(j),w(j)"])
def test_textbook_symbols_name_no_unit_of_time(symbols):
    answer = read(f"job,p1,p2,{symbols}\nA,3,2,9,4\n", **EIGHT_HOURS, time_unit="hour")
    assert answer["problem"]["units"] == [{"id": "A", "durations": [3, 2], "due": 9, "weight": 4}]


def test_numbered_machines_under_one_label_are_stages():
    rows = [["Job", "Machine", None, None, "Due"], [None, 1, 2, 3], ["A", 4, 5, 6, 19]]
    assert stages_of(read(workbook(rows, ["B1:D1"]))) == ["1", "2", "3"]


def test_unknown_columns_are_left_out_in_one_step():
    file = "Plot,Bedrooms,Frame,Notes,Price\nA,3,5,wet,9000\nB,4,6,,9500\n"
    assert len(faults_of(file)) == 3
    for options in ({"ignore_unknown_columns": "true"}, {"ignore_columns": "B,D,E"}):
        assert stages_of(read(file, **options)) == ["Frame"]


def test_a_column_that_counts_the_rows_gives_way_to_the_ids():
    assert field_of(read("Lp.;Budynek;Mury\n1;A;2\n2;B;3\n"), "id") == ["A", "B"]


def test_many_repeated_ids_are_one_fault():
    fault = fault_of("Block,Dig,Roof\n" + "North,1,2\n" * 9)
    assert set(advice_in(fault.message)) == {"id_column", "work_centre_column"}


@pytest.mark.parametrize(
    "header",
    [
        "Frame min,Frame,Frame max",
        "Frame (best case),Frame (most likely),Frame (worst case)",
        "Optimistic Frame,Frame,Pessimistic Frame",
        "Frame optimistisch,Frame wahrscheinlich,Frame pessimistisch",
        "Frame_o,Frame_m,Frame_p",
        "Frame,,\n,Min,Likely,Max",
    ],
)
def test_three_points_are_one_stage(header):
    answer = read(f"Plot,{header}\nA,1,2,4\n")
    assert stages_of(answer) == ["Frame"]
    assert answer["problem"]["units"] == [
        {"id": "A", "durations": [2], "optimistic": [1], "pessimistic": [4]}
    ]


def test_spreads_share_their_stages_unit_and_are_filled_in_as_certain():
    answer = read("Plot,Frame (weeks),Frame SD,Roof (days)\nA,2,0.4,3\n", **START)
    assert (field_of(answer, "durations"), field_of(answer, "std_devs")) == ([[10, 3]], [[2, 0]])
    assert answer["uncertainty"] == {"model": "normal"}
    assert "missing_spread" in warned(answer)


def test_a_spread_without_its_duration_or_on_the_wrong_side_is_refused():
    assert len(faults_of("Plot,Frame (best case),Frame (worst case),Roof\nA,1,4,2\n")) == 2
    assert fault_of("Plot,Frame,Frame (pessimistic)\nA,3,2\n").path == "/cells/C2"


def test_set_up_and_times_per_piece_make_one_duration():
    answer = read("Order,Qty,Saw setup (min),Saw (min/pc),Pack (min)\nA,10,5,2,7\n")
    assert field_of(answer, "durations") == [[25, 7]]
    assert fault_of("Order,Saw (min/pc)\nA,2\n").code == "needs_quantity"


def test_families_and_crews():
    file = "Order,Colour,Mixing,Painting,Shift team\nA,red,1,2,X\nB,blue,1,2,Y\n"
    assert advice_in(fault_of(file).message)["crews"] == "STAGE:2"
    answer = read(file, crews="painting:2,C=3")
    assert field_of(answer, "family") == ["red", "blue"]
    assert [stage["crews"] for stage in answer["problem"]["stages"]] == [3, 2]


def test_two_header_rows_give_names_units_and_terms():
    rows = [
        ["Site plan"],
        ["Plot", "Weeks", None, "Cost", "Due", "Penalty", None],
        [None, "Frame", "Roof", "Scaffold", "date", "per week", "Cap"],
        ["A", 1, 2, 3, date(2027, 4, 1), 500, 5000],
    ]
    answer, asked = read_as_advised(workbook(rows, ["A1:G1", "A2:A3", "B2:C2", "F2:G2"]), **START)
    assert (asked, answer["problem"]["penalties"]) == (["ambiguous_column"], {"per": "week"})
    assert answer["problem"]["units"] == [
        {"id": "A", "durations": [5, 10], "due_date": "2027-04-01", "weight": 500, "penalty_cap": 5000}
    ]


def test_a_duration_merged_down_holds_for_each_unit_and_one_merged_across_is_refused():
    answer = read(workbook(PLAN, ["B2:B3"]), **START)
    assert (field_of(answer, "durations")[1], warned(answer)) == ([5, 4], ["merged_cells"])
    assert fault_of(workbook(PLAN, ["B2:C2"]), **START).path == "/cells/B2"


def test_hidden_rows_and_columns_are_read_and_can_be_left_out():
    file = workbook(PLAN, hidden=[2, 4, "C"])
    rows, column = (advice_in(warning["message"]) for warning in read(file, **START)["warnings"])
    answer = read(file, **START, **rows, **column)
    assert (field_of(answer, "id"), stages_of(answer)) == (["Elm", "Yew"], ["Frame"])


def test_a_result_of_zero_is_believed_beside_other_results():
    body = workbook([["Unit", "Dig", "Roof"], ["A", 1, "=1-1"], ["B", 1, "=1+1"]])
    body = patched(patched(body, b"1-1</f><v />", b"1-1</f><v>0</v>"), b"1+1</f><v />", b"1+1</f><v>2</v>")
    assert field_of(read(body), "durations") == [[1, 0], [1, 2]]


def known_problem(rows, **known):
    (sheet,) = read_sheets(workbook(rows), None, DEFAULT_LIMITS).values()
    return read_unit_table(sheet, ImportOptions(), DEFAULT_LIMITS, Report(), Known(**known)).problem


def test_what_is_known_is_not_asked_and_stays_exact():
    stages = ("Due", "Total", "Cure (weeks)", "10", " two  spaces")
    calendar = START | {"time_unit": "hour", "working_hours": [{"from": "06:00", "to": "22:00"}]}
    rows = [
        ["Unit", *stages, "Total (pessimistic)", "Due", "Family"],
        ["007", 1 / 3, 1, 9999, 1, 0, 2, datetime(2027, 3, 2), "n  b"],
        [" Total", 0.1, 2, 1, 1, 0, None, 7.25, None],
    ]
    problem = known_problem(rows, stages=stages, time_unit="hour", calendar=calendar, verbatim=True)
    assert problem == {
        "stages": [{"id": stage} for stage in stages],
        "units": [
            {
                "id": "007",
                "durations": [1 / 3, 1, 9999, 1, 0],
                "pessimistic": [1 / 3, 2, 9999, 1, 0],
                "due_at": "2027-03-02T00:00:00",
                "family": "n  b",
            },
            {"id": " Total", "durations": [0.1, 2, 1, 1, 0], "due": 7.25},
        ],
        "calendar": calendar,
    }


def test_a_known_stage_may_have_a_unit_after_its_name():
    problem = known_problem(
        [["Plot", "frame (weeks)", "Roof"], ["A", 2, 3]], stages=("Frame",), time_unit="day"
    )
    assert (problem["stages"][0], problem["units"][0]["durations"]) == ({"id": "Frame"}, [10, 3])
