"""`flowshop serve` on a disk that fills up. No test fills a real one."""

import os
import resource
import subprocess
from contextlib import suppress

from tests.support.jobs import TRIVIAL
from tests.support.processes import family, kill
from tests.support.service import FLOWSHOP, environment
from tests.support.waiting import wait_until

MEGABYTE = 2**20
# Python runs this in each of the service's processes.
SMALL_DISK = """
import pathlib, shutil, types
note = pathlib.Path(__file__).with_name("free")
shutil.disk_usage = lambda path: types.SimpleNamespace(free=int(note.read_text()))
"""


class SmallDisk:
    """Makes a service see as much free space as the test says."""

    def __init__(self, service):
        self._folder = service.folder / "disk"
        self._folder.mkdir()
        (self._folder / "sitecustomize.py").write_text(SMALL_DISK)
        paths = [str(self._folder), *filter(None, [os.environ.get("PYTHONPATH")])]
        service.variables["PYTHONPATH"] = os.pathsep.join(paths)
        self.leave(megabytes=1000)

    def leave(self, megabytes):
        (self._folder / "next").write_text(str(megabytes * MEGABYTE))
        (self._folder / "next").replace(self._folder / "free")


def refusal(answer):
    assert (answer.status_code, answer.json()["code"]) == (503, "store_unavailable"), answer.text
    return answer.json()["detail"]


def can_be_read(service, job_id):
    listed = [job["id"] for job in service.get("/v1/jobs").json()["jobs"]]
    return job_id in listed and service.get(f"/v1/jobs/{job_id}/result").ok


def test_a_disk_that_fills_up_refuses_jobs_then_changes_and_never_reads(new_service):
    service = new_service()
    disk = SmallDisk(service)
    service.serve()
    once = {"Idempotency-Key": "k"}
    kept = service.wait(service.submit(TRIVIAL, headers=once)["id"])["id"]
    unwanted = service.wait(service.submit(TRIVIAL)["id"])["id"]
    spare = service.data_dir / "run" / "spare"

    disk.leave(megabytes=100)
    assert "disk is nearly full" in refusal(service.post("/v1/jobs", json=TRIVIAL))
    assert service.submit(TRIVIAL, headers=once)["id"] == kept
    assert service.delete(f"/v1/jobs/{unwanted}").status_code == 204
    assert can_be_read(service, kept) and service.get("/health/ready").ok
    assert (
        "FLOWSHOP_DISK_RESERVE_MEGABYTES" in wait_until(lambda: service.logged("the disk of"))[0]["message"]
    )
    assert spare.stat().st_size == 16 * MEGABYTE

    disk.leave(megabytes=0)
    wait_until(lambda: "disk is full" in refusal(service.post("/v1/jobs", json=TRIVIAL)), "writes to stop")
    assert "disk is full" in refusal(service.delete(f"/v1/jobs/{kept}"))
    assert can_be_read(service, kept) and not spare.exists()

    kill(family(service.supervisor))
    leftover = service.data_dir / "store" / "temp-rewriteaof-1.aof"
    leftover.write_text("Half of a copy.")
    port = service.url.rpartition(":")[2]
    service.launch("serve", "--port", port, "--data-dir", str(service.data_dir))
    wait_until(lambda: len(service.logged("the disk of", level="error")) == 2, "the second start to say so")
    wait_until(lambda: answers(service, kept), "the API")
    assert can_be_read(service, kept) and not leftover.exists()

    disk.leave(megabytes=1000)
    wait_until(lambda: service.delete(f"/v1/jobs/{kept}").ok, "writes to be taken again")
    assert service.solve(TRIVIAL)["permutation"] == ["A"]
    assert spare.exists() and "Traceback" not in service.log_text()


def answers(service, job_id):
    with suppress(OSError):
        return service.get(f"/v1/jobs/{job_id}").ok


def test_deleting_jobs_gives_the_disk_its_room_back(new_service):
    service = new_service()
    disk = SmallDisk(service)
    service.serve()
    # Stands for the results of many jobs.
    service.redis.set("flowshop:result:large", os.urandom(30 * MEGABYTE))

    def stored_megabytes():
        return service.redis.info("persistence")["aof_current_size"] / MEGABYTE

    def rewrites_by_itself():
        return service.redis.config_get("auto-aof-rewrite-percentage") != {"auto-aof-rewrite-percentage": "0"}

    disk.leave(megabytes=256 + 20)
    assert "disk is nearly full" in refusal(service.post("/v1/jobs", json=TRIVIAL))
    wait_until(rewrites_by_itself, "rewrites to be on while a copy fits")
    disk.leave(megabytes=20)
    wait_until(lambda: not rewrites_by_itself(), "rewrites to be off while no copy fits")
    assert stored_megabytes() > 30
    service.redis.delete("flowshop:result:large")
    wait_until(lambda: stored_megabytes() < 1, "the file to shrink")


def test_a_folder_that_takes_no_byte_stops_the_start_with_the_cause(tmp_path):
    ended = subprocess.run(
        [*FLOWSHOP, "serve", "--port", "0", "--data-dir", tmp_path],
        env=environment(CACHE_DIR=tmp_path / "cache"),
        capture_output=True,
        text=True,
        timeout=60,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)),
    )
    assert ended.returncode == 1 and "Traceback" not in ended.stderr
    assert f"Cannot write to the data folder {tmp_path}: File too large" in ended.stderr
