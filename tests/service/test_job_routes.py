import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from flask import request, request_started

from schemas.api.job import STATUSES, JobSchema
from tests.support.answers import faults, problem
from tests.support.jobs import TRIVIAL, claim_job, finish_job, made_up_request
from workers import job as stored_job
from workers.leases import Lease

KEY = {"Idempotency-Key": "order-4711"}
NEEDING_A_RESULT = ("result", "schedule.csv", "schedule.xlsx", "schedule.xml", "gantt.svg", "flowline.svg")


def submit(client, document=TRIVIAL, **options):
    answer = client.post("/v1/jobs", json=document, **options)
    assert answer.status_code == 202, answer.text
    return answer.json["id"]


def listed(client, query=""):
    return [job["id"] for job in client.get(f"/v1/jobs{query}").json["jobs"]]


def test_a_submission_answers_with_the_job_and_where_to_poll(client):
    answer = client.post("/v1/jobs", json=TRIVIAL | {"name": "Łąka"})

    assert answer.status_code == 202
    assert answer.location == f"/v1/jobs/{answer.json['id']}"
    assert (answer.json["name"], answer.json["status"]) == ("Łąka", "queued")
    assert client.get(answer.location).json == answer.json


def test_the_stored_job_has_exactly_the_documented_fields_and_statuses(client):
    assert set(client.get(f"/v1/jobs/{submit(client)}").json) == set(JobSchema().fields)
    assert STATUSES == stored_job.STATUSES


def test_a_poll_says_when_to_ask_again_until_the_job_has_finished(client, store):
    job_id = submit(client)
    assert client.get(f"/v1/jobs/{job_id}").headers["Retry-After"] == "1"

    finish_job(store, job_id, {"permutation": ["A"]})

    answer = client.get(f"/v1/jobs/{job_id}")
    assert answer.json["status"] == "succeeded"
    assert "Retry-After" not in answer.headers


def test_a_poll_is_one_redis_command_and_reads_neither_request_nor_result(client, store, redis_server):
    job_id = submit(client, made_up_request(300, 50))
    finish_job(store, job_id, {"units": list(range(100_000))})
    client.get(f"/v1/jobs/{job_id}")  # Opens the connection.
    redis_server.client.config_resetstat()

    assert client.get(f"/v1/jobs/{job_id}").status_code == 200

    commands = redis_server.client.info("commandstats")
    commands.pop("cmdstat_hello", None)  # Once a second, a socket checks that it leads to the primary.
    assert {name: use["calls"] for name, use in commands.items() if "config" not in name} == {
        "cmdstat_hmget": 1
    }
    assert redis_server.client.info("stats")["total_net_output_bytes"] < 3000


def test_the_shortcut_for_polls_gives_what_the_view_gives(client, store):
    queued, finished = submit(client), submit(client)
    finish_job(store, finished, {})
    same_id, through_flask = {"X-Request-Id": "1"}, []

    with request_started.connected_to(lambda _: through_flask.append(request.method), client.application):
        for path in (f"/v1/jobs/{queued}", f"/v1/jobs/{finished}"):
            shortcut, view = client.get(path, headers=same_id), client.head(path, headers=same_id)
            assert dict(shortcut.headers) == dict(view.headers)
            assert shortcut.json == client.get("/v1/jobs").json["jobs"][queued in path]

    assert through_flask == ["HEAD", "GET"] * 2  # The lists, but not the polls.


def test_the_result_is_sent_as_it_was_stored(client, store):
    job_id = submit(client)
    finish_job(store, job_id, {"z": 1.50, "a": None})

    answer = client.get(f"/v1/jobs/{job_id}/result")

    assert (answer.content_type, answer.data) == ("application/json", store.result("default", job_id))


def test_without_a_result_the_conflict_says_whether_waiting_helps(client, store):
    queued, cancelled, failed = (submit(client) for _ in range(3))
    client.post(f"/v1/jobs/{cancelled}/stop")
    claim_job(store, failed).fail("out_of_memory", "Too large.")

    for route in NEEDING_A_RESULT:
        for job_id, code in (
            (queued, "job_unfinished"),
            (cancelled, "job_cancelled"),
            (failed, "job_failed"),
        ):
            answer = client.get(f"/v1/jobs/{job_id}/{route}")
            problem(answer, 409, code)
            assert ("Retry-After" in answer.headers) == (job_id == queued)


def test_the_request_has_its_seed_and_posts_again_unchanged(client):
    document = client.get(f"/v1/jobs/{submit(client)}/request").json

    assert isinstance(document["search"]["seed"], int)
    assert client.get(f"/v1/jobs/{submit(client, document)}/request").json == document


