"""`flowshop serve` as an operator meets it."""

import json
import os
import re
import signal
import socket
import stat
import subprocess
from contextlib import closing

import psutil
import pytest
from standardwebhooks import Webhook

from tests.support.jobs import HOUR_LONG, TRIVIAL
from tests.support.processes import alive, family, kill, send
from tests.support.receiver import SECRET, Receiver
from tests.support.service import FLOWSHOP, Service, environment
from tests.support.waiting import wait_until

KEY = "made-up-key-for-tests"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    settings = {"API_KEYS": f"erp:{KEY}", "WEBHOOK_HOSTS": "127.0.0.1", "WEBHOOK_SECRET": SECRET}
    retries = ",".join(["0.5"] * 200)
    folder = tmp_path_factory.mktemp("serve")
    with closing(Service(folder, LEASE_SECONDS=2, WEBHOOK_RETRY_SECONDS=retries, **settings)) as service:
        service.http.headers["Authorization"] = f"Bearer {KEY}"
        yield service.serve()


def refusal(*arguments, **settings):
    ended = subprocess.run(
        [*FLOWSHOP, *map(str, arguments)], env=environment(**settings), capture_output=True, timeout=60
    )
    assert ended.returncode == 1
    assert b"Traceback" not in ended.stderr
    return ended.stderr.decode()


def part(service, word):
    return next(child for child in service.supervisor.children() if word in " ".join(child.cmdline()[:5]))


def test_the_printed_command_solves_the_housing_estate(served):
    command = re.search(r"curl .*\|.*", served.supervisor.output.read_text())[0]
    job = json.loads(subprocess.check_output(command, shell=True, env=os.environ | {"KEY": KEY}))
    assert served.result(job["id"])["baseline"]["penalty"]["nominal"] == 1062


def test_only_its_owner_reaches_the_embedded_store_which_writes_through(served):
    store = served.data_dir / "store"
    assert [stat.S_IMODE(path.stat().st_mode) for path in (store, store / "valkey.sock")] == [0o700, 0o600]
    assert part(served, "valkey").net_connections("inet") == []
    assert served.redis.config_get("appendonly", "appendfsync") == {
        "appendonly": "yes",
        "appendfsync": "always",
    }


def test_a_second_serve_on_the_same_folder_or_port_is_refused(served, tmp_path):
    port = served.url.rpartition(":")[2]
    same_folder = refusal("serve", "--port", 0, "--data-dir", served.data_dir)
    same_port = refusal("serve", "--port", port, "--data-dir", tmp_path)

    assert f"(process {served.supervisor.pid}) uses the data folder {served.data_dir}" in same_folder
    assert f"Port {port} on 127.0.0.1 is in use" in same_port
    assert served.solve(TRIVIAL)["permutation"] == ["A"]


def test_unsafe_or_faulty_settings_are_refused_with_the_remedy(tmp_path):
    assert "FLOWSHOP_API_KEYS" in refusal("serve", "--host", "0.0.0.0", "--port", 0, "--data-dir", tmp_path)
    assert "Set FLOWSHOP_REDIS_URL" in refusal("worker")
    assert "FLOWSHOP_CONCURRENCY must be a whole number" in refusal("api", CONCURRENCY="many")


def test_a_damaged_store_is_reported_and_left_as_it_is(tmp_path):
    manifest = tmp_path / "store" / "appendonlydir" / "appendonly.aof.manifest"
    manifest.parent.mkdir(parents=True)
    manifest.write_text("damaged\n")
    assert "The store does not start. The cause is in" in refusal(
        "serve", "--port", 0, "--data-dir", tmp_path
    )
    assert manifest.read_text() == "damaged\n"


def test_a_first_start_takes_jobs_while_it_compiles_and_can_be_interrupted(new_service, tmp_path):
    service = new_service(CACHE_DIR=tmp_path / "cache").serve()
    serve, job = service.supervisor, service.submit(HOUR_LONG)
    assert "Compiling" in serve.output.read_text()
    service.wait(job["id"], until=lambda job: job["status"] == "running")
    assert not list(tmp_path.glob("cache/*/complete"))
    processes = family(serve)
    serve.send_signal(signal.SIGINT)
    assert serve.wait(60) == 0
    assert not any(map(alive, processes))
    assert service.logged("job handed back", job_id=job["id"])


