"""A failover in mid-job, with `flowshop api` and `flowshop worker`, neither of which is restarted."""

from concurrent.futures import ThreadPoolExecutor

import requests

from tests.support.failover import Sentinels, SwitchedAddress
from tests.support.jobs import HOUR_LONG, TRIVIAL
from tests.support.processes import family
from tests.support.waiting import wait_until


def searching_job(service):
    """Polled by many threads, so that each has a socket of its own to the primary."""
    job = service.wait_searching(service.submit(HOUR_LONG)["id"])
    assert polled_by_all(service, job["id"]) == {"running"}
    service.redis_server.await_replica()
    return job


def polled_by_all(service, job_id):
    def poll(_):
        return requests.get(f"{service.url}/v1/jobs/{job_id}", timeout=60).json()["status"]

    with ThreadPoolExecutor(16) as pool:
        return set(pool.map(poll, range(64)))


def parts(service):
    return {process.pid for part in (service.api, *service.workers) for process in family(part)}


def check_that_work_goes_on(service, job):
    def post():
        answer = service.post("/v1/jobs", json=TRIVIAL)
        return answer.status_code == 202 and answer.json()["id"]

    later = wait_until(post, "a job to be accepted", pause=0.1)
    assert service.result(later)["permutation"] == ["A"]
    assert service.stop_and_check(job)["attempts"] == 1
    assert service.redis.hget(f"flowshop:job:{later}", "status") == "succeeded"
    assert polled_by_all(service, later) == {"succeeded"}
    assert service.get("/health/ready").status_code == 200


def test_behind_a_switched_address(new_service):
    pair = SwitchedAddress()
    service = new_service().start_roles(workers=1, redis_server=pair)
    job = searching_job(service)
    before = parts(service)

    pair.demote()
    assert service.post("/v1/jobs", json=TRIVIAL).status_code == 503
    wait_until(lambda: service.logged("job store unavailable: FLOWSHOP_REDIS_URL leads to a replica"))
    pair.switch()
    pair.replica.client.replicaof("127.0.0.1", pair.replica.port)  # Cut off, so that its answers are stale.

    check_that_work_goes_on(service, job)
    assert parts(service) >= before


def test_with_sentinel_when_the_primary_falls_silent(new_service):
    pair = Sentinels()
    service = new_service().start_roles(workers=1, redis_server=pair)
    job = searching_job(service)
    before = parts(service)

    # Worse than a kill, which closes the sockets: this is how a machine that has lost power looks.
    with pair.primary.frozen():
        pair.lose_patience()
        pair.await_promotion()
        check_that_work_goes_on(service, job)
    assert parts(service) >= before