def test_stop_cancels_a_queued_job_and_leaves_a_finished_one(client, store):
    queued, finished = submit(client), submit(client)
    finish_job(store, finished, {})
    before = client.get(f"/v1/jobs/{finished}").json

    assert client.post(f"/v1/jobs/{queued}/stop").json["status"] == "cancelled"
    assert client.post(f"/v1/jobs/{finished}/stop").json == before


def test_a_deleted_job_is_unknown_on_every_route(client):
    path = f"/v1/jobs/{submit(client)}"

    answer = client.delete(path)

    assert (answer.status_code, answer.data) == (204, b"")
    for route in ("request", *NEEDING_A_RESULT):
        problem(client.get(f"{path}/{route}"), 404, "not_found")
    for answer in (client.get(path), client.delete(path), client.post(f"{path}/stop")):
        problem(answer, 404, "not_found")


def test_pages_go_from_the_newest_job_to_the_oldest(client):
    ids = [submit(client) for _ in range(5)]

    first = client.get("/v1/jobs?limit=3").json
    submit(client)
    second = client.get("/v1/jobs", query_string={"limit": 3, "cursor": first["next_cursor"]}).json

    assert [job["id"] for job in first["jobs"] + second["jobs"]] == ids[::-1]
    assert second["next_cursor"] is None


def test_the_list_filters_by_status_and_ignores_blank_parameters(client):
    queued, cancelled = submit(client), submit(client)
    client.post(f"/v1/jobs/{cancelled}/stop")

    assert listed(client, "?status=QUEUED") == [queued]
    assert listed(client, "?status=&limit=&cursor=") == [cancelled, queued]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("limit=0&status=done", {("/limit", "out_of_range"), ("/status", "unknown_value")}),
        ("limit=201", {("/limit", "out_of_range")}),
        ("limit=1&limit=2", {("/limit", "wrong_type")}),
        ("cursor=page-two", {("/cursor", "invalid_cursor")}),
        ("state=queued", {("/state", "unknown_key")}),
    ],
)
def test_a_faulty_list_query_names_the_parameter(client, query, expected):
    assert faults(client.get(f"/v1/jobs?{query}")) == expected


def test_a_retry_with_the_same_key_gives_the_same_job_however_its_json_is_laid_out(client):
    job_id = submit(client, headers=KEY)
    reordered = {"problem": dict(reversed(TRIVIAL["problem"].items()))}

    retry = client.post(
        "/v1/jobs", data=json.dumps(reordered, indent=4), mimetype="application/json", headers=KEY
    )

    assert (retry.status_code, retry.json["id"]) == (202, job_id)
    assert listed(client) == [job_id]


def test_the_same_key_with_another_body_is_a_conflict(client):
    job_id = submit(client, headers=KEY)

    problem(
        client.post("/v1/jobs", json=TRIVIAL | {"name": "other"}, headers=KEY), 409, "idempotency_conflict"
    )
    assert listed(client) == [job_id]


def test_concurrent_retries_make_one_job(client):
    with ThreadPoolExecutor(8) as pool:
        ids = set(pool.map(lambda _: submit(client.application.test_client(), headers=KEY), range(24)))

    assert list(ids) == listed(client)
    assert len(ids) == 1


@pytest.mark.parametrize("key", ["", "k" * 256])
def test_an_empty_or_overlong_key_is_refused(client, key):
    answer = client.post("/v1/jobs", json=TRIVIAL, headers={"Idempotency-Key": key})

    assert faults(answer) == {("/Idempotency-Key", "invalid_header")}


def test_the_quota_refuses_new_jobs_but_not_retries(client_with):
    client = client_with(max_unfinished_jobs=1)
    job_id = submit(client, headers=KEY)

    answer = client.post("/v1/jobs", json=TRIVIAL)

    problem(answer, 429, "too_many_jobs")
    assert int(answer.headers["Retry-After"]) > 0
    assert submit(client, headers=KEY) == job_id
    client.post(f"/v1/jobs/{job_id}/stop")
    assert submit(client) != job_id


def test_a_priority_is_kept_unless_it_is_the_usual_one(client, store):
    normal, high = (submit(client, TRIVIAL | {"priority": word}) for word in ("normal", "High"))
    assert "priority" not in client.get(f"/v1/jobs/{normal}/request").json
    assert client.get(f"/v1/jobs/{high}/request").json["priority"] == "high"

    lease = Lease(store.connection, normal, lambda: True)
    assert lease.claim(any_job=True) and lease.job_id == high
    assert client.post("/v1/jobs", json=TRIVIAL | {"priority": "urgent"}).status_code == 422