def test_every_part_that_dies_is_restarted(served):
    job = served.wait_searching(served.submit(HOUR_LONG)["id"])
    earlier = family(served.supervisor)[1:]
    kill([part(served, word) for word in ("valkey", "running.api", "worker")])
    wait_until(lambda: not any(map(alive, earlier)), "the dead parts' children to end")

    served.wait_searching(job["id"], attempt=2)
    served.stop_and_check(job)


def test_after_a_kill_of_the_whole_service_jobs_and_webhooks_go_on(served):
    with closing(Receiver()) as receiver:
        receiver.status = 503
        announced = served.submit(TRIVIAL | {"webhook": {"url": receiver.url}})["id"]
        job = served.wait_searching(served.submit(HOUR_LONG)["id"])
        wait_until(lambda: served.logged("webhook failed", job_id=announced), "a first delivery")
        kill(family(served.supervisor))
        receiver.status = 200
        served.serve()

        served.wait_searching(job["id"], attempt=2)
        served.stop_and_check(job)
        delivery, *_ = wait_until(lambda: [d for d in receiver.deliveries if d.status == 200], "a retry")
    assert Webhook(SECRET).verify(delivery.body, delivery.headers)["data"]["id"] == announced


def test_orphans_of_a_killed_supervisor_are_not_in_the_way(served):
    done = served.submit(TRIVIAL)["id"]
    served.wait(done)
    orphans = family(served.supervisor)[1:]
    port = served.url.rpartition(":")[2]
    try:
        send(orphans, signal.SIGSTOP)  # Else they would follow their supervisor by themselves.
        kill([served.supervisor])
        served.serve(port=port)
        assert not any(map(alive, orphans))
    finally:
        kill(orphans)
    assert served.result(done)["permutation"] == served.solve(TRIVIAL)["permutation"]


def test_ctrl_c_leaves_no_process_and_a_copy_of_the_folder_carries_on(served, new_service, tmp_path):
    job = served.wait_searching(served.submit(HOUR_LONG, headers={"X-Request-ID": "trace-7"})["id"])
    processes = family(served.supervisor)
    served.supervisor.send_signal(signal.SIGINT)
    assert served.supervisor.wait(60) == 0
    assert not any(map(alive, processes))

    entries = [json.loads(line) for line in served.log_text().splitlines()]
    traced = {entry["message"] for entry in entries if entry.get("request_id") == "trace-7"}
    assert traced >= {"job accepted", "job started", "job handed back"}
    assert KEY not in served.log_text() + served.supervisor.output.read_text()

    far_too_long_for_a_socket = tmp_path / ("kopia zapasowa ż?#" * 8)
    subprocess.run(["cp", "-a", served.data_dir, far_too_long_for_a_socket], check=True)
    restored = new_service(**served.settings).serve(far_too_long_for_a_socket)
    restored.http.headers.update(served.http.headers)
    restored.wait_searching(job["id"], attempt=1)
    assert restored.stop_and_check(job)["attempts"] == 1
    shortcut = (restored.data_dir / "run" / "shortcut").read_text()
    restored.supervisor.terminate()
    assert restored.supervisor.wait(60) == 0
    assert not os.path.exists(os.path.dirname(shortcut))


@pytest.mark.skipif(not psutil.LINUX, reason="only Linux tells a process that its parent died")
def test_serve_uses_a_given_redis_and_its_parts_follow_a_killed_supervisor(settings, new_service):
    service = new_service(REDIS_URL=settings.redis_url).serve()
    assert service.solve(TRIVIAL)["permutation"] == ["A"]
    assert not service.data_dir.exists()

    service.http.close()
    processes = family(service.supervisor)
    try:
        kill([service.supervisor])
        wait_until(lambda: not any(map(alive, processes)), "the parts to end")
    finally:
        kill(processes)
    socket.create_server(("127.0.0.1", int(service.url.rpartition(":")[2]))).close()
