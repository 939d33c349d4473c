import io
import random
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

from flowshop import InvalidRequest
from schemas.examples import EXAMPLES_FOLDER, load_example
from schemas.imports import ImportOptions, ImportSchema, read_spreadsheet

HEADER = ["Unit", "Dig", "Roof"]
PLAN = [HEADER, ["A", 1, 2], ["B", 3, 4]]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def patched(body, old, new, part=SHEET):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(body)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        assert old in source.read(part)
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return file.getvalue()


def read(body, **options):
    answer = read_spreadsheet(body, ImportOptions(**options))
    assert ImportSchema().validate(answer) == {}
    return answer


def durations(body, **options):
    return [unit["durations"] for unit in read(body, **options)["problem"]["units"]]


def test_the_sample_holds_the_units_of_the_dated_estate():
    answer = read((EXAMPLES_FOLDER / "riverside.xlsx").read_bytes(), start_date="2027-03-01")
    assert answer["problem"]["units"] == load_example("housing_estate_dated")["problem"]["units"]
    assert answer["reading"] == {"format": "xlsx", "sheet": "Plan", "header_row": 3}
    assert [warning["path"] for warning in answer["warnings"]] == ["/cells/F7", "/cells/G7", "/cells/G12"]


def test_cells_of_every_type_are_read():
    rows = [["Unit", "First\nfix", 20, "Due"], [101.0, "7,5", 2, datetime(2027, 4, 3, 17)]]
    assert read(workbook(Plan=rows), start_date="2027-03-01")["problem"] == {
        "stages": [{"id": "First fix"}, {"id": "20"}],
        "units": [{"id": "101", "durations": [7.5, 2], "due_date": "2027-04-03"}],
        "calendar": {"start_date": "2027-03-01"},
    }


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (date(2027, 5, 7), "7.5 into dates"),
        (True, "TRUE"),
        ("#REF!", "error #REF!"),
        ("=1+1", "without a saved result"),
    ],
)
def test_a_cell_that_is_no_duration_is_named(cell, cause):
    with pytest.raises(InvalidRequest, match=f"Cell C4 .*{cause}"):
        read(workbook(Plan=[*PLAN, ["C", 1, cell]]))


@pytest.mark.parametrize(
    ("saved", "duration"), [(b"><f>1+1</f><v>2</v>", 2), (b' t="str"><f>1+1</f><v></v>', 0)]
)
def test_a_formula_gives_its_saved_result(saved, duration):
    body = workbook(Plan=[HEADER, ["A", 1, "=1+1"], ["B", 3, 4]])
    with zipfile.ZipFile(io.BytesIO(body)) as archive:
        xml = archive.read(SHEET)
    start = xml.index(b"><f>")
    assert durations(patched(body, xml[start : xml.index(b"</c>", start)], saved)) == [[1, duration], [3, 4]]


def test_a_wrongly_stated_size_cuts_nothing_off():
    assert durations(patched(workbook(Plan=PLAN), b'ref="A1:C3"', b'ref="A1:B2"')) == [[1, 2], [3, 4]]


def test_notes_and_hidden_sheets_are_passed_over():
    answer = read(workbook(hidden=["Old"], Notes=[["Read me"]], Old=PLAN, Plan=PLAN, Empty=[]))
    assert answer["reading"]["sheet"] == "Plan"
    assert [warning["code"] for warning in answer["warnings"]] == ["ignored_sheet"]


def test_between_two_tables_the_user_chooses():
    body = workbook(March=PLAN, April=[HEADER, ["A", 5, 6]])
    with pytest.raises(InvalidRequest, match=r"'March', 'April'.*sheet=NAME"):
        read(body)
    with pytest.raises(InvalidRequest, match="no sheet 'May'"):
        read(body, sheet="May")
    assert durations(body, sheet="april") == [[5, 6]]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 5_000_000, "unpacks from"),
        (b'<row r="3"', b'<row r="2000000000"', "millions of cells"),
        (b"</sheetData>", b"", "damaged"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "aaaa">]><worksheet', "damaged"),
    ],
    ids=["compressed", "endless", "broken", "entities"],
)
def test_a_monstrous_or_broken_workbook_is_refused(old, new, cause):
    with pytest.raises(InvalidRequest, match=cause):
        read(patched(workbook(Plan=PLAN), old, new))


def test_a_truncated_workbook_is_refused():
    body = workbook(Plan=PLAN)
    for length in random.Random(1).sample(range(4, len(body) - 30), 5):
        with pytest.raises(InvalidRequest, match="damaged"):
            read(body[:length])
