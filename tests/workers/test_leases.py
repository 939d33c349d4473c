"""Leases are aged by editing their deadlines in Redis, so that no test waits for one."""

import json

import pytest

from flowshop import Progress
from tests.support.jobs import TRIVIAL, claim_job, finish_job
from tests.support.waiting import wait_until
from workers.connection import QUEUE
from workers.heartbeat import Heartbeat
from workers.housekeeping import sweep
from workers.leases import Lease
from workers.metrics import render_metrics
from workers.store import JobStore

BEST = Progress(0.5, 10, 7.0, ("B", "A"))


@pytest.fixture
def redis(redis_server):
    return redis_server.client


@pytest.fixture
def job_id(store, redis):
    """A job whose message a worker has just taken."""
    job = store.submit("erp", TRIVIAL)
    redis.rpop(QUEUE)
    return job.id


@pytest.fixture
def expire(store, redis):
    def expire(job_id):
        redis.zadd("flowshop:leases", {job_id: 0})
        sweep(store.connection)
        return store.get("erp", job_id)

    return expire


def new_lease(store, job_id, leaving=True):
    return Lease(store.connection, job_id, lambda: leaving)


def test_only_one_worker_gets_a_job_but_it_may_ask_twice(store, job_id):
    lease = claim_job(store, job_id)
    assert new_lease(store, job_id).claim() is None
    assert lease.claim().attempt == 1


def test_a_lost_lease_can_change_nothing(store, job_id, expire):
    stale = claim_job(store, job_id)
    stale.renew(BEST)
    assert expire(job_id).status == "queued"
    assert not stale.succeed({"by": "stale"}, BEST)
    current = new_lease(store, job_id)
    claim = current.claim()
    before = store.get("erp", job_id)

    assert (claim.attempt, claim.progress.best_permutation) == (2, ("B", "A"))
    assert stale.renew(Progress(0.9, 99, 1.0, ("A", "B"))) == "lost"
    assert not (stale.succeed({"by": "stale"}, BEST) or stale.fail("x", "y") or stale.hand_back())
    assert store.get("erp", job_id) == before
    assert current.succeed({"by": "current"}, BEST)
    assert not stale.succeed({"by": "stale"}, BEST)
    assert json.loads(store.result("erp", job_id)) == {"by": "current"}


def test_finishing_again_after_a_lost_answer_counts_once(store, job_id, redis):
    lease = claim_job(store, job_id)
    assert lease.succeed({}, BEST) and lease.succeed({}, BEST)
    assert redis.hget("flowshop:metrics", "jobs_finished:succeeded") == "1"


def test_the_third_lost_attempt_fails_the_job_but_handing_back_is_free(store, job_id, expire):
    statuses = []
    for _ in range(3):
        assert claim_job(store, job_id).hand_back()
        lease = claim_job(store, job_id)
        statuses.append(expire(job_id).status)

    job = store.get("erp", job_id)
    assert statuses == ["queued", "queued", "failed"]
    assert (job.attempts, json.loads(job.error_json)["code"]) == (3, "worker_lost")
    assert not lease.succeed({}, BEST)


def test_a_retried_job_goes_to_the_head_of_the_queue(store, job_id, redis, expire):
    store.submit("erp", TRIVIAL)
    claim_job(store, job_id)
    expire(job_id)
    assert job_id in redis.rpop(QUEUE)


def test_a_stop_request_outlives_the_worker(store, job_id, expire):
    claim_job(store, job_id)
    store.stop("erp", job_id)
    expire(job_id)
    assert store.stop("erp", job_id).status == "queued"
    assert new_lease(store, job_id).claim().stop_requested


def test_leases_do_not_age_during_an_outage(store, job_id, redis):
    lease = claim_job(store, job_id)
    sweep(store.connection)
    hour = 3_600_000
    redis.decrby("flowshop:swept_at", hour)
    redis.zincrby("flowshop:leases", -hour, job_id)
    sweep(store.connection)
    assert lease.renew() == "held"


def test_only_a_lost_message_is_sent_again_and_only_once(store, job_id, redis):
    waiting = store.submit("erp", TRIVIAL).id
    for old in (job_id, waiting):
        redis.hincrby(f"flowshop:job:{old}", "queued_at", -60_000)
    sweep(store.connection)
    sweep(store.connection)
    assert [json.loads(text)["headers"]["id"] for text in redis.lrange(QUEUE, 0, -1)] == [waiting, job_id]


def test_a_record_removed_by_hand_does_not_stop_the_sweep(store, job_id, redis, expire):
    removed = store.submit("erp", TRIVIAL).id
    claim_job(store, removed)
    claim_job(store, job_id)
    redis.delete(f"flowshop:job:{removed}")
    redis.zadd("flowshop:leases", {removed: 0})
    assert expire(job_id).status == "queued"
    assert redis.zcard("flowshop:leases") == 0


def test_the_heartbeat_renews_while_the_engine_is_silent(store, job_id, redis):
    lease = new_lease(store, job_id, leaving=False)
    lease.claim()
    first = redis.zscore("flowshop:leases", job_id)
    with Heartbeat(lease, interval=0.01) as heartbeat:
        wait_until(lambda: redis.zscore("flowshop:leases", job_id) > first, "a renewal")
        assert not heartbeat.on_progress(BEST)
        store.stop("erp", job_id)
        wait_until(lambda: heartbeat.stop_requested, "the stop request")
        assert heartbeat.on_progress(BEST)


def test_a_terminated_pool_child_hands_back_its_best_order(store, job_id):
    lease = new_lease(store, job_id, leaving=False)
    lease.claim()
    with pytest.raises(SystemExit), Heartbeat(lease, interval=60) as heartbeat:
        heartbeat.on_progress(BEST)
        raise SystemExit
    claim = new_lease(store, job_id).claim()
    assert (claim.attempt, claim.progress.best_permutation) == (1, ("B", "A"))


def test_metrics_count_what_any_process_did(settings, store, job_id, expire):
    claim_job(store, job_id)
    expire(job_id)
    finish_job(store, job_id, {})
    store.stop("erp", store.submit("erp", TRIVIAL).id)
    store.submit("erp", TRIVIAL)

    lines = render_metrics(JobStore(settings)).decode().splitlines()
    assert set(lines) >= {
        "flowshop_store_up 1.0",
        "flowshop_workers 1.0",
        "flowshop_jobs_queued 1.0",
        "flowshop_jobs_running 0.0",
        "flowshop_jobs_submitted_total 3.0",
        'flowshop_jobs_finished_total{status="succeeded"} 1.0',
        'flowshop_jobs_finished_total{status="cancelled"} 1.0',
        'flowshop_job_retries_total{reason="lease_expired"} 1.0',
        'flowshop_job_wait_seconds_bucket{le="60"} 2.0',
        "flowshop_job_run_seconds_count 1.0",
    }
