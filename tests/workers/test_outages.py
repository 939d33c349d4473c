import os
import re
import shutil
from contextlib import closing, suppress
from pathlib import Path

import pytest
import yaml

from service.app import create_app
from tests.support.jobs import TRIVIAL, finish_job
from tests.support.redis_server import RedisServer, free_port
from tests.support.waiting import wait_until
from workers.errors import StoreUnavailable
from workers.housekeeping import find_store_risks, sweep
from workers.metrics import render_metrics
from workers.settings import Settings
from workers.store import JobStore


@pytest.fixture
def server():
    with closing(RedisServer()) as own:
        yield own


@pytest.fixture
def store(server):
    return JobStore(Settings(redis_url=server.url))


def jobs_once_back(store):
    def listed():
        with suppress(StoreUnavailable):
            return store.list("erp")

    return wait_until(listed, "the store to answer").jobs


def test_a_killed_redis_refuses_jobs_and_keeps_those_it_accepted(server, store):
    accepted = store.submit("erp", TRIVIAL)
    server.kill()
    with pytest.raises(StoreUnavailable):
        store.submit("erp", TRIVIAL)
    assert render_metrics(store).endswith(b"flowshop_store_up 0.0\n")
    server.start()
    assert jobs_once_back(store) == [accepted]


def test_the_first_poll_after_a_restart_is_answered(server, store):
    accepted = store.get("erp", store.submit("erp", TRIVIAL).id)
    server.kill()
    server.start()
    assert store.get("erp", accepted.id) == accepted


@pytest.mark.parametrize("option", ["", "?socket_timeout=1"])
def test_a_submission_that_timed_out_is_not_stored_when_redis_thaws(server, option, monkeypatch):
    store = JobStore(Settings(redis_url=server.url + option))
    accepted = store.submit("erp", TRIVIAL)
    run_script = store.connection.script

    def freeze_just_before(*arguments):
        with server.frozen():
            return run_script(*arguments)

    with monkeypatch.context() as patch, pytest.raises(StoreUnavailable):
        patch.setattr(store.connection, "script", freeze_just_before)
        store.submit("erp", TRIVIAL)

    wait_until(lambda: server.client.info("commandstats")["cmdstat_time"]["calls"] >= 4, "the late script")
    assert jobs_once_back(store) == [accepted]


@pytest.mark.parametrize("share_in_use", [0.95, 2.0])
def test_a_full_redis_refuses_new_jobs_but_finishes_and_deletes_old_ones(server, store, share_in_use):
    large = store.submit("erp", {"name": os.urandom(4_000_000).hex()})
    accepted = store.submit("erp", TRIVIAL)
    store.connection.redis.close()  # Frees the server's buffers, so that its use of memory is steady.
    wait_until(lambda: server.client.info("clients")["connected_clients"] == 1)
    server.client.config_set("maxmemory", int(server.client.info("memory")["used_memory"] / share_in_use))
    keys = set(server.client.keys())

    with pytest.raises(StoreUnavailable, match="full"):
        store.submit("erp", TRIVIAL, idempotency_key="k")
    assert set(server.client.keys()) == keys
    finish_job(store, accepted.id, {})
    store.delete("erp", large.id)
    assert [job.status for job in store.list("erp").jobs] == ["succeeded"]


def test_a_primary_that_lacks_its_replica_is_still_read_and_says_why_it_refuses_jobs(server, store, caplog):
    web = create_app(Settings(redis_url=server.url)).test_client()
    accepted = web.post("/v1/jobs", json=TRIVIAL).json
    sweep(store.connection)  # As a worker reports.
    server.client.config_set("min-replicas-to-write", 1)

    assert web.get("/v1/jobs").json["jobs"] == [accepted]
    assert web.get("/health/ready").status_code == 200
    assert "\nflowshop_jobs_queued 1.0\n" in web.get("/metrics").text
    refusal = web.post("/v1/jobs", json=TRIVIAL)
    assert refusal.status_code == 503 and "too few replicas" in refusal.json["detail"]
    assert "min-replicas-to-write" in caplog.text

    server.client.config_set("min-replicas-to-write", 0)
    server.client.delete("flowshop:workers")  # As after a lease without a report.
    server.client.config_set("min-replicas-to-write", 1)
    assert "too few replicas" in web.get("/health/ready").json["detail"]


def test_a_reserve_above_the_free_space_of_a_redis_of_ones_own_refuses_new_jobs(server, store):
    accepted = store.submit("erp", TRIVIAL)
    reserve = shutil.disk_usage(server.folder).total // 2**20
    short = JobStore(Settings(redis_url=server.url, redis_dir=server.folder, disk_reserve_megabytes=reserve))

    with pytest.raises(StoreUnavailable, match="disk is nearly full"):
        short.submit("erp", TRIVIAL)
    finish_job(short, accepted.id, {})
    short.delete("erp", accepted.id)
    assert short.list("erp").jobs == []


def test_a_redis_that_cannot_save_is_still_read_and_says_why_it_refuses_jobs(server, store):
    accepted = store.submit("erp", TRIVIAL)
    (server.folder / "dump.rdb").mkdir()  # In the way of the snapshot.
    server.client.config_set("save", "3600 1")
    server.client.bgsave()
    wait_until(lambda: server.client.info("persistence")["rdb_last_bgsave_status"] == "err")

    with pytest.raises(StoreUnavailable, match="cannot write to its disk"):
        store.submit("erp", TRIVIAL)
    assert store.list("erp").jobs == [accepted]


def test_a_redis_that_could_lose_jobs_is_pointed_out(server, store):
    assert find_store_risks(store.connection) == []
    server.client.config_set("appendonly", "no", "maxmemory", "1gb", "maxmemory-policy", "allkeys-lru")
    forgets, drops = find_store_risks(store.connection)
    assert "appendonly" in forgets and "noeviction" in drops
    server.client.config_set("appendonly", "yes", "maxmemory", 0)
    (unbounded,) = find_store_risks(store.connection)
    assert unbounded.endswith("set maxmemory")


def test_a_cluster_is_pointed_out():
    clustered = {"cluster-enabled": "yes", "cluster-port": free_port(), "bind": "127.0.0.1"}
    with closing(RedisServer(system=False, options=clustered)) as node:
        store = JobStore(Settings(redis_url=node.url))
        assert "runs as a cluster" in find_store_risks(store.connection)[0]


def test_a_withheld_info_is_pointed_out_and_is_no_outage(server, store, caplog):
    server.client.execute_command("ACL", "SETUSER", "default", "-info")
    (risk,) = find_store_risks(store.connection)
    assert "+info" in risk
    assert store.submit("erp", TRIVIAL).status == "queued"
    assert "unavailable" not in caplog.text


def test_compose_bounds_the_memory_of_its_redis():
    compose = yaml.safe_load((Path(__file__).parents[2] / "compose.yaml").read_text())
    _, *words = compose["services"]["redis"]["command"]
    defaults = [re.sub(r"\$\{\w+:[-?](.*)}", r"\1", word) for word in words]
    options = dict(zip((name.removeprefix("--") for name in defaults[::2]), defaults[1::2], strict=True))
    del options["requirepass"]
    with closing(RedisServer(options={"maxmemory": 0} | options)) as server:
        assert find_store_risks(JobStore(Settings(redis_url=server.url)).connection) == []
