"""Every version must open what every earlier one stored. record_format.py makes the fixtures."""

import base64
import json
from pathlib import Path

import pytest

from schemas.api.request import load_request
from service.app import create_app
from workers.attempt import attempt_job
from workers.connection import QUEUE
from workers.formats import FORMAT
from workers.housekeeping import sweep
from workers.leases import Lease


@pytest.fixture(params=range(1, FORMAT + 1))
def recorded(request, settings, redis_server):
    recorded = json.loads((Path(__file__).parent / "formats" / f"{request.param}.json").read_text())
    jobs = [stored["hash"] for key, stored in recorded["keys"].items() if key.startswith("flowshop:job:")]
    assert {job["format"] for job in jobs} == {str(request.param)}
    client = redis_server.client
    for key, stored in recorded["keys"].items():
        match stored:
            case {"base64": text}:
                client.set(key, base64.b64decode(text))
            case {"hash": fields}:
                client.hset(key, mapping=fields)
            case {"zset": scores}:
                client.zadd(key, scores)
            case {"list": items}:
                client.rpush(key, *items)
    return recorded


@pytest.fixture
def api(settings):
    return create_app(settings).test_client()


def test_a_finished_job_is_served_as_it_was(recorded, api):
    job = recorded["job"]
    path = f"/v1/jobs/{job['id']}"
    assert job.items() <= api.get(path).json.items()
    assert api.get(f"{path}/result").json["penalty"] == recorded["penalty"]
    assert [listed["id"] for listed in api.get("/v1/jobs?status=succeeded").json["jobs"]] == [job["id"]]
    assert api.post("/v1/validate", json=api.get(f"{path}/request").json).status_code == 200
    for export in ("schedule.csv", "schedule.xlsx", "gantt.svg", "flowline.svg"):
        assert api.get(f"{path}/{export}").status_code == 200
    read_back = api.post("/v1/imports", data=api.get(f"{path}/request.xlsx").data).json
    stored = api.get(f"{path}/request").json
    stored.pop("priority", None)  # The workbook leaves it out.
    assert load_request(read_back).document == load_request(stored).document

    retried = api.post("/v1/jobs", json=recorded["posted"], headers={"Idempotency-Key": "recorded"})
    assert retried.json["id"] == job["id"]


def test_unfinished_jobs_are_finished(recorded, api, store, settings, redis_server):
    api.post(f"/v1/jobs/{recorded['running']}/stop")
    sweep(store.connection)
    redis_server.client.zadd("flowshop:leases", {recorded["running"]: 0})
    sweep(store.connection)
    while message := redis_server.client.rpop(QUEUE):
        attempt_job(Lease(store.connection, json.loads(message)["headers"]["id"], lambda: False), settings)

    for name in ("running", "queued"):
        assert api.get(f"/v1/jobs/{recorded[name]}").json["status"] == "succeeded"
