"""Faults in mid-job, on a Redis, `flowshop api` and two `flowshop worker` processes with short leases."""

import base64
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from signal import SIGCONT, SIGSTOP

import pytest
import requests

from tests.support.jobs import HOUR_LONG, TRIVIAL
from tests.support.processes import alive, family, kill, send
from tests.support.service import Service
from tests.support.waiting import wait_until
from workers.connection import QUEUE, QUEUES


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with closing(Service(tmp_path_factory.mktemp("cluster"), LEASE_SECONDS=2)) as service:
        yield service.start_roles(workers=2)


@pytest.fixture(autouse=True)
def each_accepted_job_ends_exactly_once(cluster):
    yield
    counts = {name: int(count) for name, count in cluster.redis.hgetall("flowshop:metrics").items()}
    ended = sum(count for name, count in counts.items() if name.startswith("jobs_finished:"))
    assert ended == counts["jobs_submitted"]


def searching_job(cluster, workers):
    cluster.keep_workers(workers)
    return cluster.wait_searching(cluster.submit(HOUR_LONG)["id"])


def worker_of(cluster, job):
    parent = cluster.solver_of(job["id"]).ppid()
    return next(worker for worker in cluster.workers if worker.pid == parent)


def test_a_killed_pool_child_costs_one_attempt(cluster):
    job = searching_job(cluster, workers=2)
    kill([cluster.solver_of(job["id"])])
    cluster.wait_searching(job["id"], attempt=2)
    assert cluster.stop_and_check(job)["attempts"] == 2
    wait_until(lambda: cluster.logged("Process", level="error"), "the pool's report, in JSON")


def test_a_job_that_kills_its_worker_every_time_fails_after_three_attempts(cluster):
    job_id = cluster.submit(HOUR_LONG)["id"]
    for attempt in (1, 2, 3):
        cluster.wait_searching(job_id, attempt)
        kill([cluster.solver_of(job_id)])

    job = cluster.wait(job_id)
    assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 3, "worker_lost")
    assert cluster.solve(TRIVIAL)["permutation"] == ["A"]


def test_a_paused_worker_that_wakes_without_its_lease_changes_nothing(cluster):
    job = searching_job(cluster, workers=2)
    paused = family(worker_of(cluster, job))
    send(paused, SIGSTOP)
    try:
        cluster.wait_searching(job["id"], attempt=2)
        finished = cluster.stop_and_check(job)
        result = cluster.result(job["id"])
    finally:
        send(paused, SIGCONT)

    wait_until(lambda: cluster.logged("attempt abandoned", job_id=job["id"]), "the woken worker to give up")
    assert (cluster.wait(job["id"]), cluster.result(job["id"])) == (finished, result)


def test_a_killed_redis_gives_503_and_costs_no_attempt(cluster):
    job = searching_job(cluster, workers=2)
    cluster.redis_server.kill()
    try:
        refused = cluster.post("/v1/jobs", json=TRIVIAL)
        ready = cluster.get("/health/ready")
    finally:
        cluster.redis_server.start()

    assert (refused.status_code, ready.status_code) == (503, 503)
    assert "Retry-After" in refused.headers
    assert cluster.stop_and_check(job)["attempts"] == 1
    assert cluster.solve(TRIVIAL)["permutation"] == ["A"]
    assert all(map(alive, cluster.workers))


def test_a_redis_frozen_for_longer_than_a_lease_gives_503_and_costs_no_attempt(cluster):
    def submit(_):
        return requests.post(f"{cluster.url}/v1/jobs", json=TRIVIAL, timeout=60).status_code

    job = searching_job(cluster, workers=2)
    with cluster.redis_server.frozen(), ThreadPoolExecutor(40) as pool:
        assert set(pool.map(submit, range(40))) == {503}

    assert cluster.stop_and_check(job)["attempts"] == 1
    assert cluster.get("/v1/jobs").json()["jobs"][0]["id"] == job["id"]


def test_deleting_a_running_job_frees_its_worker(cluster):
    job = searching_job(cluster, workers=2)
    assert cluster.delete(f"/v1/jobs/{job['id']}").status_code == 204
    wait_until(lambda: cluster.logged("attempt abandoned", job_id=job["id"]), "the worker to give up")
    assert cluster.redis.keys(f"*{job['id']}*") == []


def test_sigterm_hands_the_job_to_another_worker_without_using_an_attempt(cluster):
    job = searching_job(cluster, workers=2)
    worker = worker_of(cluster, job)
    processes = family(worker)
    worker.terminate()

    assert worker.wait(60) == 0
    assert not any(map(alive, processes))
    wait_until(lambda: len(cluster.logged("job started", job_id=job["id"])) == 2, "the other worker")
    assert cluster.stop_and_check(job)["attempts"] == 1


def test_a_killed_workers_job_goes_to_another(cluster):
    job = searching_job(cluster, workers=2)
    kill(family(worker_of(cluster, job)))
    cluster.wait_searching(job["id"], attempt=2)
    assert cluster.stop_and_check(job)["attempts"] == 2


def test_stop_and_delete_while_no_worker_is_up(cluster):
    running = searching_job(cluster, workers=1)
    kill([process for worker in cluster.workers for process in family(worker)])
    stopped, deleted = (cluster.submit(TRIVIAL)["id"] for _ in range(2))

    assert cluster.post(f"/v1/jobs/{running['id']}/stop").json()["status"] == "running"
    assert cluster.post(f"/v1/jobs/{stopped}/stop").json()["status"] == "cancelled"
    assert cluster.delete(f"/v1/jobs/{deleted}").status_code == 204
    wait_until(lambda: cluster.get("/health/ready").status_code == 503, "readiness to lapse")

    cluster.keep_workers(1)
    cluster.stop_and_check(running)
    assert (cluster.wait(stopped)["status"], cluster.wait(stopped)["attempts"]) == ("cancelled", 0)
    assert cluster.get(f"/v1/jobs/{deleted}").status_code == 404
    assert cluster.get("/health/ready").status_code == 200


def test_duplicate_lost_and_pickled_messages(cluster):
    kill([process for worker in cluster.workers for process in family(worker)])
    duplicated, lost = (cluster.submit(TRIVIAL)["id"] for _ in range(2))
    cluster.redis.lpush(QUEUES[-1], cluster.redis.lindex(QUEUE, -1))
    pickled = json.loads(cluster.redis.lpop(QUEUE))
    cluster.redis.lpush(QUEUE, *cluster.redis.lrange(QUEUE, 0, 0) * 3)
    pickled["body"] = base64.b64encode(pickle.dumps([[lost], {}, {}])).decode()
    pickled["properties"]["body_encoding"] = "base64"
    pickled |= {"content-type": "application/x-python-serialize", "content-encoding": "binary"}
    cluster.redis.lpush(QUEUE, json.dumps(pickled))

    cluster.keep_workers(1)
    for job_id in (duplicated, lost):
        assert cluster.result(job_id)["permutation"] == ["A"]
        assert len(cluster.logged("job started", job_id=job_id)) == 1
    wait_until(lambda: cluster.logged("job republished", job_id=lost), "the sweep's report")
    wait_until(lambda: not cluster.redis.exists(*QUEUES), "every queue to be read")
    wait_until(lambda: "Refusing to deserialize untrusted content" in cluster.log_text(), "the refusal")
