"""Which job is next, and which gives way. Waits are aged by editing Redis, so that no test waits."""

import json

import pytest

from flowshop import Progress
from tests.support.jobs import TRIVIAL
from workers.connection import QUEUE, QUEUES
from workers.formats import FORMAT
from workers.housekeeping import sweep
from workers.leases import Lease, Offer

BEST = Progress(0.5, 10, 7.0, ("B", "A"))


@pytest.fixture
def redis(redis_server):
    return redis_server.client


@pytest.fixture
def submit(store):
    return lambda owner, count=1: [store.submit(owner, TRIVIAL).id for _ in range(count)]


@pytest.fixture
def take(store, redis):
    """As a free worker does: take a message, and claim the job that is next."""

    def take():
        _, (message,) = redis.lmpop(len(QUEUES), *QUEUES, direction="RIGHT")
        lease = Lease(store.connection, json.loads(message)["headers"]["id"], lambda: True)
        assert lease.claim(any_job=True)
        return lease

    return take


def gives_way(lease, lasted=5, wasted=0, patience=0):
    return lease.give_way(BEST, Offer(lasted, lasted - wasted, wasted, patience))


def finish(lease):
    assert lease.succeed({}, BEST)
    return lease.job_id


def called(redis):
    return sorted(
        json.loads(text)["headers"]["id"] for queue in QUEUES for text in redis.lrange(queue, 0, -1)
    )


def test_keys_take_turns_and_each_keeps_its_own_order(submit, take):
    a, b, c = submit("a", 4), submit("b", 2), submit("c")
    assert [finish(take()) for _ in range(7)] == [a[0], b[0], c[0], a[1], b[1], a[2], a[3]]


def test_the_key_with_the_fewest_workers_is_next(submit, take):
    a, b = submit("a", 2), submit("b", 3)
    assert take().job_id == a[0]
    assert [finish(take()) for _ in range(4)] == [*b, a[1]]


def test_every_waiting_job_keeps_exactly_its_own_message(submit, take, redis):
    waiting = {*submit("a", 3), *submit("b", 2)}
    while waiting:
        waiting.remove(take().job_id)
        assert called(redis) == sorted(waiting)
    assert not redis.exists("flowshop:line", "flowshop:waiting:a", "flowshop:waiting:b")


def test_a_claim_whose_answer_was_lost_gets_the_same_job_again(store, submit, take):
    (_, passed_over), (chosen,) = submit("a", 2), submit("b")
    take()
    lease = take()
    lease.job_id = passed_over  # As if the answer had never come.

    assert lease.claim(any_job=True).attempt == 1
    assert (lease.job_id, store.get("a", passed_over).status) == (chosen, "queued")


def test_a_job_of_a_later_format_holds_up_no_other(submit, take, redis):
    a, (later, known) = submit("a", 2), submit("b", 2)
    redis.hset(f"flowshop:job:{later}", "format", FORMAT + 1)
    assert [take().job_id for _ in range(2)] == [a[0], known]


def test_jobs_that_a_released_version_queued_are_served_and_get_their_share(store, submit, take, redis):
    a, b = submit("a", 3), submit("b")
    redis.delete("flowshop:line", "flowshop:waiting:a", "flowshop:waiting:b")
    assert take().job_id == a[0]
    sweep(store.connection)
    assert [take().job_id for _ in range(3)] == [b[0], a[1], a[2]]


def test_one_job_gives_way_to_another_keys_and_resumes_without_losing_an_attempt(store, submit, take):
    long = submit("a", 3)
    first, second = take(), take()
    assert not gives_way(second)  # Not to a job of its own key.
    (short,) = submit("b")

    assert not gives_way(second, patience=60)
    assert gives_way(second)
    assert not gives_way(first)  # A worker is already on its way.
    assert second.renew() == "lost"
    other = take()
    assert other.job_id == short
    assert not gives_way(first)

    finish(other)
    resumed = Lease(store.connection, long[2], lambda: True)
    claim = resumed.claim(any_job=True)
    assert (resumed.job_id, claim.attempt, claim.progress, claim.spent_seconds) == (long[1], 1, BEST, 5)


def test_no_job_gives_way_between_two_jobs_of_another_key(submit, take):
    submit("a"), submit("b", 2)
    long = take()
    finish(take())
    assert not gives_way(long)


def test_the_key_with_the_most_workers_gives_one_up(submit, take):
    submit("a"), submit("b", 2)
    only, _, one_of_two = take(), take(), take()
    submit("c")
    assert not gives_way(only)
    assert gives_way(one_of_two)


def test_long_jobs_take_ever_longer_turns_but_a_new_job_does_not_wait_for_them(submit, take):
    submit("a"), submit("b")
    assert gives_way(take(), lasted=100)
    second = take()
    assert not gives_way(second, lasted=99)
    new = submit("c")
    assert gives_way(second, lasted=5)
    assert [take().job_id] == new


def test_a_job_that_starts_anew_gets_twice_the_time_that_it_has_wasted(submit, take):
    submit("a"), submit("b", 2)
    assert gives_way(take(), lasted=10, wasted=10)
    finish(take())
    again = take()
    assert not gives_way(again, lasted=19, wasted=19)
    assert gives_way(again, lasted=20, wasted=20)


def test_that_holds_for_only_one_job_of_a_key(submit, take, redis):
    for job_id in submit("a", 2):
        redis.hset(f"flowshop:job:{job_id}", "wasted", 3_600_000)
    older, newer = take(), take()
    redis.hincrby(f"flowshop:job:{older.job_id}", "claimed_at", -1)
    submit("b")
    assert not gives_way(older)
    assert gives_way(newer)


def test_a_stopped_job_waits_for_no_other_not_even_of_its_own_key(store, submit, take, redis):
    _, stopped = submit("a", 2)
    running, interrupted = take(), take()
    interrupted.hand_back(BEST)
    store.stop("a", stopped)
    submit("b")

    assert gives_way(running)
    lease = take()
    assert lease.job_id == stopped
    assert not gives_way(lease)
    assert not redis.exists("flowshop:stopped")


def test_a_job_that_gave_way_outlives_the_loss_of_its_message(store, submit, take, redis):
    (long,), (short,) = submit("a"), submit("b")
    assert gives_way(take())
    redis.rpop(QUEUE)  # The worker took the message, and died.
    redis.hincrby(f"flowshop:job:{long}", "queued_at", -60_000)
    sweep(store.connection)
    assert [finish(take()) for _ in range(2)] == [short, long]


def test_priority_orders_a_keys_own_jobs_and_no_others(store, submit, take):
    (other,) = submit("b")
    low, normal, high, later_high = (
        store.submit("a", TRIVIAL | fields).id
        for fields in ({"priority": "low"}, {}, {"priority": "high"}, {"priority": "high"})
    )
    assert [finish(take()) for _ in range(5)] == [other, high, later_high, normal, low]
