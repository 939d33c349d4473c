"""`flowshop api` and `flowshop worker` on a Redis and in an environment that others use too."""

import re
from contextlib import closing
from pathlib import Path

from tests.support.jobs import HOUR_LONG, TRIVIAL
from tests.support.receiver import SECRET, Receiver
from tests.support.redis_server import RedisServer
from tests.support.service import START_SECONDS
from tests.support.waiting import wait_until
from workers.settings import Settings
from workers.store import JobStore

MANUAL = (Path(__file__).parents[2] / "docs/operator/redis.md").read_text()


def test_the_manuals_acl_permits_all_work_among_the_variables_of_other_programs(new_service):
    server = RedisServer(password="admin")
    rule = re.search(r"^ACL SETUSER .*", MANUAL, re.MULTILINE)[0]
    url = f"redis://flowshop:hunter2;tail@127.0.0.1:{server.port}?db=1&socket_timeout=5"
    with closing(Receiver()) as receiver:
        service = new_service(
            REDIS_URL=url, PORT="tcp://127.0.0.1:80", WEBHOOK_HOSTS=receiver.host, WEBHOOK_SECRET=SECRET
        )
        service.redis_server = server
        service.variables = {
            "CELERY_BROKER_URL": "memory://",
            "CELERY_BROKER_READ_URL": "memory://",
            "CELERY_RESULT_BACKEND": "no-such-backend://",
            "CELERY_CONFIG_MODULE": "no_such_module",
        }
        server.client.execute_command(*rule.replace("PASSWORD", "hunter2;tail").split())
        service.start_roles(workers=1, redis_server=server)
        job = service.submit(TRIVIAL | {"webhook": {"url": receiver.url}}, headers={"Idempotency-Key": "k"})
        assert service.result(job["id"])["permutation"] == ["A"]
        wait_until(lambda: service.logged("webhook delivered"), "the webhook")

    running = service.wait_searching(service.submit(HOUR_LONG)["id"])
    assert "flowshop_store_limit_bytes 2.147483648e+09" in service.get("/metrics").text
    assert service.get("/health/ready").ok and service.get("/v1/jobs").ok
    service.workers[0].terminate()
    assert service.workers[0].wait(60) == 0
    assert service.post(f"/v1/jobs/{running['id']}/stop").json()["status"] == "queued"  # It has an order.
    assert service.post(f"/v1/jobs/{service.submit(TRIVIAL)['id']}/stop").json()["status"] == "cancelled"
    assert service.delete(f"/v1/jobs/{job['id']}").status_code == 204

    assert server.client.acl_log() == []
    assert service.logged("CELERY_BROKER_URL is ignored")
    assert not re.search(r"hunter2|\btail\b|unavailable", service.log_text())


def test_a_worker_reports_a_wrong_password_and_then_starts_on_a_full_redis(new_service):
    server = RedisServer(password="first")
    service = new_service(REDIS_URL=server.url.replace("first", "hunter2"))
    service.redis_server = server
    job = JobStore(Settings(redis_url=server.url)).submit("erp", TRIVIAL)
    server.client.config_set("maxmemory", 1)

    service.launch("worker")
    refusal = "job store unavailable: Redis refuses the user or password in FLOWSHOP_REDIS_URL"
    # The first comes before the kernels are loaded, and the second from Celery's attempts to connect.
    wait_until(lambda: len(service.logged(refusal)) > 1, "two reports", seconds=START_SECONDS)
    server.client.execute_command("ACL", "SETUSER", "default", ">hunter2")

    wait_until(lambda: service.logged("job finished", job_id=job.id, status="succeeded"), "the job")
    assert "hunter2" not in service.log_text()


def test_a_worker_asks_for_no_message_until_redis_takes_writes(new_service):
    server = RedisServer()
    service = new_service(REDIS_URL=server.url)
    service.redis_server = server
    job = JobStore(Settings(redis_url=server.url)).submit("erp", TRIVIAL)
    server.client.config_set("min-replicas-to-write", 1)

    def refusals():
        return server.client.info("errorstats").get("errorstat_NOREPLICAS", {"count": 0})["count"]

    service.launch("worker")
    wait_until(lambda: refusals() >= 2, "the worker to try twice", seconds=START_SECONDS)
    assert "cmdstat_brpop" not in server.client.info("commandstats")
    server.client.config_set("min-replicas-to-write", 0)
    wait_until(lambda: service.logged("job finished", job_id=job.id, status="succeeded"), "the job")
