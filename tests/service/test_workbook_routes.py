import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from schemas.api.request import load_request
from schemas.examples import load_example
from schemas.workbook.writing import request_xlsx
from service.cli import main
from tests.support.jobs import made_up_request
from tests.support.workbooks import edited

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def job_of(client, request):
    answer = client.post("/v1/jobs", json=request)
    assert answer.status_code == 202, answer.json
    return answer.headers["Location"]


def import_(client, file):
    return client.post("/v1/imports", data=file, content_type=XLSX)


@pytest.mark.parametrize(
    "request_", [load_example("shift_work"), made_up_request(100, 60)], ids=["small", "in its own process"]
)
def test_a_queued_job_is_downloaded_imported_and_posted_as_it_is(client, request_):
    job = job_of(client, request_ | {"name": "Line 2/3"})
    download = client.get(f"{job}/request.xlsx")
    again = job_of(client, import_(client, download.data).json)

    assert client.get(f"{again}/request").json == client.get(f"{job}/request").json
    assert (download.content_type, download.headers["Cache-Control"]) == (XLSX, "no-store")
    assert download.headers["Content-Disposition"] == "attachment; filename=Line-2-3-request.xlsx"


def test_only_the_owner_gets_the_workbook(client_with):
    client = client_with(api_keys=(("one", "a" * 20), ("two", "b" * 20)))
    one, two = ({"Authorization": f"Bearer {letter * 20}"} for letter in "ab")
    job = client.post("/v1/jobs", json=load_example("two_gangs"), headers=one).headers["Location"]

    answers = [client.get(f"{job}/request.xlsx", headers=key) for key in (one, two, {})]
    assert [answer.status_code for answer in answers] == [200, 404, 401]


def test_the_template_and_a_plain_table_become_jobs(client):
    for file in (client.get("/v1/imports/template.xlsx").data, b"Unit,Dig\nA,1\n"):
        answer = import_(client, file).json
        problem = client.get(f"{job_of(client, answer)}/request").json["problem"]
        assert [unit["id"] for unit in problem["units"]] == [
            unit["id"] for unit in answer["problem"]["units"]
        ]


def test_those_keys_are_passed_over_only_in_the_form_of_an_import(client):
    answer = client.post("/v1/jobs", json=load_example("two_gangs") | {"warnings": False})
    assert [(error["code"], error["path"]) for error in answer.json["errors"]] == [
        ("unknown_key", "/warnings")
    ]


def solve(file, folder):
    (path := Path(folder) / "plan.xlsx").write_bytes(file)
    command = [sys.executable, "-m", "service.cli", "solve", path, "--json", "--algorithm", "none"]
    return subprocess.run(command, capture_output=True, text=True, timeout=600)


def test_the_command_solves_the_whole_workbook_and_names_a_faulty_cell(tmp_path):
    units = [{"id": "A", "durations": [4], "due": 4, "weight": 10}, {"id": "B", "durations": [4], "due": 4}]
    risk = {"id": "Rock", "probability": 1, "low": 2, "high": 2}
    request = {"problem": {"stages": [{"id": "Dig", "crews": 2}], "units": units}, "risks": [risk]}
    file = request_xlsx(load_request(request | {"analysis": {"scenarios": 10}}).document)

    result = json.loads(solve(file, tmp_path).stdout)
    assert (result["penalty"]["nominal"], result["penalty"]["expected"]) == (0, 44)
    assert result["search"]["scenarios"] == 10

    mistyped = edited(file, lambda book: book["Risks"].cell(2, 2, "often"))
    refused = CliRunner().invoke(main, ["solve", "-"], input=mistyped)
    assert refused.exit_code == 1
    assert "\n  Sheet 'Risks', cell B2 ('Probability') holds 'often', not a number." in refused.stderr
