"""Upgrades from each real release, with its own API and workers.

Each compiles its kernels for up to a minute, so `make test` leaves this file out. CI runs it by name, with
`--dist loadgroup`: the releases then compile side by side, each in one process only.
"""

import io
import subprocess
import sys
import time
import zipfile
from typing import NamedTuple

import pytest

from schemas.examples import load_example
from tests.support.jobs import HOUR_LONG, TRIVIAL, made_up_request
from tests.support.processes import family, kill
from tests.support.released import RELEASES, unpack_release
from tests.support.service import START_SECONDS
from tests.support.waiting import wait_until
from tests.workers.record_format import with_most_fields
from workers.connection import KEY_PREFIX, QUEUE
from workers.settings import DEFAULT_OWNER, Settings
from workers.store import JobStore

ESTATE = load_example("housing_estate") | {"search": {"seed": 1}}
WITH_CREWS = {"problem": TRIVIAL["problem"] | {"stages": [{"id": "S", "crews": 2}]}}
# For each format, a request that no earlier one can hold.
FULLEST = {1: ESTATE, 2: with_most_fields()}
COMMITS = [pytest.param(commit, marks=pytest.mark.xdist_group(commit)) for commit in RELEASES]


class Release(NamedTuple):
    format: int
    variables: dict[str, str]  # Under which a service runs the released code.


@pytest.fixture(scope="module", params=COMMITS)
def released(request, pytestconfig):
    """Its folder stays, so its kernels do."""
    folder = pytestconfig.cache.mkdir(f"released-{request.param}")
    unpack_release(folder, request.param)
    variables = {"PYTHONPATH": str(folder)}
    where = [sys.executable, "-P", "-c", "import workers; print(workers.__file__)"]
    assert subprocess.check_output(where, env=variables, text=True).startswith(str(folder))
    return Release(RELEASES.index(request.param) + 1, variables)


def wait_through_compiling(service, job_id):
    """A worker of the second release is ready at once, and compiles its kernels during its first job."""
    path = f"/v1/jobs/{job_id}"
    wait_until(lambda: service.get(path).json().get("finished_at"), path, START_SECONDS, pause=0.2)
    return service.wait(job_id)


def test_a_released_data_folder_opens_whole(released, new_service):
    old = new_service(LEASE_SECONDS=2, CONCURRENCY=1)
    old.variables = released.variables
    old.serve()
    posted = FULLEST[released.format]
    finished = wait_through_compiling(old, old.submit(posted, headers={"Idempotency-Key": "k"})["id"])
    assert int(old.redis.hget(f"{KEY_PREFIX}job:{finished['id']}", "format")) == released.format
    running = old.wait_searching(old.submit(HOUR_LONG)["id"])
    small = TRIVIAL if released.format == 1 else WITH_CREWS
    queued, cancelled = (old.submit(small)["id"] for _ in range(2))
    old.post(f"/v1/jobs/{cancelled}/stop")
    path = f"/v1/jobs/{finished['id']}"
    before = {name: old.get(f"{path}/{name}") for name in ("request", "result", "schedule.csv")}
    assert old.get(f"/v1/jobs/{queued}").json()["status"] == "queued"
    kill(family(old.supervisor))

    new = new_service(LEASE_SECONDS=2).serve(old.data_dir)
    assert finished.items() <= new.get(path).json().items()
    assert new.submit(posted, headers={"Idempotency-Key": "k"})["id"] == finished["id"]
    for name in ("request", "result"):
        assert new.get(f"{path}/{name}").json() == before[name].json()
    assert new.wait(cancelled)["status"] == "cancelled"
    assert new.result(queued)["permutation"] == ["A"]
    new.wait_searching(running["id"], attempt=2)
    new.stop_and_check(running)
    listed = [job["id"] for job in new.get("/v1/jobs").json()["jobs"]]
    assert listed == [cancelled, queued, running["id"], finished["id"]]

    assert new.get(f"{path}/schedule.csv").content == before["schedule.csv"].content
    for job_id in (finished["id"], running["id"], queued):
        exports = f"/v1/jobs/{job_id}"
        unit = new.result(job_id)["permutation"][0]
        assert all(unit in new.get(f"{exports}/{name}").text for name in ("gantt.svg", "flowline.svg"))
        with zipfile.ZipFile(io.BytesIO(new.get(f"{exports}/schedule.xlsx").content)) as workbook:
            assert any(f">{unit}<".encode() in workbook.read(name) for name in workbook.namelist())


