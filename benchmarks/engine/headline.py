"""`auto` beside both C yardsticks, on generated instances."""

from dataclasses import replace
from pathlib import Path

import numpy as np

import flowshop
from benchmarks.engine import loops, speed
from benchmarks.engine.common import (
    Setup,
    compiled_yardstick,
    made_up_instance,
    on_both_cores,
    request_for,
    run_yardstick,
    table,
    times_faster,
)
from benchmarks.instances import to_problem
from benchmarks.sites import KINDS, site
from flowshop import Uncertainty

LINES = ((50, 10), (50, 20), (100, 10), (100, 20), (150, 10), (150, 20))
SITES = ((30, 8), (50, 8), (100, 8))
LIMITS, YARDSTICK_SECONDS = (0.03, 0.1, 0.3, 1.0, 2.0), 10
CV, SCENARIOS, FRESH_RUNS = 0.3, 32, 4000


def scalar_finishes(runs: np.ndarray, crews: np.ndarray, finish: np.ndarray) -> float:
    return loops.scalar_passing(runs, crews, finish, np.zeros(len(finish), np.int64), np.zeros(crews.max()))


def _mean_penalty(instance: dict, order: list[int], runs: np.ndarray) -> float:
    """By the benchmark's own loop, so that the engine does not judge itself."""
    due, weights = (np.array(instance[key])[order] for key in ("due", "weights"))
    finish, crews, total = np.zeros(len(order)), np.array(instance["crews"]), 0.0
    for durations in runs[:, order]:
        scalar_finishes(np.ascontiguousarray(durations[None]), crews, finish)
        total += weights @ np.maximum(finish - due, 0)
    return total / len(runs)


def _penalties(instance: dict, theirs: list[str], cv: float) -> list[float]:
    """Of our order at each limit and then of theirs, on the same fresh runs."""
    runs, model = np.array(instance["durations"], float)[None], Uncertainty()
    if cv:
        variance, model = np.log1p(cv**2), Uncertainty("lognormal", cv=cv)
        shape = FRESH_RUNS, *runs.shape[1:]
        runs = runs * np.random.default_rng(2024).lognormal(-variance / 2, variance**0.5, shape)
    requests = (request_for(to_problem(instance), time_limit=limit) for limit in LIMITS)
    ours = [flowshop.solve(replace(request, uncertainty=model)).permutation for request in requests]
    return [_mean_penalty(instance, list(map(int, order)), runs) for order in (*ours, theirs)]


def _among_crews(program: Path, sites: list[dict], cv: float) -> np.ndarray:
    arguments = (YARDSTICK_SECONDS, 1, cv, SCENARIOS) if cv else (YARDSTICK_SECONDS, 1)
    orders = on_both_cores(lambda one: run_yardstick(program, one, *arguments)[-1].split(), sites)
    return np.mean([_penalties(one, order, cv) for one, order in zip(sites, orders, strict=True)], axis=0)


def run(setup: Setup) -> None:
    step = 3 if setup.quick else 1
    speed.compare(setup, "One crew a stage", [made_up_instance(*size, seed=1) for size in LINES[::step]])
    sites = [site(*size, kind, seed=1) for size in SITES[::step] for kind in KINDS]
    with compiled_yardstick(setup.baseline.with_name("crews.c")) as program:
        found = {name: _among_crews(program, sites, cv) for name, cv in (("Fixed", 0.0), ("Lognormal", CV))}
    rows = [
        [
            f"{name} durations",
            *(f"{mean:,.0f}" for mean in means),
            times_faster(LIMITS, means[:-1], YARDSTICK_SECONDS, means[-1]),
        ]
        for name, means in found.items()
    ]
    limits = (f"{limit:g} s" for limit in LIMITS)
    table([f"Crews ({len(sites)})", *limits, f"crews.c, {YARDSTICK_SECONDS} s", "Times faster"], rows)
    for name, means in found.items():
        setup.check(
            f"{name.lower()} durations: 1 s is no worse than crews.c", means[LIMITS.index(1)] <= means[-1]
        )
