import json
import re

import pytest

from tests.support.answers import problem
from tests.support.jobs import TRIVIAL


def log_lines(capfd):
    return [json.loads(line) for line in capfd.readouterr().err.splitlines()]


@pytest.mark.parametrize("path", ["/v2/jobs", "/v1/jobs/", "/v1//jobs", "/docs/LICENSE", "/planner/none.js"])
def test_an_unknown_route_is_a_problem_too(client, path):
    problem(client.get(path), 404, "not_found")


def test_a_wrong_method_is_told_the_right_ones(client):
    answer = client.put("/v1/jobs")

    problem(answer, 405, "method_not_allowed")
    assert answer.headers["Allow"] == "GET, HEAD, OPTIONS, POST"


def test_the_cause_of_an_internal_error_goes_to_the_log_only(client, store, redis_server, caplog):
    job_id = client.post("/v1/jobs", json=TRIVIAL).json["id"]
    redis_server.client.hset(f"flowshop:job:{job_id}", "attempts", "damaged")

    answer = client.get(f"/v1/jobs/{job_id}")

    request_id = problem(answer, 500, "internal_error")["request_id"]
    assert "damaged" not in answer.text
    assert "damaged" in caplog.text
    assert [record.request_id for record in caplog.records if record.exc_info] == [request_id]


def test_without_redis_jobs_get_503_and_the_rest_still_works(client_with, tmp_path):
    client = client_with(redis_url=f"unix://{tmp_path}/none")

    for answer in (
        client.post("/v1/jobs", json=TRIVIAL),
        client.get("/v1/jobs"),
        client.get("/v1/jobs/any"),
        client.get("/health/ready"),
    ):
        problem(answer, 503, "store_unavailable")
        assert int(answer.headers["Retry-After"]) > 0
        assert "unix" not in answer.text
    assert client.get("/health/live").json == {"status": "ok"}
    assert client.post("/v1/validate", json=TRIVIAL).status_code == 200
    assert "flowshop_store_up 0.0" in client.get("/metrics").text


def test_metrics_count_what_any_web_process_accepted(client_with):
    one, other = client_with(), client_with()
    one.post("/v1/jobs", json=TRIVIAL)
    other.post("/v1/jobs", json=TRIVIAL)

    answer = one.get("/metrics")

    assert answer.mimetype == "text/plain"
    assert "\nflowshop_jobs_queued 2.0\n" in answer.text


def test_a_request_is_logged_with_its_id_and_the_job_it_made(client, capfd):
    answer = client.post("/v1/jobs", json=TRIVIAL, headers={"X-Request-Id": "erp-17"})

    (line,) = log_lines(capfd)
    expected = {"request_id": "erp-17", "method": "POST", "path": "/v1/jobs", "status": 202, "level": "info"}
    assert line.items() >= (expected | {"job_id": answer.json["id"]}).items()
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", line["time"])
    assert answer.headers["X-Request-Id"] == "erp-17"


def test_what_a_client_sends_stays_text_in_the_log(client, capfd):
    client.get("/a%0A%22%1B[31m", headers={"X-Request-Id": '", "status": 200'})

    (line,) = log_lines(capfd)
    assert (line["path"], line["status"]) == ('/a\n"\x1b[31m', 404)
    assert re.fullmatch("[0-9a-f]{32}", line["request_id"])


def test_at_level_warning_only_server_errors_are_logged(client_with, capfd):
    client = client_with(log_level="WARNING")
    for path in ("/health/live", "/none", "/health/ready"):
        client.get(path)

    assert [(line["status"], line["level"]) for line in log_lines(capfd)] == [(503, "error")]


def test_answers_are_neither_cached_nor_sniffed_and_the_page_keeps_its_own_policy(client):
    for headers in (client.get("/v1/jobs").headers, client.get("/none").headers):
        assert (headers["Cache-Control"], headers["X-Content-Type-Options"]) == ("no-store", "nosniff")
        assert headers["Content-Security-Policy"].startswith("default-src 'none'")
    (policy,) = client.get("/").headers.getlist("Content-Security-Policy")
    assert "script-src 'self'" in policy
