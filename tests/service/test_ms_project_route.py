import pytest
from click import UsageError

from schemas.api.request import load_request
from schemas.exports.solved_job import stored_job
from service import rendering
from service.cli.solve_output import check_exports, write_files
from tests.support.answers import faults
from tests.support.exported_plans import solved
from tests.support.jobs import TRIVIAL, finish_job, made_up_request

MONDAY = {"start_date": "2027-03-01"}


def dated(request, calendar=MONDAY):
    return request | {"name": "Riverside", "problem": request["problem"] | {"calendar": calendar}}


@pytest.fixture(params=[TRIVIAL, made_up_request(100, 60, algorithm="none")], ids=["small", "large"])
def export(request, client, store):
    """Small and large jobs have a queue each."""

    def export(calendar):
        document, result = solved(dated(request.param, calendar))
        job_id = client.post("/v1/jobs", json=document).json["id"]
        finish_job(store, job_id, result)
        large = len(client.get(f"/v1/jobs/{job_id}/request").data) > rendering.LARGE_REQUEST_BYTES
        assert large == (request.param is not TRIVIAL)
        return client.get(f"/v1/jobs/{job_id}/schedule.xml"), document, result

    return export


def test_the_file_is_a_download_and_the_command_writes_the_same(export, tmp_path):
    answer, document, result = export(MONDAY)

    assert answer.headers["Content-Type"] == "application/xml; charset=utf-8"
    assert answer.headers["Content-Disposition"] == "attachment; filename=Riverside-schedule.xml"
    assert write_files({"xml": tmp_path / "plan.xml"}, stored_job(document, result))
    assert answer.data == (tmp_path / "plan.xml").read_bytes()


def test_a_job_without_a_calendar_is_told_so(export):
    answer, *_ = export(None)

    assert faults(answer) == {("/problem/calendar", "needs_calendar")}
    assert "Give it a start date" in answer.json["detail"]


def test_the_command_can_tell_before_the_search(tmp_path):
    problem = load_request(TRIVIAL).request.problem
    check_exports({"csv": tmp_path / "plan.csv"}, problem)

    with pytest.raises(UsageError, match=r"no calendar.*--start-date"):
        check_exports({"xml": tmp_path / "plan.xml"}, problem)


def test_a_plan_that_ends_too_late_costs_the_command_only_that_file(tmp_path, capsys):
    files = {kind: tmp_path / kind for kind in ("xml", "csv")}

    assert not write_files(files, stored_job(*solved(dated(TRIVIAL, {"start_date": "2149-12-31"}))))
    assert [path.exists() for path in files.values()] == [False, True]
    assert "1984 to 2149" in capsys.readouterr().err
