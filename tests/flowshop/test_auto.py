"""The default search as a caller sees it."""

import random
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

import flowshop
from flowshop import Analysis, Request, Search, Uncertainty
from flowshop.solver.search import starts
from tests.support import oracle
from tests.support.random_problems import COMBINATIONS, FEATURES, order_of, random_problem, random_request


def request_for(units=30, model="normal", timing="plain", features=(), **search):
    problem = random_problem(random.Random(units), units, 4, timing, features)
    options = Search(**{"seed": 1, "threads": 2, **search})
    return Request(problem, Uncertainty(model), search=options, analysis=Analysis(scenarios=300))


def cheapest(request):
    return min(oracle.exact_cost(request, order) for order in oracle.all_orders(request))


@pytest.mark.parametrize(
    ("model", "objective"), [("deterministic", None), ("deterministic", "makespan"), ("fuzzy", None)]
)
def test_the_tabu_search_alone_matches_enumeration(monkeypatch, model, objective):
    monkeypatch.setattr(starts, "ENUMERATION_UPDATES", 0)
    for seed in range(1, len(COMBINATIONS), 13):
        request = random_request(seed, 5, model, algorithm="auto", objective=objective, max_iterations=300)
        assert flowshop.solve(request).objective.value == pytest.approx(cheapest(request)), seed


@pytest.mark.parametrize("seed", range(4))
def test_durations_from_a_thousandth_to_a_billion(monkeypatch, seed):
    monkeypatch.setattr(starts, "ENUMERATION_UPDATES", 0)
    rng, request = random.Random(seed), request_for(6, "deterministic", max_iterations=300)
    units = tuple(
        replace(
            unit, durations=tuple(10 ** rng.uniform(-3, 9) for _ in range(4)), due=10 ** rng.uniform(-3, 9)
        )
        for unit in request.problem.units
    )
    request = replace(
        request, problem=replace(request.problem, units=units), analysis=Analysis(stability_samples=0)
    )
    assert flowshop.solve(request).objective.value == pytest.approx(cheapest(request), rel=1e-12)


@pytest.mark.parametrize("model", ["deterministic", "erlang"])
def test_a_repeatable_search_ignores_the_callback_and_a_busy_machine(model):
    request = request_for(model=model, features=FEATURES, max_iterations=200)
    first = flowshop.solve(request)
    again = flowshop.solve(request, lambda progress: sum(range(200_000)) < 0)
    assert replace(first, search=None) == replace(again, search=None)
    assert (first.search.iterations, first.search.stop_reason) == (again.search.iterations, "max_iterations")


@pytest.mark.parametrize("timing", ["plain", "no_wait", "continuous"])
def test_a_stop_request_gives_a_full_result_no_worse_than_was_reported(timing):
    request, seen = request_for(model="deterministic", timing=timing, time_limit=3600), []

    def stop_at_the_third(progress):
        seen.append(progress)
        return len(seen) >= 3

    result = flowshop.solve(request, stop_at_the_third)
    assert result.search.stop_reason == "stopped"
    assert len(result.units) == 30
    assert result.objective.value <= seen[2].best_objective <= seen[0].best_objective
    assert [progress.fraction for progress in seen] == sorted(progress.fraction for progress in seen)


def test_an_error_in_the_callback_ends_the_threads():
    def fail_once_searching(progress):
        if progress.iterations:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        flowshop.solve(request_for(time_limit=3600), fail_once_searching)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("flowshop")]


def test_each_limit_is_named_as_the_reason_to_stop():
    assert flowshop.solve(request_for(time_limit=0.2)).search.stop_reason == "time_limit"
    assert (
        flowshop.solve(request_for(time_limit=3600, max_iterations=5)).search.stop_reason == "max_iterations"
    )
    assert flowshop.solve(request_for(14, "deterministic")).search.stop_reason == "converged"


def test_a_limit_that_is_already_used_up_still_gives_a_result():
    result = flowshop.solve(request_for(time_limit=0.001), overhead=5)
    assert result.search.scenarios >= 1
    assert result.baseline.expected_saving >= 0


def test_a_search_resumes_from_an_earlier_order():
    request = request_for(60, "deterministic", max_iterations=500)
    good, brief = flowshop.solve(request), replace(request, search=replace(request.search, max_iterations=1))
    assert flowshop.solve(brief).objective.value > good.objective.value
    assert flowshop.solve(brief, resume_from=good.permutation).objective.value <= good.objective.value
    with pytest.raises(ValueError, match="every unit once"):
        flowshop.solve(brief, resume_from=good.permutation[1:])


@pytest.mark.parametrize("objective", ["expected_penalty", "expected_penalty_plus_deviation", "tail_penalty"])
def test_a_good_listed_order_is_never_made_worse(objective):
    request = request_for(15, objective=objective, max_iterations=100)
    request = replace(request, analysis=Analysis(scenarios=20, stability_samples=0))
    units = tuple(request.problem.units[unit] for unit in order_of(request, flowshop.solve(request)))
    for seed in range(6):
        again = replace(
            request, problem=replace(request.problem, units=units), search=replace(request.search, seed=seed)
        )
        listed = flowshop.solve(replace(again, search=replace(again.search, algorithm="none")))
        assert flowshop.solve(again).objective.value <= listed.objective.value


def test_warming_up_leaves_nothing_to_compile():
    program = """
import flowshop
from numba.core.dispatcher import Dispatcher
from tests.support.random_problems import MODELS, random_crews_request, random_request

flowshop.warm_up()
def refuse(kernel, signature):
    raise SystemExit(f"{kernel} was not ready for {signature}")
Dispatcher.compile = refuse
for seed in range(0, 192, 5):
    search = {"algorithm": "auto", "max_iterations": 70}
    for make in (random_request, random_crews_request):
        flowshop.solve(make(seed, 3 + seed % 13, MODELS[seed % 8], seed % 2, **search))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
