import io
from xml.etree import ElementTree

import openpyxl
import pytest
from werkzeug.http import parse_options_header

from schemas.exports.schedule import schedule_csv
from schemas.exports.solved_job import stored_job
from service import rendering
from service.charts import gantt_svg
from tests.support.jobs import TRIVIAL, made_up_request

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def solved(service, name):
    job_id = service.submit(TRIVIAL | {"name": name})["id"]
    service.result(job_id)
    return f"/v1/jobs/{job_id}"


@pytest.fixture(scope="module")
def job(service):
    return solved(service, "Riverside")


def test_the_tables_are_downloads_named_after_the_job(service, job):
    table, workbook = service.get(f"{job}/schedule.csv"), service.get(f"{job}/schedule.xlsx")

    assert table.headers["Content-Type"] == "text/csv; charset=utf-8"
    assert table.headers["Content-Disposition"] == "attachment; filename=Riverside-schedule.csv"
    assert len(table.text.splitlines()) == 2
    assert (workbook.headers["Content-Type"], workbook.headers["Cache-Control"]) == (XLSX, "no-store")
    assert len(openpyxl.load_workbook(io.BytesIO(workbook.content)).sheetnames) == 3


@pytest.mark.parametrize("chart", ["gantt.svg", "flowline.svg"])
def test_a_chart_opens_in_the_browser_but_can_run_nothing(service, job, chart):
    answer = service.get(f"{job}/{chart}")

    assert answer.headers["Content-Type"] == "image/svg+xml; charset=utf-8"
    assert answer.headers["Content-Disposition"] == f"inline; filename=Riverside-{chart}"
    assert answer.headers["Content-Security-Policy"].startswith("default-src 'none'")
    assert ElementTree.fromstring(answer.content).tag == "{http://www.w3.org/2000/svg}svg"


def test_a_client_may_ask_for_plain_bytes(service, job):
    answer = service.get(f"{job}/gantt.svg", headers={"Accept": "application/octet-stream"})

    assert answer.headers["Content-Type"] == "application/octet-stream"
    assert answer.content == service.get(f"{job}/gantt.svg").content


def test_a_large_job_exports_the_same_from_its_own_process(service):
    job_id = service.submit(made_up_request(100, 60, algorithm="none") | {"name": "Łąka"})["id"]
    result, job = service.result(job_id), f"/v1/jobs/{job_id}"
    document = service.get(f"{job}/request").json()
    assert len(service.get(f"{job}/request").content) > rendering.LARGE_REQUEST_BYTES

    assert service.get(f"{job}/schedule.csv").content == schedule_csv(stored_job(document, result))
    assert service.get(f"{job}/gantt.svg").content == gantt_svg(stored_job(document, result))
    workbook = io.BytesIO(service.get(f"{job}/schedule.xlsx").content)
    assert openpyxl.load_workbook(workbook, read_only=True)["Operations"].max_row == 6001


@pytest.mark.parametrize(
    ("name", "file"),
    [
        (None, "schedule.csv"),
        ("Osiedle Łąka 2", "Osiedle-Łąka-2-schedule.csv"),
        ('../a"; filename=b.exe', "a-filename-b-exe-schedule.csv"),
        ("＂／%0d%0aSet-Cookie: a", "0d-0aSet-Cookie-a-schedule.csv"),
        ("住" * 200, "住" * 50 + "-schedule.csv"),
    ],
    ids=["none", "polish", "quotes", "wide", "long"],
)
def test_a_jobs_name_stays_text_in_the_header(service, name, file):
    header = service.get(f"{solved(service, name)}/schedule.csv").headers["Content-Disposition"]

    assert header.isascii()
    assert parse_options_header(header) == ("attachment", {"filename": file})
