"""The optional sheets as people type them."""

from datetime import date, datetime, time, timedelta

import pytest

from schemas.api.request import load_request
from schemas.workbook import words
from tests.support.imports import fault_of, read
from tests.support.workbooks import workbook

UNITS = [
    ["Unit", "Dig", "Roof", "Due", "Penalty", "Family"],
    ["Ash", 3, 2, 9, 100, "white"],
    ["Beech, north", 2, 4, 7, 300, "black"],
]
PLAIN = read(workbook(Plan=UNITS))["problem"]
RISK = ["Risk", "Probability", "Low", "High", "Stages", "Units"]
MONTHS = ["January", "Februar", *"Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()]  # noqa: SIM905
MATRIX = ["Stage", "From", "white", "black"]


def settings(**values):
    return [["Setting", "Value"], *map(list, values.items())]


DATED = settings(start=date(2027, 3, 1))
HOURLY = {
    "Settings": settings(start="1 March 2027", time_unit="Hours"),
    "Hours": [["From", "To"], [8, "4 pm"]],
}


def book(edit=None, **sheets):
    return workbook(edit, **{"Units": UNITS} | sheets)


def stages(**sheets):
    return read(book(**sheets))["problem"]["stages"]


def test_a_workbook_typed_by_hand():
    answer = read(
        workbook(
            Plan=UNITS,
            stages=[
                ["Our trades"],
                [],
                ["Trade", "Gangs", "Lag (weeks)", "Continuous", "Working days", "Remarks"],
                [" Roof ", None, None, True, "Mo-Do", "ask Sam"],
            ],
            Settings=settings(
                start_date="01.03.2027", country="PL", Model="Lognormal", cv="25 %", now=date(2027, 3, 3)
            ),
            Calendar=[
                ["Type", "From", "To", "Stage"],
                ["Holidays", "3 May 2027", "4 May 2027"],
                ["closure", 20270705, "2027-07-16", "-"],
                ["holiday", date(2027, 6, 1), None, "DIG"],
            ],
            Risks=[RISK, ["Wet", "30%", "1,1", 1.35, "dig, Roof", "Beech, north"], [None] * 5 + ["Ash"]],
            Weather=[["Weather", *MONTHS], ["Frost", 12, "9,5", *["-"] * 10]],
            Progress=[["Unit", "Stage", "Started", "Remaining"], ["ash", "Dig", "1.3.2027", "2 days"]],
            Alternatives=[
                ["Alternative", "Cost", "Stage", "Crews", "Duration factor"],
                ["More", "1 200 €", "Dig", 2],
                [None, None, "Roof", None, "80%"],
            ],
        )
    )
    problem = answer["problem"]
    assert problem["calendar"] == {
        "start_date": "2027-03-01",
        "country": "PL",
        "holidays": ["2027-05-03", "2027-05-04"],
        "closures": [{"from": "2027-07-05", "to": "2027-07-16"}],
    }
    assert problem["stages"] == [
        {"id": "Dig", "calendar": {"closures": [{"from": "2027-06-01", "to": "2027-06-01"}]}},
        {"id": "Roof", "continuous": True, "calendar": {"working_days": ["mon", "tue", "wed", "thu"]}},
    ]
    assert problem["now_date"] == "2027-03-03"
    assert problem["units"][0]["progress"] == [{"stage": "Dig", "start_date": "2027-03-01", "remaining": 2}]
    assert answer["uncertainty"] == {"model": "lognormal", "cv": 0.25}
    assert answer["risks"] == [
        {"id": "Wet", "probability": 0.3, "low": 1.1, "high": 1.35}
        | {"stages": ["Dig", "Roof"], "units": ["Beech, north", "Ash"]}
    ]
    assert answer["weather"] == [{"id": "Frost", "lost_days": [12, 9.5, *[0] * 10]}]
    assert answer["alternatives"] == [
        {
            "id": "More",
            "cost": 1200,
            "stages": [{"id": "Dig", "crews": 2}, {"id": "Roof", "duration_factor": 0.8}],
        }
    ]
    assert answer["warnings"] == []
    assert load_request(answer).request.risks[0].probability == 0.3


def test_only_what_the_sheets_say_is_in_the_answer():
    answer = read(
        book(Stages=[["Stage", "Crews", "Lag counts"], ["Dig", 1, "working"], ["Roof", 1]], Risks=[RISK])
    )
    assert (answer["problem"], list(answer)) == (PLAIN, ["problem", "warnings", "columns", "reading"])


@pytest.mark.parametrize(
    ("sheets", "lag", "counts", "expected"),
    [
        ({"Settings": DATED}, "1 week", "working", 5),
        ({"Settings": DATED}, "1 week", "elapsed", 7),
        ({"Settings": DATED}, "36 h", "elapsed", 1.5),
        (HOURLY, "2 days", "working", 16),
        (HOURLY, "2 days", "elapsed", 48),
        (HOURLY, timedelta(minutes=90), None, 1.5),
        ({"Settings": settings(start=date(2027, 3, 1), time_unit="week")}, 2, None, 10),
    ],
)
def test_a_lag_is_converted_by_the_time_that_it_counts(sheets, lag, counts, expected):
    assert (
        stages(Stages=[["Stage", "Lag", "Lag counts"], ["Dig", lag, counts]], **sheets)[0]["lag_after"]
        == expected
    )


def test_a_unit_in_the_name_of_a_stage_is_read_on_both_sheets():
    units = [["Unit", "Dig (days)", "Cure (weeks)"], ["A", 1, 2]]
    problem = read(book(Units=units, Stages=[["Stage", "Crews"], ["Cure (weeks)", 2]]))["problem"]
    assert (problem["stages"][1], problem["units"][0]["durations"]) == ({"id": "Cure", "crews": 2}, [1, 10])


def test_hours_and_times_of_day():
    hours = [
        ["From", "To", "Days", "Stage"],
        [time(6), timedelta(1), "Mon to Sat"],
        ["7.30", "15:00", None, "Roof"],
    ]
    listed = [["Stage", "Available from"], ["Roof", datetime(2027, 3, 2, 9, 30)]]
    problem = read(book(**HOURLY | {"Hours": hours, "Stages": listed}))["problem"]
    week = ["mon", "tue", "wed", "thu", "fri", "sat"]
    assert problem["calendar"]["working_hours"] == [{"from": "06:00", "to": "24:00", "days": week}]
    assert problem["stages"][1] == {
        "id": "Roof",
        "available_from_at": "2027-03-02T09:30:00",
        "calendar": {"working_hours": [{"from": "07:30", "to": "15:00"}]},
    }


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Monday – Wednesday, Sat.", "mon tue wed sat"),
        ("Tues/Thurs", "tue thu"),
        ("Sun-Thu", "sun mon tue wed thu"),
        ("Sa und So", "sat sun"),
        ("pn-śr", "mon tue wed"),
        ("lundi à mardi", "mon tue"),
        ("Do", ""),
        ("T", ""),
        ("Mon-Wed-Fri", ""),
    ],
)
def test_days_of_the_week(text, days):
    assert words.weekdays(text) == (days.split() or None)


