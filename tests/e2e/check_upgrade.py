"""Upgrades from the real release of stored format 1, with its own API and workers.

That code compiles its kernels for a minute or two, so `make test` leaves this file out. CI runs it by name.
"""

import io
import subprocess
import sys
import time
import zipfile

import pytest

from schemas.examples import load_example
from tests.support.jobs import HOUR_LONG, TRIVIAL
from tests.support.processes import family, kill
from tests.support.released import unpack_release
from tests.support.waiting import wait_until
from workers.connection import QUEUE
from workers.settings import DEFAULT_OWNER, Settings
from workers.store import JobStore

ESTATE = load_example("housing_estate") | {"search": {"seed": 1}}
WITH_CREWS = {"problem": TRIVIAL["problem"] | {"stages": [{"id": "S", "crews": 2}]}}


@pytest.fixture(scope="module")
def released(pytestconfig):
    """The variables under which a service runs the released code. Its folder stays, so its kernels do."""
    folder = pytestconfig.cache.mkdir("released")
    unpack_release(folder)
    variables = {"PYTHONPATH": str(folder)}
    where = [sys.executable, "-P", "-c", "import workers; print(workers.__file__)"]
    assert subprocess.check_output(where, env=variables, text=True).startswith(str(folder))
    return variables


def test_a_released_data_folder_opens_whole(released, new_service):
    old = new_service(LEASE_SECONDS=2, CONCURRENCY=1)
    old.variables = released
    old.serve()
    finished = old.wait(old.submit(ESTATE, headers={"Idempotency-Key": "k"})["id"])
    running = old.wait_searching(old.submit(HOUR_LONG)["id"])
    queued, cancelled = (old.submit(TRIVIAL)["id"] for _ in range(2))
    old.post(f"/v1/jobs/{cancelled}/stop")
    path = f"/v1/jobs/{finished['id']}"
    before = {name: old.get(f"{path}/{name}") for name in ("request", "result", "schedule.csv")}
    assert old.get(f"/v1/jobs/{queued}").json()["status"] == "queued"
    kill(family(old.supervisor))

    new = new_service(LEASE_SECONDS=2).serve(old.data_dir)
    assert finished.items() <= new.get(path).json().items()
    assert new.submit(ESTATE, headers={"Idempotency-Key": "k"})["id"] == finished["id"]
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


def test_a_released_worker_serves_what_it_knows_and_leaves_the_rest_to_a_new_one(released, new_service):
    service = new_service(LEASE_SECONDS=2).start_roles(workers=0)
    store = JobStore(Settings(redis_url=service.redis_server.url))
    # More than one sweep looks at, and all older than the job whose message is lost.
    later = [store.submit(DEFAULT_OWNER, WITH_CREWS).id for _ in range(60)]
    lost = service.submit(TRIVIAL)["id"]
    service.redis.lpop(QUEUE)

    service.variables = released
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
