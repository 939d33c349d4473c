"""Many or slow exports, imports and fits leave the web process free.

Work is made slow by stopping the child process, so that no test depends on the machine's speed.
"""

import os
import socket
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from functools import partial
from itertools import islice
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from schemas.limits import Limits
from service import file_queues
from service.reading import SMALL_BYTES
from tests.support.answers import faults, problem
from tests.support.jobs import TRIVIAL
from tests.support.processes import alive
from tests.support.service import Service
from tests.support.waiting import wait_until

TABLE = b"Unit,Walls\nA,3\n"
PLACES = file_queues.file_queue(large=False).places


def is_child(process):
    return alive(process) and "service.subprocesses" in process.cmdline()


def children_of(process):
    return list(filter(is_child, process.children(recursive=True)))


def stopped_child(service):
    """The child for small files, which answers nothing until it is resumed."""
    assert service.post("/v1/imports", data=TABLE).ok
    [child] = children_of(service.api)
    child.suspend()
    return child


def send_import(service, request_id):
    address = urlsplit(service.url)
    connection = socket.create_connection((address.hostname, address.port), timeout=60)
    head = f"POST /v1/imports HTTP/1.1\r\nHost: localhost\r\nX-Request-Id: {request_id}\r\n"
    connection.sendall(f"{head}Content-Length: {len(TABLE)}\r\n\r\n".encode() + TABLE)
    return connection


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with closing(Service(tmp_path_factory.mktemp("api"), API_PROCESSES=1, API_THREADS=1)) as service:
        yield service.start_roles(workers=0)


def test_a_full_queue_turns_requests_away_and_leaves_threads_for_the_rest(api):
    child = stopped_child(api)
    with ThreadPoolExecutor(30) as clients:
        sent = [clients.submit(requests.post, f"{api.url}/v1/imports", TABLE, timeout=60) for _ in range(30)]
        refused = [each.result() for each in islice(as_completed(sent), 30 - PLACES)]
        live = api.get("/health/live")
        waiting = [each for each in sent if not each.done()]
        child.resume()

    assert all(problem(answer, 503, "busy") and answer.headers["Retry-After"] == "2" for answer in refused)
    assert live.ok
    assert [each.result().status_code for each in waiting] == [200] * PLACES


def test_work_for_a_client_that_has_gone_is_dropped(api):
    child = stopped_child(api)
    with send_import(api, "first"):
        # A large file has a queue of its own, and by its answer the first request has its turn.
        assert api.post("/v1/imports", data=TABLE + b"\n" * SMALL_BYTES).ok
        send_import(api, "second").close()
        wait_until(lambda: api.logged("request", request_id="second", status=400), "the wait to end")
        assert alive(child)

    wait_until(lambda: api.logged("request", request_id="first", status=400), "the work to end")
    assert children_of(api.api) == []
    assert api.post("/v1/imports", data=TABLE).ok


def test_a_child_that_died_while_idle_is_replaced(api):
    child = stopped_child(api)
    child.kill()
    wait_until(lambda: not alive(child) and child.num_threads() == 1, "all its threads to end")

    assert api.post("/v1/imports", data=TABLE).ok


def test_a_child_ends_with_its_web_process(api):
    assert api.post("/v1/imports", data=TABLE).ok
    [child] = children_of(api.api)

    child.parent().kill()

    wait_until(lambda: not alive(child), "the child to end")
    api.http.close()  # Its connection led to the process that is gone.


def test_work_beyond_the_deadline_is_ended(client, client_with):
    assert client.post("/v1/imports", data=TABLE).status_code == 200
    [child] = filter(is_child, psutil.Process().children())
    child.suspend()

    answer = client_with(limits=Limits(file_seconds=0.1)).post("/v1/imports", data=TABLE)

    assert faults(answer) == {("", "over_limit")} and "after 0.1 s" in answer.json["detail"]
    assert not alive(child)


def test_the_wait_for_a_turn_is_bounded(client, monkeypatch):
    monkeypatch.setattr(file_queues, "LONGEST_WAIT_SECONDS", 0.1)
    job_id = client.post("/v1/jobs", json=TRIVIAL).json["id"]

    with client.application.test_request_context(), file_queues.file_queue(large=False).turn():
        answers = [client.get(f"/v1/jobs/{job_id}/{file}") for file in ("gantt.svg", "request.xlsx")]
        answers.append(client.post("/v1/fits", data=b"planned,actual\n3,4\n"))

    assert all(problem(answer, 503, "busy") for answer in answers)
    assert client.get(f"/v1/jobs/{job_id}/request.xlsx").status_code == 200


@pytest.mark.parametrize(
    ("work", "cause"),
    [(partial(divmod, 1, 0), "ZeroDivisionError"), (partial(os._exit, 7), "ended with status 7")],
    ids=["error", "death"],
)
def test_a_failure_in_the_child_comes_back_and_spares_the_next_request(client, work, cause):
    with client.application.test_request_context(), file_queues.file_queue(large=False).turn() as run:
        with pytest.raises(RuntimeError, match=cause):
            run(work)

        assert run(partial(bytes, 2)) == b"\0\0"