def test_a_matrix_with_gaps_takes_the_default_of_its_stage():
    def merge(book):
        book["Changeovers"].merge_cells("A2:A3")

    matrix = [MATRIX, ["Roof", "White", "-", 1], [None, "(first unit)", None, 2]]
    file = book(merge, Changeovers=matrix, Stages=[["Stage", "Changeover"], ["Roof", 3]])
    assert read(file)["problem"]["stages"][1]["changeover"] == {
        "default": 3,
        "families": ["white", "black"],
        "times": [[0, 1], [3, 0]],
        "initial": [0, 2],
    }


def test_options_take_precedence_with_a_warning():
    file = book(
        Settings=DATED,
        Stages=[["Stage", "Crews"], ["Dig", 2]],
        Calendar=[["Kind", "From"], ["holiday", "2027-05-03"]],
    )
    answer = read(file, start_date="2027-04-05", crews="Dig:3", holidays="2027-05-04")
    assert answer["problem"]["calendar"] == {
        "start_date": "2027-04-05",
        "holidays": ["2027-05-03", "2027-05-04"],
    }
    assert answer["problem"]["stages"][0]["crews"] == 3
    assert [(w["code"], w["path"]) for w in answer["warnings"]] == [
        ("overruled", "/cells/Settings!B2"),
        ("overruled", "/cells/Stages!B2"),
    ]


