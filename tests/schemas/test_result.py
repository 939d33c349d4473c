import csv
import io
import json
from datetime import datetime

import openpyxl
import pytest

import flowshop
from schemas.api.request import load_request
from schemas.api.result import ResultSchema, dump_result
from schemas.examples import example_names, load_example
from schemas.exports.schedule import schedule_csv, schedule_xlsx
from schemas.exports.solved_job import stored_job

LISTED = {"search": {"algorithm": "none", "seed": 1}, "analysis": {"scenarios": 200, "stability_samples": 0}}


def solved(request):
    submission = load_request(request | LISTED)
    result = dump_result(flowshop.solve(submission.request), submission.request)
    result = json.loads(json.dumps(result, allow_nan=False))
    assert ResultSchema().validate(result) == {}
    return submission.document, result


def one_stage(*units, start="2027-03-01", **parts):
    problem = {"stages": [{"id": "dig"}], "units": list(units)}
    return solved({"problem": problem | ({"calendar": {"start_date": start}} if start else {}), **parts})


@pytest.mark.parametrize("name", example_names())
def test_every_start_and_finish_has_a_date_exactly_when_there_is_a_calendar(name):
    document, result = solved(load_example(name))
    unit = result["units"][0]
    for record in (unit, unit["operations"][0], result["stages"][0]):
        times = {
            key
            for key in record
            if key.startswith(("start", "finish")) and not key.endswith(("_date", "_at"))
        }
        twinned = {key for key in times if record.get(f"{key}_date")}
        assert len(times) >= 2
        assert twinned == (times if "calendar" in document["problem"] else set())


def test_five_days_from_a_monday_due_that_friday_are_on_time():
    _, result = one_stage(
        {"id": "A", "durations": [5], "due_date": "2027-03-05"}, {"id": "B", "durations": [1]}
    )
    first, second = result["units"]
    assert (first["tardiness"], first["on_time_probability"], first["due"]) == (0, 1, 5)
    assert first["finish_date"] == first["finish_p95_date"] == first["due_date"] == "2027-03-05"
    assert second["start_date"] == second["finish_date"] == result["makespan"]["nominal_date"] == "2027-03-08"
    assert second["due"] is second["due_date"] is None


def test_a_saturday_start_begins_on_monday_with_a_warning():
    _, result = one_stage({"id": "A", "durations": [1], "due": 9}, start="2027-03-06")
    assert result["units"][0]["start_date"] == "2027-03-08"
    assert [warning["code"] for warning in result["warnings"]] == ["start_not_working_day"]


def test_fuzzy_corners_have_dates():
    _, result = one_stage({"id": "A", "durations": [6]}, uncertainty={"model": "fuzzy"})
    assert result["units"][0]["fuzzy_finish_date"] == ["2027-03-04", "2027-03-08", "2027-03-11"]


def test_a_unit_without_work_does_not_finish_before_it_starts():
    _, result = one_stage({"id": "A", "durations": [0], "release_date": "2027-03-08"})
    assert result["units"][0]["start_date"] == result["units"][0]["finish_date"] == "2027-03-08"
    assert result["stages"][0]["start_date"] is None


def test_a_finish_beyond_the_year_9999_has_no_date_and_still_exports():
    document, result = one_stage({"id": "A", "durations": [1e9]})
    assert (result["units"][0]["finish"], result["units"][0]["finish_date"]) == (1e9, None)
    assert sheets(document, result)["Operations"]["G2"].value is None


def sheets(document, result):
    return openpyxl.load_workbook(io.BytesIO(schedule_xlsx(stored_job(document, result))))


def csv_rows(document, result):
    body = schedule_csv(stored_job(document, result))
    assert body.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(body.decode("utf-8-sig"))))


def test_the_csv_has_one_row_per_operation():
    units = (
        {"id": 'Żuraw, "east"', "durations": [0.1]},
        {"id": "B", "durations": [0]},
        {"id": "C", "durations": [0.2]},
    )
    assert csv_rows(*one_stage(*units, start=None)) == [
        ["position", "unit", "stage", "start", "finish", "duration", "critical", "criticality"],
        ["1", 'Żuraw, "east"', "dig", "0", "0.1", "0.1", "true", "1"],
        ["3", "C", "dig", "0.1", "0.3", "0.2", "true", "1"],
    ]


def test_the_workbook_has_three_sheets_with_real_dates():
    book = sheets(*one_stage({"id": "A", "durations": [6], "due_date": "2027-03-05", "weight": 7}))
    assert book.sheetnames == ["Summary", "Units", "Operations"]
    unit, operation = (dict(zip(*book[name].values, strict=True)) for name in ("Units", "Operations"))
    assert (unit["Due date"], unit["Weight"], unit["Penalty"]) == (datetime(2027, 3, 5), 7, 7)
    assert unit["Finish date"] == operation["Finish date"] == datetime(2027, 3, 8)
    assert ("Expected penalty", 7, 7) in book["Summary"].values


@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1+1", "#N/A", "007", "<b>&", "<r>&</r>", "{=1}"]
)
def test_an_id_stays_text(text):
    document, result = one_stage({"id": text, "durations": [1]}, name=text)
    book = sheets(document, result)
    for cell in (book["Summary"]["A1"], book["Units"]["B2"], book["Operations"]["B2"]):
        assert (cell.value, cell.data_type) == (text, "s")
    assert csv_rows(document, result)[1][1] == (text if text[0] in "#0<{" else f"'{text}")