def test_a_released_worker_solves_what_the_new_api_stores_in_its_format_and_no_later_one(
    released, new_service
):
    service = new_service(LEASE_SECONDS=2).start_roles(workers=0)
    # There need not be a request of the next format yet, so this job is only stamped with it.
    later = f"{KEY_PREFIX}job:{service.submit(TRIVIAL)['id']}"
    service.redis.hset(later, "format", released.format + 1)
    job_id = service.submit(FULLEST[released.format])["id"]
    assert int(service.redis.hget(f"{KEY_PREFIX}job:{job_id}", "format")) == released.format

    service.variables = released.variables
    service.keep_workers(1)
    wait_through_compiling(service, job_id)
    unit = service.result(job_id)["permutation"][0]
    assert all(
        unit in service.get(f"/v1/jobs/{job_id}/{name}").text for name in ("schedule.csv", "gantt.svg")
    )
    assert service.redis.hmget(later, "status", "attempts") == ["queued", "0"]


@pytest.mark.parametrize("released", COMMITS[:1], indirect=True)
def test_a_released_worker_serves_what_it_knows_and_leaves_the_rest_to_a_new_one(released, new_service):
    service = new_service(LEASE_SECONDS=2).start_roles(workers=0)
    store = JobStore(Settings(redis_url=service.redis_server.url))
    # More than one sweep looks at, and all older than the job whose message is lost.
    later = [store.submit(DEFAULT_OWNER, WITH_CREWS).id for _ in range(60)]
    lost = service.submit(TRIVIAL)["id"]
    service.redis.lpop(QUEUE)

    service.variables = released.variables
    service.keep_workers(1)
    assert service.result(lost)["permutation"] == ["A"]
    assert service.solve(ESTATE)["baseline"]["penalty"]["nominal"] == 1062
    time.sleep(1)  # Five more sweeps.
    assert {(job.status, job.attempts) for job in (store.get(DEFAULT_OWNER, id) for id in later)} == {
        ("queued", 0)
    }
    assert {entry["job_id"] for entry in service.logged("job republished")} == {lost}

    service.variables = {}
    service.keep_workers(2)
    wait_until(lambda: all(store.get(DEFAULT_OWNER, id).finished for id in later), "the new worker")
    assert {store.get(DEFAULT_OWNER, id).status for id in later} == {"succeeded"}


@pytest.mark.parametrize("released", COMMITS[1:], indirect=True)
def test_released_and_new_parts_share_a_store_while_jobs_give_way(released, new_service):
    service = new_service(API_KEYS="a:a,b:b,c:c", CONCURRENCY=1, LEASE_SECONDS=5, TURN_SECONDS=0.1)
    service.variables = released.variables
    service.start_roles(workers=1)  # The API stays the released one.
    a, b, c = map(service.with_key, "abc")
    wait_through_compiling(a, a.submit(HOUR_LONG | {"search": {"time_limit": 0.1}})["id"])
    service.variables = {}
    service.keep_workers(2)

    long = [a.wait_searching(a.submit(HOUR_LONG)["id"]) for _ in range(2)]
    assert b.solve(TRIVIAL)["permutation"] == ["A"]
    assert service.logged("job gave way")

    jobs = [(key, key.submit(made_up_request(30, 5, time_limit=0.3))["id"]) for key in (a, b, c) * 8]
    for job in long:
        a.wait_searching(job["id"])
        a.stop_and_check(job)
    for key, job_id in jobs:
        assert key.result(job_id)["permutation"]
        assert len(wait_until(lambda job_id=job_id: service.logged("job finished", job_id=job_id))) == 1
    counts = service.redis.hgetall(f"{KEY_PREFIX}metrics")
    assert counts["jobs_finished:succeeded"] == counts["jobs_submitted"]
    assert "job_retries:lease_expired" not in counts
