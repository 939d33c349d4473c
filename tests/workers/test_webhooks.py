import dataclasses
import json
import socket
import threading
import time
from contextlib import closing, suppress

import pytest
from standardwebhooks import Webhook

from tests.support.jobs import TRIVIAL, finish_job
from tests.support.receiver import SECRET, Receiver
from workers import webhooks
from workers.settings import Settings
from workers.webhooks import deliver_next, find_webhook_faults

PENDING = "flowshop:webhooks"


@pytest.fixture
def receiver():
    with closing(Receiver()) as server:
        yield server


@pytest.fixture
def settings(settings):
    secret = Settings.from_env({"FLOWSHOP_WEBHOOK_SECRET": SECRET}).webhook_secret
    return dataclasses.replace(
        settings, webhook_hosts=("127.0.0.1",), webhook_secret=secret, webhook_retry_seconds=(100, 1000)
    )


def ended_job(store, url):
    job = store.submit("erp", TRIVIAL, webhook_url=url)
    finish_job(store, job.id, {"permutation": ["A"]})
    return store.get("erp", job.id)


@pytest.mark.parametrize(
    ("url", "code"),
    [
        ("https://ERP.example.com:8443/hook", None),
        ("https://mes.example.com/hook", None),
        ("http://[::1]:81/", None),
        ("http://mes.example.com/hook", "webhook_not_allowed"),
        ("https://erp.example.com.example.org/", "webhook_not_allowed"),
        ("https://sub.erp.example.com/", "webhook_not_allowed"),
        ("https://erp.example.com@example.org/", "invalid_url"),
        ("https://example.org\\@erp.example.com/", "invalid_url"),
        ("https://erp.example.com/a\r\nb", "invalid_url"),
        ("https://erp.example.com:port/", "invalid_url"),
        ("ftp://erp.example.com:21/", "invalid_url"),
        ("erp.example.com/hook", "invalid_url"),
    ],
)
def test_only_listed_hosts_pass_the_check(url, code):
    listed = Settings(webhook_hosts=("erp.example.com", "mes.example.com:443", "[::1]"))
    assert [fault.code for fault in find_webhook_faults(url, listed)] == ([code] if code else [])


def test_no_host_is_listed_by_default():
    [fault] = find_webhook_faults("https://erp.example.com/", Settings())
    assert (fault.path, fault.code) == ("/webhook/url", "webhook_not_allowed")


def test_the_reference_library_accepts_the_signature(store, settings, receiver):
    job = ended_job(store, receiver.url)
    assert deliver_next(store.connection, settings)
    assert not deliver_next(store.connection, settings)

    [delivery] = receiver.deliveries
    shown = json.loads(job.to_json())
    event = Webhook(SECRET).verify(delivery.body, delivery.headers)
    assert event == {"type": "job.succeeded", "timestamp": shown["finished_at"], "data": shown}
    assert (delivery.path, delivery.headers["webhook-id"]) == ("/hook?token=private", job.id)


def test_a_cancelled_job_is_announced_too(store, settings, receiver):
    store.stop("erp", store.submit("erp", TRIVIAL, webhook_url=receiver.url).id)
    deliver_next(store.connection, settings)
    assert json.loads(receiver.deliveries[0].body)["type"] == "job.cancelled"


@pytest.mark.parametrize("status", [500, 302, 307])
def test_failures_back_off_and_end_and_no_redirect_is_followed(
    store, settings, receiver, redis_server, status, caplog
):
    receiver.status = status
    job = ended_job(store, receiver.url)
    for delay in settings.webhook_retry_seconds:
        assert deliver_next(store.connection, settings)
        assert not deliver_next(store.connection, settings)
        assert delay - 50 < redis_server.client.zscore(PENDING, job.id) / 1000 - time.time() < delay + 1
        redis_server.client.zadd(PENDING, {job.id: 0})
    assert deliver_next(store.connection, settings)

    assert [delivery.path for delivery in receiver.deliveries] == ["/hook?token=private"] * 3
    assert not redis_server.client.exists(PENDING)
    assert caplog.records[-1].getMessage() == "webhook abandoned"
    assert "private" not in str([vars(record) for record in caplog.records])


def test_a_host_taken_off_the_list_gets_nothing(store, settings, receiver):
    ended_job(store, receiver.url)
    assert deliver_next(store.connection, dataclasses.replace(settings, webhook_hosts=("example.com",)))
    assert receiver.deliveries == []


def test_an_endless_answer_is_cut_off(store, settings, monkeypatch, redis_server):
    def drip(listener):
        with suppress(OSError), listener.accept()[0] as line:
            while True:
                line.sendall(b"H")
                time.sleep(0.02)

    monkeypatch.setattr(webhooks, "TIMEOUT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=drip, args=[listener], daemon=True).start()
        ended_job(store, f"http://127.0.0.1:{listener.getsockname()[1]}/")
        assert deliver_next(store.connection, settings)
    assert redis_server.client.hget("flowshop:metrics", "webhook_attempts:failed") == "1"