def stage_sheet(title, *cells):
    return {"Stages": [["Stage", title], *zip(("Dig", "Roof"), cells, strict=False)]}


def risk_sheet(*rows):
    return {"Risks": [RISK, *rows]}


def days_sheet(*row):
    return {"Settings": DATED, "Calendar": [["Kind", "From", "To", "Stage"], row]}


PER_WEEK = [[*UNITS[0][:4], "Penalty per week"], *(row[:5] for row in UNITS[1:])]
FAULTS = [
    (stage_sheet("Crows", 2), "unknown_column", "Stages!B1", "'Crews'?"),
    (stage_sheet("Lag (calendar days)", 2), "unknown_column", "Stages!B1", "no known column"),
    ({"Stages": [["Stage", "Crews"], ["Dig", 2, 5]]}, "unknown_column", "Stages!C2", "no header"),
    ({"Stages": [["Stage", "Crews", "Gangs"], ["Dig", 2, 3]]}, "unknown_column", "Stages!C1", "Keep one"),
    ({"Stages": [["Stage", "Crews"], ["Digg", 2]]}, "unknown_id", "Stages!A2", "'Dig'?"),
    ({"Stages": [["Stage", "Crews"], [None, 2], ["Dig", 1]]}, "required", "Stages!A2", "is empty"),
    ({"Stages": [["Stage", "Crews"], ["Dig", 2], ["dig", 3]]}, "repeated_id", "Stages!A3", "row 2"),
    ({"Stages": [["Stage", "Crews"], ["Roof", 2], ["Dig", 3]]}, "wrong_order", "Stages!A3", "other way"),
    (stage_sheet("Crews", 1, 2.5), "not_whole", "Stages!B3", "whole"),
    (stage_sheet("Crews", 99), "out_of_range", "Stages!B2", "at most 32"),
    (stage_sheet("Crews", "=1+1"), "wrong_type", "Stages!B2", "formula"),
    (stage_sheet("Continuous", "maybe", 1), "wrong_type", "Stages!B2", "yes or no"),
    (stage_sheet("Lag", "1,250"), "ambiguous_number", "Stages!B2", "decimal=point"),
    (stage_sheet("Lag", "3 days"), "ambiguous_time_unit", "Stages!B2", "Time unit"),
    (
        stage_sheet("Available from", date(2027, 3, 8)),
        "needs_calendar",
        "Stages!B2",
        "Start in the sheet Settings",
    ),
    (stage_sheet("Available from", 46_450) | {"Settings": DATED}, "unformatted_dates", "Stages!B2", "format"),
    (
        {"Settings": settings(start=date(2027, 3, 1), modle="pert")},
        "unknown_setting",
        "Settings!A3",
        "'Model'?",
    ),
    ({"Settings": settings(seed=1, Seed=2)}, "repeated_key", "Settings!B3", "row 2"),
    ({"Settings": settings(start="03/04/2027")}, "ambiguous_date", "Settings!B2", "date_order=dmy"),
    ({"Settings": settings(model="pert", cv=0.3)}, "unknown_key", "Settings!B3", "not read by this model"),
    ({"Settings": settings(start=date(2027, 3, 1), country="XX")}, "unknown_value", "Settings!B3", "XX"),
    ({"Settings": settings(seed=1, penalty_per="day")}, "unknown_value", "Settings!B3", "day"),
    (
        {"Units": PER_WEEK, "Settings": [*DATED, ["Penalty per", "calendar day"]]},
        "conflict",
        "Settings!B3",
        "per week",
    ),
    ({"Settings": settings(seed=1, model="empirical")}, "required", "Settings!B3", "Quantiles"),
    (risk_sheet(["Wet", 30, 1.1, 1.3]), "out_of_range", "Risks!B2", "at most 1"),
    (risk_sheet(["Wet", 0.3, "10%", 1.3]), "ambiguous_factor", "Risks!C2", "1.1 for the first"),
    (risk_sheet(["Wet", 0.3, None, 1.3]), "required", "Risks!C2", "required"),
    (risk_sheet(["Wet", 0.3, 1, 2, "Dig; Rof"]), "unknown_id", "Risks!E2", "'Roof'?"),
    (risk_sheet(["Wet", 0.3, 1, 2], ["Wet", 0.3, 1, 2]), "repeated_id", "Risks!A3", "Risks!A2"),
    ({"Risks": [RISK[:3], ["Wet", 0.3, 1.1]]}, "required", "Risks!A1", "Highest factor"),
    (days_sheet("closure", "2027-05-03", "2027-05-01"), "wrong_order", "Calendar!C2", "before"),
    (days_sheet("closure", "2027-05-03 12:00"), "invalid_date", "Calendar!B2", "whole days"),
    (days_sheet("closure", "2027-02-30"), "invalid_date", "Calendar!B2", "real date"),
    (days_sheet("extra working day", "2027-05-01", None, "Dig"), "conflict", "Calendar!D2", "take time away"),
    (HOURLY | {"Hours": [["From", "To"], [6.5, 14]]}, "wrong_type", "Hours!A2", "06:30"),
    (HOURLY | {"Hours": [["From", "To"], [6, 14], [13, 20]]}, "overlap", "Hours!A3", "overlap"),
    (
        {"Changeovers": [MATRIX, ["Roof", "white", 0, 1]]},
        "empty_changeover",
        "Changeovers!A2",
        "'black' to 'white'",
    ),
    (
        {"Changeovers": [MATRIX, ["Roof", "white", 0, -1], [None, "black", 1]]},
        "out_of_range",
        "Changeovers!D2",
        "at least 0",
    ),
    (
        {"Changeovers": [MATRIX, ["Roof", "white", 0, 1], [None, "white", None, 2], [None, "black", 1]]},
        "repeated_key",
        "Changeovers!D3",
        "D2",
    ),
    (
        {"Changeovers": [["Stage", "From", "To", "Time"], ["Roof", "white", "black", 1]]},
        "unknown_column",
        "Changeovers!C1",
        "no list",
    ),
    (
        {"Progress": [["Unit", "Stage", "Start"], ["Ash", "Dig", 0]]},
        "required",
        "Progress!A2",
        "Now in the sheet Settings",
    ),
    (
        {
            "Progress": [["Unit", "Stage", "Start", "Finish"], ["Ash", "Dig", 0, 9]],
            "Settings": settings(now=2),
        },
        "wrong_order",
        "Progress!D2",
        "after now",
    ),
    (
        {"Weather": [["Weather", *MONTHS], ["Frost", 1, 30, *[0] * 10]], "Settings": DATED},
        "out_of_range",
        "Weather!C2",
        "February",
    ),
    (
        {"Alternatives": [["Alternative", "Cost", "Stage"], ["X", 5, "Dig"], ["X", 7, "Roof"]]},
        "conflict",
        "Alternatives!B3",
        "once",
    ),
    (
        {"Quantiles": [["Stage", "Planned", "10%", "90%"], [None, None, 1.2, 0.9]]},
        "wrong_order",
        "Quantiles!D2",
        "rise",
    ),
    (
        {
            "Quantiles": [["Stage", "Planned", 0.1, 0.9], [None, None, 1, 2]],
            "Settings": settings(model="pert", seed=1),
        },
        "conflict",
        "Quantiles!A1",
        "empirical",
    ),
]


