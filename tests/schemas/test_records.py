"""Records of past work as people keep them."""

import io
import json
from dataclasses import astuple
from datetime import date, datetime

import openpyxl
import pytest

from flowshop import InvalidRequest
from schemas.api.request import load_request
from schemas.imports.records import (
    FitSchema,
    fit_records,
    load_fit_options,
    read_records,
    reading,
    starting_point,
)
from schemas.workbook.writing import request_xlsx

CLEAN = (
    "project,unit,stage,planned,actual,elapsed\nNorth,A,Roof,4,5.5,\nNorth,B,Roof,10,,12\nSüd,A,Dig,2,2,\n"
)
WORK = [
    (4, 5.5, None, "North", "A", "Roof"),
    (10, None, 12, "North", "B", "Roof"),
    (2, 2, None, "Süd", "A", "Dig"),
]
PLAN = {"problem": {"stages": [{"id": "Roof"}], "units": [{"id": "A", "durations": [3]}]}}


def read(text, **options):
    return read_records(text.encode() if isinstance(text, str) else text, load_fit_options(options))


def times(text, **options):
    return [astuple(task)[:3] for task in read(text, **options).work]


def refused(text, **options):
    with pytest.raises(InvalidRequest) as refusal:
        fit_records({"": read(text, **options)})
    return [(fault.code, fault.path) for fault in refusal.value.faults]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "body",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        "Nachkalkulation 2026\r\n\r\nProjekt;Haus;Gewerk;Soll-Dauer (Tage);Ist-Dauer (Tage);bisher\r\n"
        "North;A;Roof;4;5,5;-\r\nNorth;B;Roof;10;;12\r\nSüd;A;Dig;2;2;\r\nSumme;;;16;7,5;12\r\n".encode(
            "cp1252"
        ),
        "Project Name\tPlot\tTrade\tBaseline Duration\tActual Duration\t% Complete\tActual cost\n"
        "North\tA\tRoof\t4 days\t5.5 days\t100%\t9\n"
        "North\tB\tRoof\t2 wks\t12 days\t80%\t9\n"
        "Süd\tA\tDig\t2d\t2d\t100%\t9\n",
        "site,order,machine,Duration,Time taken,Status\nNorth,A,Roof,4,5.5,Done\n"
        "North,B,Roof,10,12,in progress\n"
        "North,C,Roof,3,1,cancelled\nSüd,A,Dig,2,2,closed\n",
        workbook(
            Notes=[["Kept by the site office"]],
            Work=[
                ["project", "unit", "stage", "planned", "actual", "progress"],
                ["North", "A", "Roof", 4, 5.5, 1],
                ["North", "B", "Roof", 10, 12, 0.8],
                ["Süd", "A", "Dig", 2, 2, 1],
            ],
        ),
    ],
    ids=["clean", "utf-16", "german", "ms project", "words", "workbook"],
)
def test_every_way_of_keeping_them_gives_the_same_work(body):
    assert [astuple(task)[:6] for task in read(body).work] == WORK


DATED = (
    "Task,Planned start,Planned finish,Actual start,Actual finish\n"
    "Roof,01.03.2027,05.03.2027,02.03.2027,09.03.2027\n"
    "Dig,08.03.2027,08.03.2027,10.03.2027,10.03.2027\n"
)


def test_dates_count_working_days_with_both_ends():
    records = read(DATED)
    assert (times(DATED), records.time_unit) == ([(5, 6, None), (1, 1, None)], "day")
    assert records.work[0].start < records.work[1].start
    assert [warning.code for warning in records.warnings] == ["assumed_working_days"]
    assert times(DATED, working_days="mon,tue,wed,thu,fri,sat,sun")[0] == (5, 8, None)
    assert times(DATED, holidays="2027-03-08,2027-03-09", working_days="mon,tue,wed,thu,fri")[0] == (
        5,
        4,
        None,
    )
    assert times(DATED.replace("Planned ", "")) == times(DATED)


