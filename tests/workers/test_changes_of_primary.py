"""What each kind of socket does when the primary moves. tests/e2e/test_failover.py has the whole service."""

import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress

import pytest

from tests.support.failover import Sentinels, SwitchedAddress
from tests.support.jobs import TRIVIAL
from tests.support.waiting import wait_until
from workers.celery_app import create_celery
from workers.connection import TRUST_SECONDS
from workers.errors import StoreUnavailable, UnknownJob
from workers.metrics import render_metrics
from workers.settings import Settings
from workers.store import JobStore


def test_no_socket_stays_on_a_demoted_primary(monkeypatch):
    with closing(SwitchedAddress()) as pair:
        # As three processes of the API, of which only one gets to hear READONLY.
        writer, asker, poller = (JobStore(Settings(redis_url=pair.url)) for _ in range(3))
        job = writer.submit("erp", TRIVIAL)
        assert poller.get("erp", job.id) == job
        monkeypatch.setattr("workers.connection.TRUST_SECONDS", 3600)  # The others must not move by time.
        assert writer.get("erp", job.id) == asker.get("erp", job.id) == job
        pair.fail_over()
        pair.replica.client.replicaof(
            "127.0.0.1", pair.replica.port
        )  # Cut off, so that its answers are stale.

        assert writer.stop("erp", job.id).status == writer.get("erp", job.id).status == "cancelled"
        later = writer.submit("erp", TRIVIAL)
        assert asker.get("erp", later.id) == later
        wait_until(lambda: poller.get("erp", job.id).status == "cancelled", "a poll to move", seconds=30)
        wait_until(lambda: len(pair.replica.client.client_list("normal")) == 1, "all but this test to leave")
        with pytest.raises(UnknownJob):
            asker.get("erp", "none")


def test_a_demoted_primary_gives_no_list_no_count_of_workers_and_no_metrics():
    with closing(SwitchedAddress()) as pair:
        store = JobStore(Settings(redis_url=pair.url))
        job = store.submit("erp", TRIVIAL)
        assert store.list("erp").jobs == [job]
        pair.demote()
        for ask in (lambda: store.list("erp"), store.live_workers):
            with pytest.raises(StoreUnavailable):
                ask()
        assert render_metrics(store).endswith(b"flowshop_store_up 0.0\n")
        pair.switch()
        assert store.list("erp").jobs == [job]


@pytest.fixture(scope="module")
def sentinels():
    with closing(Sentinels()) as pair:
        yield pair


def test_a_forced_failover_is_followed_while_the_former_primary_still_takes_writes(sentinels, monkeypatch):
    monkeypatch.setattr("workers.connection.TRUST_SECONDS", 0)
    store = JobStore(Settings(redis_url=sentinels.url))
    earlier = store.get("erp", store.submit("erp", TRIVIAL).id)
    taken = []

    def celery_took(job):
        with suppress(TimeoutError):
            broker.drain_events(timeout=0.1)
        return [job.id] in taken

    app = create_celery(store.connection)
    with (
        app.connection_for_read() as broker,
        app.amqp.TaskConsumer(broker, no_ack=True, callbacks=[lambda body, _: taken.append(body[0])]),
    ):
        wait_until(lambda: celery_took(earlier), "the first message")
        sentinels.force_failover()
        later = store.submit("erp", TRIVIAL)
        wait_until(lambda: celery_took(later), "a message from the new primary")
    assert sentinels.client.exists(f"flowshop:job:{later.id}")
    assert store.stop("erp", earlier.id).status == store.get("erp", earlier.id).status == "cancelled"


def test_no_thread_passes_another_that_is_asking_sentinel(sentinels):
    store = JobStore(Settings(redis_url=f"{sentinels.url}&socket_connect_timeout=60"))
    store.live_workers()
    time.sleep(TRUST_SECONDS)
    with ThreadPoolExecutor(4) as threads, sentinels.sentinels[0].frozen():
        calls = [threads.submit(store.live_workers) for _ in range(4)]
        assert not wait(calls, timeout=0.5).done
    assert [call.result() for call in calls] == [0] * 4


def test_work_goes_on_while_no_sentinel_answers(sentinels, monkeypatch):
    monkeypatch.setattr("workers.connection.TRUST_SECONDS", 0)
    store = JobStore(Settings(redis_url=sentinels.url))
    job = store.get("erp", store.submit("erp", TRIVIAL).id)
    with sentinels.sentinels[0].frozen():
        assert store.get("erp", job.id) == job


def test_a_sentinel_that_refuses_us_is_named_without_the_password(sentinels, caplog):
    store = JobStore(Settings(redis_url=sentinels.url + "hunter2"))
    with pytest.raises(StoreUnavailable):
        store.live_workers()
    (warning,) = caplog.records
    assert f"127.0.0.1:{sentinels.sentinels[0].port} - " in warning.cause
    assert "invalid username-password" in warning.cause and "hunter2" not in warning.cause
