"""The compiled `reference` algorithm takes the same course as the published one written out plainly."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from flowshop import Request, Search, Uncertainty
from flowshop.runtime import stopwatch
from flowshop.runtime.monitor import Monitor
from flowshop.solver.layout import build_shop
from flowshop.solver.paper import search as reference
from flowshop.solver.paper.pricing import Pricer, criterion_of
from flowshop.solver.search.task import Task
from tests.support import oracle
from tests.support.published import Published
from tests.support.random_problems import COMBINATIONS, random_problem, random_request

VARIANTS = {
    "AD": ("deterministic", "nominal_penalty"),
    "AF": ("fuzzy", "fuzzy_penalty"),
    "AN_E": ("normal", "expected_penalty"),
    "AN_ED": ("normal", "expected_penalty_plus_deviation"),
    "AE_E": ("erlang", "expected_penalty"),
    "AE_ED": ("erlang", "expected_penalty_plus_deviation"),
}


def plain_request(seed, units, variant="AD", stages=3, **search):
    model, objective = VARIANTS[variant]
    return Request(
        random_problem(random.Random(seed), units, stages),
        Uncertainty(model, low=0.75, rate=0.5),
        search=Search(algorithm="reference", objective=objective, **search),
    )


def run(request, on_progress=None, deadline=math.inf, resume_from=None):
    monitor = Monitor([unit.id for unit in request.problem.units], on_progress)
    return reference.search(Task(request, build_shop(request.problem), monitor, deadline, resume_from))


def assert_same_course(request):
    """Move for move; and where the compiled search ends early, the plain one meets no further order."""
    published = Published(request)
    expected = list(published.course())
    shop = build_shop(request.problem)
    pricer = Pricer(shop, criterion_of(request, shop), lambda: False)
    start = reference.neh(pricer, request.search.pinned)
    steps = [(start, pricer.adopt(start)), *reference.tabu_search(pricer, start, request.search)]
    course = [tuple(order) for order, _ in steps]
    assert course == expected[: len(course)], request.search.seed
    assert set(course) == set(expected) or steps[-1][1] == 0
    origin = shop.origin if request.objective == "makespan" else 0
    assert [cost + origin for _, cost in steps] == pytest.approx([published.cost(order) for order in course])
    assert tuple(run(request).order) == min(expected, key=published.cost)
    return published


@pytest.mark.parametrize("variant", VARIANTS)
def test_each_variant_follows_the_plain_version(variant):
    for seed, constants in enumerate([{}, {"mean_factor": 0.75, "spread_factor": 0.15}, {"tabu_length": 9}]):
        assert_same_course(plain_request(seed, 8, variant, tau=0.5, **constants))


def test_multimoves_are_made_as_in_the_plain_version():
    requests = [plain_request(seed, 16, max_iterations=8, tabu_length=seed) for seed in range(8)]
    assert sum(assert_same_course(request).multimoves for request in requests) > 0


def test_every_timing_and_feature_is_searched_as_in_the_plain_version():
    for seed in range(len(COMBINATIONS)):
        objective = ("nominal_penalty", "fuzzy_penalty", "makespan")[seed // 3 % 3]
        search = {"algorithm": "reference", "objective": objective, "max_iterations": 3}
        assert_same_course(random_request(seed, 5, "fuzzy", grain=0.25, **search))


def test_solving_anew_is_the_deterministic_variant_whatever_the_objective():
    request = plain_request(1, 12, "AN_E", pinned=2)
    shop = build_shop(request.problem)
    expected = Published(plain_request(1, 12, "AD", pinned=2)).best_order()
    assert tuple(reference.solve_anew(shop, request.search, lambda: False)) == expected
    assert reference.solve_anew(shop, request.search, lambda: True) is None


def test_the_search_says_why_it_ended():
    assert run(plain_request(0, 14, max_iterations=2))[1:4] == (2, "max_iterations", False)
    circling = run(plain_request(0, 14, max_iterations=10**9))
    assert circling.stop_reason == "converged"
    assert tuple(circling.order) == tuple(run(plain_request(0, 14)).order)

    request = plain_request(0, 5)
    units = tuple(replace(unit, due=1000) for unit in request.problem.units)
    assert run(replace(request, problem=replace(request.problem, units=units)))[1:4] == (0, "optimal", True)


def test_a_better_order_found_earlier_is_kept():
    request = plain_request(3, 6, max_iterations=0)
    optimum = min(oracle.all_orders(request), key=lambda order: oracle.exact_cost(request, order))
    assert tuple(run(request).order) != optimum
    assert tuple(run(request, resume_from=np.array(optimum)).order) == optimum
    assert tuple(run(request, deadline=0, resume_from=np.array(optimum)).order) == optimum


@pytest.mark.parametrize("reason", ["stopped", "time_limit"])
def test_an_interrupted_start_still_gives_a_complete_order(reason):
    request = plain_request(0, 1000, "AE_ED", stages=100, pinned=3)
    if reason == "stopped":
        reports = []
        outcome = run(request, lambda progress: reports.append(progress) or len(reports) > 1)
    else:
        outcome = run(request, deadline=stopwatch.now() + 0.1)
    assert (outcome.stop_reason, outcome.iterations) == (reason, 0)
    assert sorted(outcome.order) == list(range(1000))
    assert list(outcome.order[:3]) == [0, 1, 2]
