import re

import pytest

from flowshop import InvalidRequest
from schemas.examples import EXAMPLES_FOLDER, load_example
from schemas.imports import ImportOptions, ImportSchema, load_import_options, read_spreadsheet
from schemas.limits import Limits

CLEAN = "Unit,Dig,Roof,Due,Weight\nCafé,7.5,8,20,1200\nB,6,11,25,2\nC,5,2,30,3\n"
PROBLEM = {
    "stages": [{"id": "Dig"}, {"id": "Roof"}],
    "units": [
        {"id": "Café", "durations": [7.5, 8], "due": 20, "weight": 1200},
        {"id": "B", "durations": [6, 11], "due": 25, "weight": 2},
        {"id": "C", "durations": [5, 2], "due": 30, "weight": 3},
    ],
}
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
START = {"start_date": "2027-03-01"}


def read(file, **options):
    answer = read_spreadsheet(file.encode() if isinstance(file, str) else file, load_import_options(options))
    assert ImportSchema().validate(answer) == {}
    return answer


def fault_of(file, **options):
    with pytest.raises(InvalidRequest) as refusal:
        read(file, **options)
    (fault,) = refusal.value.faults
    return fault


def with_column(header, *cells):
    return "".join(
        f"{line},{cell}\n" for line, cell in zip(CLEAN.splitlines(), (header, *cells), strict=True)
    )


def due_dates(*cells, **options):
    file = "Unit;Dig;Due\n" + "".join(f"U{number};1;{cell}\n" for number, cell in enumerate(cells))
    return [unit["due_date"] for unit in read(file, **START, **options)["problem"]["units"]]


def test_the_sample_is_the_housing_estate():
    answer = read((EXAMPLES_FOLDER / "housing_estate.csv").read_bytes())
    assert answer["problem"] == load_example("housing_estate")["problem"]
    assert [column["role"] for column in answer["columns"]] == ["id", *["stage"] * 9, "due", "weight"]
    assert answer["reading"] == {"format": "csv", "encoding": "utf-8", "delimiter": "comma", "header_row": 1}


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Windows lines": CLEAN.replace("\n", "\r\n"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "semicolons and decimal commas": GERMAN,
    "thousands and currency": GERMAN.replace("1200", "1.200 €"),
    "thousands with a space": GERMAN.replace("1200", "1\u00a0200,00"),
    "quoted decimal comma": CLEAN.replace("7.5", '"7,5"'),
    "sep line": "sep=;\n" + GERMAN,
    "title and empty rows": "Plan; spring, 2027\nStart,2027-03-01\n,,,,\n" + CLEAN.replace("\n", "\n\n"),
    "group header": ",Days,Days,Contract,\n" + CLEAN,
    "padding": "".join(f", {line.replace(',', ' , ')},,\n" for line in CLEAN.splitlines()),
    "other names": CLEAN.replace("Due", "DEADLINE (day)").replace("Weight", "Penalty per day [€]"),
    "German names": CLEAN.replace("Due", "Fälligkeit").replace("Weight", "Vertragsstrafe"),
    "no header over the ids": CLEAN.replace("Unit", ""),
    "forced text": CLEAN.replace("B,", '="B",'),
}