def test_started_work_without_a_finish_runs_until_now():
    text = DATED + "Tiles,08.03.2027,12.03.2027,11.03.2027,00.00.0000\nPaint,15.03.2027,16.03.2027,,\n"
    assert refused(text) == [("needs_now", "/now")]
    assert times(text, now="2027-03-22")[2:] == [(5, None, 7), (2, None, None)]


def test_durations_beside_dates_need_to_say_which_days_they_count():
    text = "planned,start,finish\n5,2027-03-02,2027-03-09\n"
    assert refused(text) == [("needs_working_days", "/working_days")]
    assert (
        times(text, working_days="mon,tue,wed,thu,fri")
        == times(text.replace("planned", "planned (working days)"))
        == [(5, 6, None)]
    )
    assert times(text.replace("planned", "planned (calendar days)")) == [(5, 8, None)]


def test_moments_count_working_hours():
    header = "machine,planned (min),start,finish\nSaw,40,2027-03-05 06:10,2027-03-05 07:00\n"
    assert (times(header), read(header).time_unit) == ([(40, 50, None)], "minute")
    text = header + "Saw,90,2027-03-05 13:00,2027-03-08 06:45\n"
    assert refused(text) == [("needs_working_hours", "/working_hours")]
    assert times(text, working_hours="06:00-14:00")[1] == (90, 105, None)
    assert refused(text.replace(" (min)", "")) == [("needs_time_unit", "/time_unit")]
    cells = [["planned (h)", "start", "finish"], [1, datetime(2027, 3, 5, 6), datetime(2027, 3, 5, 7, 30)]]
    assert times(workbook(Work=cells)) == [(1, 1.5, None)]


def test_units_of_time_are_converted_or_asked_about():
    assert times("planned (h),actual (min)\n2,150\n") == [(2, 2.5, None)]
    assert times("planned (weeks),actual\n2,3\n") == [(10, 15, None)]
    text = "planned (days),actual hours\n2,20\n"
    assert refused(text) == [("needs_working_hours", "/working_hours")]
    assert times(text, working_hours="08:00-16:00") == [(2, 2.5, None)]

    bare = "planned,actual\n2,20\n1,8\n3,22\n"
    assert refused(bare) == [("needs_time_unit", "/planned_unit")]
    assert times(bare, planned_unit="day", actual_unit="hour", working_hours="08:00-16:00")[1] == (1, 1, None)
    assert times(bare, planned_unit="day", actual_unit="day")[1] == (1, 8, None)


def test_time_booked_on_work_without_a_finish_is_not_its_whole_time():
    cells = [["planned", "actual", "finished on"], [4, 5, date(2027, 3, 1)], [9, 2, None]]
    records = read(workbook(Work=cells))
    assert [astuple(task)[:3] for task in records.work] == [(4, 5, None), (9, None, 2)]
    assert [warning.code for warning in records.warnings] == ["assumed_unfinished"]
    assert times(workbook(Work=cells), ignore_columns="C")[1] == (9, 2, None)


@pytest.mark.parametrize(
    ("text", "faults", "answer"),
    [
        ("", [("empty", "")], None),
        ("planned,actual\n", [("empty", "/rows/1")], None),
        ("planned,actual\n0,3\n", [("empty", ""), ("no_plan", "/cells/A2")], None),
        ("planned,elapsed\n3,3\n", [("empty", "")], None),
        ("planned,actual\n3,4\n3,-1\n", [("out_of_range", "/cells/B3")], {"ignore_rows": "3"}),
        ("planned,actual\n3,4\n3,soon\n", [("wrong_type", "/cells/B3")], None),
        ("planned,actual\n3,4\n3,9999\n", [("placeholder", "/cells/B3")], {"allow_extremes": "true"}),
        ("planned,Actual cost\n3,4\n", [("missing_column", "/actual_column")], {"actual_column": "B"}),
        (
            "a,b\n3,4\n",
            [("missing_column", "/planned_column"), ("missing_column", "/actual_column")],
            {"planned_column": "a", "actual_column": "b"},
        ),
        ("Estimate,Budget,actual\n3,4,5\n", [("ambiguous_column", "/columns/A")], {"planned_column": "A"}),
        ("planned,actual,status\n3,4,amber\n", [("unknown_value", "/cells/C2")], {"ignore_columns": "C"}),
        ("planned;actual\n1.500;2\n", [("ambiguous_number", "/cells/A2")], {"decimal": "point"}),
        (DATED.replace("09.03", "01.03"), [("wrong_order", "/cells/E2")], None),
        (DATED.replace(".", "/"), [("ambiguous_date", "/cells/B2")], {"date_order": "dmy"}),
        (json.dumps(PLAN), [("empty", "/problem/units")], None),
        (json.dumps([PLAN, {}]), [("required", "/1/problem")], None),
    ],
)
def test_a_refusal_names_its_place_and_its_advice_works(text, faults, answer):
    assert refused(text) == faults
    if answer:
        assert FitSchema().validate(fit_records({"": read(text, **answer)})) == {}


