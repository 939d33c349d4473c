import dataclasses
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import flowshop
from flowshop import Progress
from schemas.api.request import load_request
from schemas.limits import Limits
from tests.support.jobs import TRIVIAL, claim_job, made_up_request
from tests.support.waiting import wait_until
from workers.attempt import attempt_job
from workers.leases import Lease, Offer


@pytest.fixture
def attempt(store, settings):
    """Run a job in this process, after an attempt that got as far as `earlier`."""

    def attempt(document, earlier=None, **changed):
        job_id = store.submit("erp", document).id
        if earlier:
            claim_job(store, job_id).hand_back(Progress(0.5, 1, 1.0, tuple(earlier)))
        attempt_job(Lease(store.connection, job_id, lambda: False), dataclasses.replace(settings, **changed))
        job = json.loads(store.get("erp", job_id).to_json())
        return job["error"] or json.loads(store.result("erp", job_id))

    return attempt


def test_a_retry_resumes_from_the_best_order_unless_it_is_repeatable(attempt):
    good = attempt(made_up_request(60, 10, max_iterations=300))
    repeatable = made_up_request(60, 10, max_iterations=1)
    first = attempt(repeatable)
    again = attempt(repeatable, earlier=good["permutation"])
    resumed = attempt(made_up_request(60, 10, max_iterations=1, time_limit=600), earlier=good["permutation"])

    assert again["permutation"] == first["permutation"]
    assert resumed["objective"]["value"] <= good["objective"]["value"] < first["objective"]["value"]


@pytest.mark.parametrize("search", [{}, {"max_iterations": 10**9}])
def test_stop_gives_the_best_order_of_a_job_that_was_queued_again(attempt, store, settings, search):
    good = attempt(made_up_request(60, 10, max_iterations=300))
    job_id = store.submit("erp", made_up_request(60, 10, **search)).id
    claim_job(store, job_id).hand_back(Progress(0.5, 300, good["objective"]["value"], good["permutation"]))

    assert store.stop("erp", job_id).status == "queued"
    attempt_job(Lease(store.connection, job_id, lambda: False), settings)
    result = json.loads(store.result("erp", job_id))
    assert result["search"]["stop_reason"] == "stopped"
    assert result["objective"]["value"] <= good["objective"]["value"]


def test_a_job_that_gave_way_has_only_the_rest_of_its_time_and_reports_the_whole(store, settings):
    job_id = store.submit("erp", made_up_request(60, 10, time_limit=3600)).id
    lease = claim_job(store, job_id)
    other = store.submit("other", TRIVIAL).id
    order = tuple(f"U{unit}" for unit in range(60))
    assert lease.give_way(Progress(0.7, 10**9, 1e9, order), Offer(3599.8, 3599.8, 0, 0))
    store.delete("other", other)

    attempt_job(Lease(store.connection, job_id, lambda: False), settings)
    search = json.loads(store.result("erp", job_id))["search"]
    assert search["stop_reason"] == "time_limit"
    assert search["iterations"] >= 10**9 and search["elapsed_seconds"] >= 3599.8


def test_a_repeatable_job_stopped_while_it_catches_up_gives_the_earlier_order(attempt, store, settings):
    good = attempt(made_up_request(60, 10, max_iterations=3000))
    job_id = store.submit("erp", made_up_request(60, 10, max_iterations=10**9, algorithm="reference")).id
    claim_job(store, job_id).hand_back(Progress(0.5, 10**8, good["objective"]["value"], good["permutation"]))
    with ThreadPoolExecutor(1) as worker:
        lease = Lease(store.connection, job_id, lambda: False)
        worker.submit(attempt_job, lease, dataclasses.replace(settings, lease_seconds=1))
        wait_until(lambda: store.get("erp", job_id).status == "running", "the claim")
        store.stop("erp", job_id)
    assert json.loads(store.result("erp", job_id))["objective"]["value"] <= good["objective"]["value"]


def test_the_operators_time_limit_ends_a_job_that_names_none(attempt):
    result = attempt(made_up_request(60, 10, max_iterations=10**9), limits=Limits(time_limit=0.1))
    assert result["search"]["stop_reason"] == "time_limit"


def test_lowering_a_limit_does_not_fail_an_accepted_job(attempt):
    document = load_request(made_up_request(3, 2)).document
    assert len(attempt(document, limits=Limits(units=1))["permutation"]) == 3


@pytest.mark.parametrize(
    ("error", "code"), [(RuntimeError, "internal_error"), (MemoryError, "out_of_memory")]
)
def test_an_error_fails_the_job_without_showing_its_text(attempt, monkeypatch, error, code):
    def broken(*_, **__):
        raise error("internal detail")

    monkeypatch.setattr(flowshop, "solve", broken)
    failure = attempt(TRIVIAL)
    assert failure["code"] == code
    assert "internal detail" not in failure["message"]
