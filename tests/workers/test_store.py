import dataclasses
import json
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

import pytest

from tests.support.jobs import TRIVIAL, claim_job, finish_job
from tests.support.waiting import wait_until
from workers.connection import QUEUE
from workers.errors import (
    IdempotencyConflict,
    InvalidCursor,
    NoResult,
    StoreUnavailable,
    TooManyJobs,
    UnknownJob,
)
from workers.formats import FORMAT
from workers.housekeeping import sweep
from workers.leases import Lease
from workers.store import JobStore

KEYS_OF_NO_JOB = {"flowshop:freed_at", "flowshop:metrics", "flowshop:swept_at", "flowshop:workers"}


def ids(page):
    return [job.id for job in page.jobs]


def test_a_new_job_is_queued_with_its_request(store, redis_server):
    name = 'Łąka "7"\n\ud83d'
    job = store.submit("erp", TRIVIAL, name=name)

    shown = json.loads(store.get("erp", job.id).to_json())
    assert abs(datetime.fromisoformat(shown.pop("created_at")).timestamp() - time.time()) < 60
    assert shown == {
        "id": job.id,
        "name": name,
        "status": "queued",
        "started_at": None,
        "finished_at": None,
        "expires_at": None,
        "attempts": 0,
        "error": None,
        "progress": {"fraction": 0, "iterations": 0, "best_objective": None, "best_permutation": []},
    }
    assert json.loads(store.request("erp", job.id)) == TRIVIAL
    assert redis_server.client.llen(QUEUE) == 1
    with pytest.raises(NoResult, match="queued"):
        store.result("erp", job.id)


def test_a_finished_job_is_kept_for_thirty_days(store):
    job = store.submit("erp", TRIVIAL)
    finish_job(store, job.id, {"permutation": ["A"]})

    shown = json.loads(store.get("erp", job.id).to_json())
    kept = datetime.fromisoformat(shown["expires_at"]) - datetime.fromisoformat(shown["finished_at"])
    assert (shown["status"], shown["attempts"], kept) == ("succeeded", 1, timedelta(days=30))
    assert json.loads(store.result("erp", job.id)) == {"permutation": ["A"]}


@pytest.mark.parametrize("action", ["get", "request", "result", "stop", "delete"])
def test_another_owners_job_looks_unknown(store, action):
    job = store.submit("erp", TRIVIAL)
    for owner, job_id in [("other", job.id), ("erp", "no such id")]:
        with pytest.raises(UnknownJob):
            getattr(store, action)(owner, job_id)
    assert store.get("erp", job.id) == job
    assert store.list("other").jobs == []


def test_concurrent_retries_make_one_job(store, redis_server):
    def submit(_):
        return store.submit("erp", TRIVIAL, idempotency_key="order-7", fingerprint=b"body").id

    with ThreadPoolExecutor(8) as pool:
        made = set(pool.map(submit, range(40)))

    assert list(made) == ids(store.list("erp"))
    assert redis_server.client.llen(QUEUE) == 1


def test_an_idempotency_key_belongs_to_one_owner_and_one_body_until_the_job_is_gone(store):
    first = store.submit("erp", TRIVIAL, idempotency_key="k", fingerprint=b"one")
    with pytest.raises(IdempotencyConflict):
        store.submit("erp", TRIVIAL, idempotency_key="k", fingerprint=b"two")
    assert store.submit("other", TRIVIAL, idempotency_key="k", fingerprint=b"two").id != first.id
    store.delete("erp", first.id)
    assert store.submit("erp", TRIVIAL, idempotency_key="k", fingerprint=b"two").id != first.id


def test_the_quota_counts_one_owners_unfinished_jobs_and_lets_retries_through(settings):
    store = JobStore(dataclasses.replace(settings, max_unfinished_jobs=2))
    running = store.submit("erp", TRIVIAL, idempotency_key="k")
    claim_job(store, running.id)
    queued = store.submit("erp", TRIVIAL)

    with pytest.raises(TooManyJobs, match="2"):
        store.submit("erp", TRIVIAL)
    assert store.submit("erp", TRIVIAL, idempotency_key="k").id == running.id
    assert store.submit("other", TRIVIAL).status == "queued"
    store.stop("erp", queued.id)
    assert store.submit("erp", TRIVIAL).status == "queued"


def test_pages_run_newest_first_whatever_comes_and_goes_meanwhile(store):
    made = [store.submit("erp", TRIVIAL).id for _ in range(6)][::-1]
    first = store.list("erp", limit=3)
    store.submit("erp", TRIVIAL)
    store.delete("erp", made[2])
    second = store.list("erp", limit=3, cursor=first.next_cursor)

    assert ids(first) + ids(second) == made
    assert second.next_cursor is None
    with pytest.raises(InvalidCursor):
        store.list("erp", cursor="-inf")


def test_the_status_filter_follows_each_job(store):
    queued, running, succeeded, cancelled = (store.submit("erp", TRIVIAL).id for _ in range(4))
    claim_job(store, running)
    finish_job(store, succeeded, {})
    store.stop("erp", cancelled)

    expected = {"queued": [queued], "running": [running], "succeeded": [succeeded], "cancelled": [cancelled]}
    assert {status: ids(store.list("erp", status=status)) for status in expected} == expected


def test_stop_cancels_a_queued_job_asks_a_running_one_and_leaves_a_finished_one(store):
    queued, running, finished = (store.submit("erp", TRIVIAL).id for _ in range(3))
    lease = claim_job(store, running)
    finish_job(store, finished, {})
    before = store.get("erp", finished)

    assert store.stop("erp", queued).status == "cancelled"
    assert (lease.renew(), store.stop("erp", running).status, lease.renew()) == ("held", "running", "stop")
    assert store.stop("erp", finished) == before


def test_deleting_leaves_no_keys_whatever_the_status(store, redis_server):
    def submit(key):
        return store.submit("erp", TRIVIAL, idempotency_key=key, webhook_url="http://127.0.0.1/").id

    queued, running, finished = map(submit, "abc")
    redis_server.client.ltrim(QUEUE, -1, -1)  # A worker took the other two messages.
    lease = claim_job(store, running)
    finish_job(store, finished, {})
    for job_id in (queued, running, finished):
        store.delete("erp", job_id)

    assert lease.renew() == "lost"
    assert not lease.fail("internal_error", "too late")
    assert set(redis_server.client.keys()) <= KEYS_OF_NO_JOB


def test_expiry_leaves_no_keys_and_spares_unfinished_jobs(settings, redis_server):
    store = JobStore(dataclasses.replace(settings, retention_days=0.1 / 86_400))
    finished = store.submit("erp", TRIVIAL, idempotency_key="k", webhook_url="http://127.0.0.1/")
    waiting = store.submit("erp", TRIVIAL)
    redis_server.client.rpop(QUEUE)
    finish_job(store, finished.id, {})

    wait_until(lambda: ids(store.list("erp")) == [waiting.id], "expiry")
    with pytest.raises(UnknownJob):
        store.get("erp", finished.id)
    store.delete("erp", waiting.id)
    sweep(store.connection)
    assert set(redis_server.client.keys()) == KEYS_OF_NO_JOB


def test_a_record_of_a_later_format_is_neither_misread_nor_solved(store, redis_server):
    job = store.submit("erp", TRIVIAL)
    redis_server.client.hset(f"flowshop:job:{job.id}", "format", FORMAT + 1)

    with pytest.raises(StoreUnavailable, match="later version"):
        store.get("erp", job.id)
    assert Lease(store.connection, job.id, lambda: True).claim() is None
