"""Two keys on one worker that runs one job at a time, with short turns."""

from contextlib import closing

import pytest

from tests.support.jobs import HOUR_LONG, TRIVIAL, made_up_request
from tests.support.service import Service


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    settings = {"API_KEYS": "a:a,b:b", "CONCURRENCY": 1, "LEASE_SECONDS": 2, "TURN_SECONDS": 0.1}
    with closing(Service(tmp_path_factory.mktemp("cluster"), **settings)) as service:
        yield service.start_roles(workers=1)


def test_a_long_job_gives_way_and_resumes_from_its_best_order(cluster):
    a, b = cluster.with_key("a"), cluster.with_key("b")
    long = a.wait_searching(a.submit(HOUR_LONG)["id"])
    behind = a.submit(TRIVIAL)["id"]

    assert b.solve(TRIVIAL)["permutation"] == ["A"]
    assert cluster.logged("job gave way", job_id=long["id"])
    a.wait_searching(long["id"], attempt=1)
    assert a.get(f"/v1/jobs/{behind}").json()["status"] == "queued"
    finished = a.stop_and_check(long)
    assert finished["attempts"] == 1
    assert finished["progress"]["iterations"] >= long["progress"]["iterations"]
    assert a.result(behind)["permutation"] == ["A"]


def test_a_repeatable_job_ends_with_its_own_result_however_often_another_key_asks(cluster):
    a, b = cluster.with_key("a"), cluster.with_key("b")
    repeatable = made_up_request(60, 10, max_iterations=20_000)
    undisturbed = a.solve(repeatable)

    job_id = a.submit(repeatable)["id"]
    for _ in range(20):
        b.solve(TRIVIAL)
        if a.get(f"/v1/jobs/{job_id}").json()["finished_at"]:
            break
    else:
        pytest.fail("The job was starved.")

    result = a.result(job_id)
    assert cluster.logged("job gave way", job_id=job_id)
    for each in (result, undisturbed):
        del each["search"]["elapsed_seconds"]
    assert result == undisturbed