@pytest.mark.parametrize(
    ("sheets", "code", "cell", "words"), FAULTS, ids=[" ".join(row[1:3]) for row in FAULTS]
)
def test_a_fault_names_its_sheet_and_cell(sheets, code, cell, words):
    fault = fault_of(book(**sheets))
    sheet, name = cell.split("!")
    assert (fault.code, fault.path) == (code, f"/cells/{cell}")
    assert words in fault.message
    assert f"Sheet '{sheet}'" in fault.message
    assert f"cell {name}" in fault.message or "lacks" in fault.message


def hide(what):
    def edit(book):
        if what == "sheet":
            book["Stages"].sheet_state = "hidden"
        else:
            book["Stages"].row_dimensions[2].hidden = True

    return edit


@pytest.mark.parametrize(
    ("file", "options", "code"),
    [
        (book(Jottings=[["a", "b"], ["c", 1]], **stage_sheet("Crews", 2)), {}, "ignored_sheet"),
        (book(**stage_sheet("Crews", 2)), {"sheet": "Units"}, "ignored_sheet"),
        (book(hide("sheet"), **stage_sheet("Crews", 2)), {}, "ignored_sheet"),
        (book(hide("row"), **stage_sheet("Crews", 2)), {}, "hidden_rows"),
        (book(**risk_sheet(["Wet", 0.3, 1, 30])), {}, "large_factor"),
        (book(Settings=DATED, Weather=[["Weather", *MONTHS], ["Frost", 3]]), {}, "empty_month"),
        (book(Settings=[*DATED, ["Now", "2027-03-02 14:00"]]), {}, "time_of_day_dropped"),
        (book(Settings=[*DATED, ["Time unit", "day"]], Hours=HOURLY["Hours"]), {}, "ignored_hours"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_nothing_is_passed_over_in_silence(file, options, code):
    assert [warning["code"] for warning in read(file, **options)["warnings"]] == [code]


def test_a_sheet_that_is_hidden_or_nearly_named_is_asked_about():
    assert fault_of(book(hide("sheet"), Settings=DATED, **stage_sheet("Crews", 2))).code == "hidden_sheet"
    assert "like the sheet Risks" in fault_of(book(Settings=DATED, Risk=[RISK, ["Wet", 1, 1, 2]])).message


def test_an_empty_sheet_of_units_is_named():
    assert fault_of(book(Units=[], Settings=DATED, **stage_sheet("Crews", 2))).message.startswith(
        "Sheet 'Units'"
    )


OTHER_CONTENT = {
    "Risks": [["Risk", "Probability", "Impact", "Owner"], ["Rain", "High", "Low", "Site"]],
    "Calendar": [["Date", "Event"], [date(2027, 5, 3), "Topping out"]],
    "Settings": [["Setting", "Value"], ["Name", "Riverside"], ["Author", "Planning"]],
    "Stages": [["Stage", "Description"], ["Dig", "Trenches"]],
    "Progress": [["All is well"]],
}


@pytest.mark.parametrize("units", ["Plan", "Units"])
def test_sheets_with_these_names_and_other_content_are_left_out_as_ever(units):
    answer = read(workbook(**{units: UNITS}, **OTHER_CONTENT))
    assert answer["problem"] == PLAIN
    assert [warning["code"] for warning in answer["warnings"]] == ["ignored_sheet"] * len(OTHER_CONTENT)


def test_a_plain_table_may_be_on_a_sheet_with_such_a_name_or_be_chosen():
    assert read(workbook(Stages=UNITS))["problem"] == PLAIN
    file = workbook(Plan=UNITS, Calendar=[["Month", "Days"], ["May", 20]])
    assert fault_of(file).code == "ambiguous_sheet"
    assert read(file, sheet="Plan")["problem"] == PLAIN


def test_the_units_may_have_one_row_per_operation():
    rows = [["Order", "Step", "Work centre", "Hours"], ["A", 20, "Mill", 2], ["A", 10, "Saw", 1]]
    problem = read(workbook(Export=rows, Stages=[["Stage", "Machines", "Lag"], ["Mill", 3, "90 min"]]))[
        "problem"
    ]
    assert problem["stages"] == [{"id": "Saw"}, {"id": "Mill", "crews": 3, "lag_after": 1.5}]


def test_a_sheet_without_figures_is_read_if_it_can_be_and_else_left_out_as_ever():
    assert stages(**stage_sheet("Continuous", "yes"))[0] == {"id": "Dig", "continuous": True}
    answer = read(book(Calendar=[["Date", "Type"], [date(2027, 5, 3), "Meeting"]]))
    assert answer["problem"] == PLAIN
    assert "Sheet 'Calendar', cell B2" in answer["warnings"][0]["message"]


def test_in_a_plan_of_weeks_a_unit_of_working_time_is_a_week():
    terms = settings(start=date(2027, 3, 1), time_unit="weeks", penalty_per="unit of working time")
    unit = read(book(Settings=terms))["problem"]["units"][0]
    assert (unit["durations"], unit["due"], unit["weight"]) == ([15, 10], 45, 20)