@pytest.mark.parametrize("file", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_reads_like_the_clean_one(file):
    answer = read(file)
    assert (answer["problem"], answer["warnings"]) == (PROBLEM, [])


@pytest.mark.parametrize(
    ("name", "encoding"), [("Café", "cp1252"), ("Żłobek", "cp1250"), ("Школа", "cp1251")]
)
def test_a_windows_code_page_is_read_with_a_warning_that_the_option_settles(name, encoding):
    file = CLEAN.replace("Café", name).encode(encoding)
    assumed, stated = read(file), read(file, encoding=encoding)
    assert assumed["problem"]["units"][0]["id"] == stated["problem"]["units"][0]["id"] == name
    assert [(w["code"], w["path"]) for w in assumed["warnings"]] == [("assumed_encoding", "/cells/A2")]
    assert stated["warnings"] == []


def test_numbers_serve_as_stage_names_and_ids():
    assert read("Order,10,20\n007,1,2\n8,3,4\n")["problem"] == {
        "stages": [{"id": "10"}, {"id": "20"}],
        "units": [{"id": "007", "durations": [1, 2]}, {"id": "8", "durations": [3, 4]}],
    }


def test_ids_in_a_later_column_are_found_and_pointed_out():
    answer = read(re.sub(r"(?m)^(\w+),(.*)$", r"\2,\1", CLEAN))
    assert answer["problem"] == PROBLEM
    assert [(w["code"], w["path"]) for w in answer["warnings"]] == [("ids_not_first", "/columns/E")]


def test_a_unit_called_house_is_not_taken_for_the_header():
    assert read(",Dig,Roof\nHouse,1,2\nShed,3,4\n")["problem"]["stages"] == PROBLEM["stages"]


def test_empty_cells_are_read_with_a_warning_each():
    answer = read(CLEAN.replace("B,6,11,25,2", "B,,11,-"))
    assert answer["problem"]["units"][1] == {"id": "B", "durations": [0, 11]}
    assert [(warning["code"], warning["path"]) for warning in answer["warnings"]] == [
        ("empty_duration", "/cells/B3"),
        ("empty_due", "/cells/D3"),
        ("empty_weight", "/cells/E3"),
    ]


@pytest.mark.parametrize(
    ("file", "code"),
    [
        (CLEAN.replace("Weight", "Priority"), "priority_as_weight"),
        (CLEAN.replace("7.5", "7.125"), "assumed_decimal"),
        (CLEAN.replace("Unit", "Machine"), "transposed"),
        (CLEAN + CLEAN.splitlines()[0], "ignored_row"),
        (CLEAN.replace("\n", "\n,days,days,day,EUR\n", 1), "row_of_units"),
        (with_column("Notes", "", "", ""), "ignored_column"),
        ("Alpha,Roof,Due\n1,2,3\n4,5,6\n", "numeric_ids"),
        ("Unit,Dig,Due\nA,1,46450\n", "unformatted_dates"),
    ],
)
def test_an_assumption_is_never_silent(file, code):
    assert [warning["code"] for warning in read(file)["warnings"]] == [code]


DOUBTS = {
    "text column": (with_column("Remarks", "ok", "", "ok"), "/columns/F", "ignore_columns=F"),
    "named totals": (with_column("Total days", 1, 2, 3), "/columns/F", "ignore_columns=F"),
    "unnamed totals": (with_column("All", 15.5, 17, 7), "/columns/F", "ignore_columns=F"),
    "quantity": (with_column("Qty", 1, 2, 3), "/columns/F", "ignore_columns=F"),
    "mass": (with_column("Weight (kg)", 1, 2, 3), "/columns/F", "ignore_columns=F"),
    "two due columns": (with_column("Deadline", 1, 2, 3), "/columns/F", "ignore_columns=F"),
    "no header": (with_column("", "", 5, ""), "/columns/F", "ignore_columns=F"),
    "perhaps due": (CLEAN.replace("Due", "Handover"), "/columns/D", "due_column=D"),
    "totals row": (CLEAN + "Total,18.5,21,,\n", "/rows/5", "ignore_rows=5"),
    "unnamed totals row": (CLEAN + "Estate,18.5,21,,\n", "/rows/5", "ignore_rows=5"),
    "totals without id": (CLEAN + ",18.5,21,,\n", "/rows/5", "ignore_rows=5"),
    "footer": (CLEAN + "\nPrinted on Monday\n", "/rows/6", "ignore_rows=6"),
}


@pytest.mark.parametrize(("file", "path", "option"), DOUBTS.values(), ids=DOUBTS)
def test_a_doubt_names_its_place_and_an_option_that_settles_it(file, path, option):
    fault = fault_of(file)
    assert fault.path == path
    assert option in fault.message
    name, value = option.split("=")
    assert read(file, **{name: value})["problem"] == PROBLEM


def test_the_user_can_insist_on_a_stage_and_on_a_unit():
    file = with_column("Release", 1, 2, 3) + "Total Garage,1,1,1,1,1\n"
    problem = read(file, stage_columns="release", unit_rows="5")["problem"]
    assert problem["stages"][-1] == {"id": "Release"}
    assert problem["units"][-1]["id"] == "Total Garage"


def test_thousands_or_decimals_are_not_guessed():
    file = "Unit;Dig\nA;1.250\nB;2.500\n"
    fault = fault_of(file)
    assert (fault.code, fault.path) == ("ambiguous_number", "/cells/B2")
    assert read(file, decimal="point")["problem"]["units"][0]["durations"] == [1.25]
    assert read(file, decimal="comma")["problem"]["units"][0]["durations"] == [1250]


@pytest.mark.parametrize(
    "cell",
    [
        "2027-04-03",
        "2027/4/3",
        "2027-04-03T00:00:00+02:00",
        "20270403",
        "03.04.2027",
        "3. 4. 2027 00:00",
        "3 Apr 2027",
        "03-APR-27",
        "Saturday, April 3rd, 2027",
    ],
)
def test_a_date_that_shows_its_order_is_read(cell):
    assert due_dates(cell) == ["2027-04-03"]


def test_one_date_can_settle_the_order_of_the_others():
    assert due_dates("03/04/2027", "25/04/2027")[0] == "2027-04-03"
    assert due_dates("3/4/27 12:00 AM", "4/25/27")[0] == "2027-03-04"


@pytest.mark.parametrize("cells", [("03/04/2027", "05/05/2027"), ("03/04/2027", "25/04/2027", "04/25/2027")])
def test_day_and_month_are_not_guessed(cells):
    with pytest.raises(
        InvalidRequest, match=r"C2.*date_order=dmy for 2027-04-03.*date_order=mdy for 2027-03-04"
    ):
        due_dates(*cells)


def test_a_two_digit_year_is_not_guessed_to_come_first_or_last():
    assert due_dates("15/03/27") == due_dates("27-03-15", date_order="ymd") == ["2027-03-15"]
    with pytest.raises(InvalidRequest, match="date_order=ymd for 2027-03-15"):
        due_dates("27-03-15")


def test_the_date_order_can_be_given():
    assert (
        due_dates("03/04/2027", date_order="mdy")
        == due_dates("04/03/2027", date_order="dmy")
        == ["2027-03-04"]
    )


def test_calendar_options_become_the_calendar():
    answer = read(CLEAN, **START, working_days="Mon,tue", holidays=["2027-03-02"], country="PL", sheet="")
    expected = START | {"working_days": ["mon", "tue"], "holidays": ["2027-03-02"], "country": "PL"}
    assert answer["problem"]["calendar"] == expected


@pytest.mark.parametrize(
    ("file", "options", "code", "path", "words"),
    [
        ("Unit,Dig,Due\nA,1,2027-04-03\n", {}, "needs_start_date", "/cells/C2", "start_date="),
        ("Unit,Dig,Due\nA,1,2027-04-03\nB,1,20\n", START, "invalid_date", "/cells/C3", "'20'"),
        ("Unit,Dig,Due\nA,1,46450\n", START, "unformatted_dates", "/columns/C", "format"),
        (CLEAN.replace("11", "soon"), {}, "wrong_type", "/cells/C3", "unit 'B', 'Roof'"),
        (CLEAN.replace("11", "-1"), {}, "out_of_range", "/cells/C3", "at least 0"),
        (CLEAN.replace("11", "1e999"), {}, "not_finite", "/cells/C3", "infinity"),
        (CLEAN.replace("C,", "B,"), {}, "repeated_id", "/cells/A4", "row 3"),
        (CLEAN.replace("Roof", "Dig"), {}, "repeated_id", "/cells/C1", "column B"),
        ("Trade,A,B\nDig,1,2\nRoof,3,4\nDue,9,9\n", {}, "transposed", "/rows/4", "transposed"),
        ("A,1,2\nB,3,4\n", {}, "no_header", "", "header_row="),
        ("Unit Dig\nA 1\n", {}, "no_header", "", "one column"),
        ("Unit,Due\nA,1\n", {}, "empty", "/rows/1", "no stage"),
        ("Unit,Dig\n", {}, "empty", "/rows/1", "no units"),
        ("", {}, "empty", "", "no rows"),
        ('Unit,Dig,Roof\n"A,1,2\n' + "B,1,2\n" * 50, {}, "unreadable_file", "/rows/2", "quotation mark"),
        (CLEAN.encode() + b"\xeb,1,1,1,1\n", {}, "unreadable_file", "/rows/5", "0xEB"),
        ('{"problem": 1}', {}, "unreadable_file", "", "JSON"),
        (b"\xd0\xcf\x11\xe0", {}, "unreadable_file", "", "XLS"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", {}, "unreadable_file", "", "neither"),
        (CLEAN, {"ignore_columns": "Rof"}, "unknown_column", "/ignore_columns", "'Roof'?"),
        (CLEAN, {"encoding": "zlib"}, "unknown_value", "/encoding", "zlib"),
        (CLEAN, {"country": "PL"}, "needs_start_date", "/start_date", "first day"),
        (CLEAN, START | {"country": "XX"}, "unknown_value", "/country", "XX"),
        (CLEAN, {"startdate": "2027-03-01"}, "unknown_key", "/startdate", "'start_date'?"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_a_fault_names_its_cause_and_place(file, options, code, path, words):
    fault = fault_of(file, **options)
    assert (fault.code, fault.path) == (code, path)
    assert words in fault.message


@pytest.mark.parametrize("limits", [Limits(units=2), Limits(stages=1), Limits(body_bytes=10)])
def test_limits_hold(limits):
    with pytest.raises(InvalidRequest, match="the limit is"):
        read_spreadsheet(CLEAN.encode(), ImportOptions(), limits)