def test_an_option_that_is_wrong_is_named():
    assert refused(DATED, country="Atlantis") == [("unknown_value", "/country")]
    assert refused(CLEAN, stage_column="Trade") == [("unknown_column", "/stage_column")]
    with pytest.raises(InvalidRequest, match="due_column"):
        load_fit_options({"due_column": "B"})


@pytest.mark.parametrize("rows", [51, 1200])
def test_a_file_past_the_limit_is_refused(monkeypatch, rows):
    monkeypatch.setattr(reading, "MOST_RECORDS", 50)
    assert len(read("planned,actual\n" + "1,2\n" * 50).work) == 50
    with pytest.raises(InvalidRequest, match="more than 50 records"):
        read("planned,actual\n" + "1,2\n" * rows)


def test_rows_that_say_nothing_are_left_out_by_name():
    answer = fit_records({"": read("planned,actual\n3,4\n0,2\n,2\n4,0\n5,\n")})
    found = {warning["code"]: warning["path"] for warning in answer["warnings"] if warning["path"]}
    assert found == {
        "ignored_row": "/rows/4",
        "no_plan": "/cells/A3",
        "no_time_taken": "/cells/B5",
        "not_started": "/cells/B6",
    }
    assert answer["uncertainty"]["source"] == "1 past task"


def under_way(finish):
    reports = [{"stage": "Roof", "start": 0, "finish": finish}], [{"stage": "Roof", "start": finish}]
    units = [{"id": name, "durations": [3], "progress": own} for name, own in zip("AB", reports, strict=True)]
    return {"problem": PLAN["problem"] | {"units": units, "now": 9}}


def test_each_earlier_request_or_file_without_projects_is_a_project():
    assert times(json.dumps(under_way(4))) == [(3, 4, None), (3, None, 5)]
    listed = fit_records({"": read(json.dumps([under_way(4), under_way(6)]))})
    assert listed == fit_records(
        {name: read(json.dumps(under_way(finish))) for name, finish in (("a", 4), ("b", 6))}
    )
    assert listed["uncertainty"]["source"] == "4 past tasks of 2 projects"
    assert (
        fit_records({"a": read(CLEAN), "b": read(CLEAN)})["uncertainty"]["source"]
        == "6 past tasks of 2 projects"
    )
    with pytest.raises(InvalidRequest, match="days and some in hours"):
        fit_records({"a": read(CLEAN, time_unit="day"), "b": read(CLEAN, time_unit="hour")})


def test_the_starting_point_names_its_source_and_can_be_posted():
    fit = starting_point()
    assert FitSchema().validate(fit) == {}
    assert "Ghent" in fit["uncertainty"]["source"]
    assert (
        load_request(PLAN | {"uncertainty": fit["uncertainty"]}).document["uncertainty"] == fit["uncertainty"]
    )


def test_starts_may_be_plain_numbers_and_names_differ_in_capitals():
    records = read("project,planned,actual,start\nNorth,3,4,12\nnorth ,3,5,2\n")
    assert [task.start for task in records.work] == [12, 2]
    assert fit_records({"": records})["uncertainty"]["source"] == "2 past tasks"
    assert times(DATED.replace("Roof", "Roof\tnorth; south")) == times(DATED)


def test_an_earlier_request_may_come_as_its_workbook():
    assert times(request_xlsx(load_request(under_way(4)).document)) == [(3, 4, None), (3, None, 5)]
