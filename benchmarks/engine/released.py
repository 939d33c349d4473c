"""The same requests on this checkout and on the last release, each in a process of its own, in turns."""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.engine.common import Setup, made_up, table
from flowshop import Problem
from tests.support.random_problems import COMBINATIONS, random_problem
from tests.support.random_requests import RequestMaker
from tests.support.released import RELEASES, unpack_release

Solver = Callable[[dict], tuple[float, dict, dict]]  # The seconds, the result and the filled-in request.

RELEASED = RELEASES[-1]
PAIRS, TURNS = 6, 4
WITH_ALL_FIELDS = 300
# What every stage, every unit and the problem get, so that each kind of ranker has its turn.
_SHOPS: dict[str, tuple[dict, dict, dict]] = {
    "plain": ({}, {}, {}),
    "crews": ({"crews": 2}, {}, {}),
    "changeovers": ({"changeover": {"default": 10}}, {}, {}),
    "no-wait": ({}, {}, {"no_wait": True}),
    "caps": ({}, {"penalty_cap": 1000}, {}),
}
_FIELDS = ("id", "available_from", "lag_after", "continuous", "durations", "due", "weight", "release")


@contextmanager
def _solver(tree: Path) -> Iterator[Solver]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("solver_process.py"))]
    pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(tree)}, **pipes) as process:

        def solve(request: dict) -> tuple[float, dict, dict]:
            print(json.dumps(request), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield solve


def _request(problem: Problem, model: str, scenarios: int = 10_000, **search: Any) -> dict:
    parts = {
        part: [
            {key: value for key, value in asdict(item).items() if key in _FIELDS}
            for item in getattr(problem, part)
        ]
        for part in ("stages", "units")
    }
    return {
        "problem": parts | {"no_wait": problem.no_wait},
        "uncertainty": {"model": model},
        "search": {"seed": 1, "threads": 2} | search,
        "analysis": {"scenarios": scenarios, "stability_samples": 0},
    }


def _random_requests() -> Iterator[dict]:
    """Plain problems for `none` and `reference`, then requests that use every field for `none`."""
    for seed, (timing, features) in enumerate(COMBINATIONS):
        problem = random_problem(random.Random(seed), 3 + seed % 12, 1 + seed % 5, timing, features)
        for algorithm in ("none", "reference"):
            yield _request(problem, "fuzzy", scenarios=200, algorithm=algorithm)
    for seed in range(WITH_ALL_FIELDS):
        request = RequestMaker(seed).request()
        request["search"] |= {"algorithm": "none", "time_limit": None, "max_iterations": 50, "threads": 2}
        request["analysis"] |= {"scenarios": 200, "stability_samples": 2}
        yield request


def _same_results(setup: Setup, sides: list[Solver]) -> None:
    requests, results_differ, documents_differ = list(_random_requests()), 0, 0
    for request in requests:
        (_, old, old_document), (_, new, new_document) = (solve(request) for solve in sides)
        old["search"]["elapsed_seconds"] = new["search"]["elapsed_seconds"]
        results_differ += old != new
        documents_differ += old_document != new_document
    setup.check(
        f"`none` and `reference`: {results_differ} of {len(requests)} results differ", not results_differ
    )
    setup.check(f"{documents_differ} of those requests are filled in differently", not documents_differ)


def _in_shop(request: dict, shop: str) -> dict:
    for_stages, for_units, for_problem = _SHOPS[shop]
    problem = request["problem"] | for_problem
    problem["stages"] = [stage | for_stages for stage in problem["stages"]]
    problem["units"] = [
        unit | for_units | {"family": str(at % 4), "due": unit["due"] / for_stages.get("crews", 1)}
        for at, unit in enumerate(problem["units"])
    ]
    return request | {"problem": problem}


def _time_ratios(sides: list[Solver], size: tuple[int, int], model: str, shop: str) -> list[float]:
    """New over old, turn by turn, since the machine's speed drifts between turns."""
    request = _in_shop(_request(made_up(*size), model, max_iterations=1000), shop)
    times = np.array([[solve(request)[0] for solve in (*sides, *sides[::-1])] for _ in range(TURNS)])
    return list(times[:, 1:3].sum(axis=1) / times[:, ::3].sum(axis=1))


def _penalties(sides: list[Solver], size: tuple[int, int], model: str, shop: str, seed: int) -> list[float]:
    request = _in_shop(_request(made_up(*size, seed), model, time_limit=0.5), shop)
    return [solve(request)[1]["penalty"]["expected"] for solve in sides]


def run(setup: Setup) -> None:
    models = ("deterministic", "normal")
    cases = [(size, model, "plain") for model in models for size in ((20, 5), (50, 20), (100, 20))]
    cases += [((30, 5), model, shop) for model in models for shop in _SHOPS if shop != "plain"]
    times, penalties = [], []
    with tempfile.TemporaryDirectory() as folder:
        unpack_release(Path(folder), RELEASED)
        # Two processes of the same code can differ by some per cent for as long as they live.
        for pair in range(2 if setup.quick else PAIRS):
            with _solver(Path(folder)) as old, _solver(Path(__file__).parents[2]) as new:
                if not pair:
                    _same_results(setup, [old, new])
                times.append([_time_ratios([old, new], *case) for case in cases])
                penalties.append([_penalties([old, new], *case, seed=pair) for case in cases])
    slower, (before, now) = np.median(times, axis=(0, 2)), np.sum(penalties, axis=0).T
    rows = [
        ["{} × {}, {}, {}".format(*size, shop, model), f"{time:.3f}", f"{cost:.3f}"]
        for (size, model, shop), time, cost in zip(cases, slower, now / before, strict=True)
    ]
    table([f"Over {RELEASED}", "Time of 1,000 iterations", "Penalty after 0.5 s"], rows)
    setup.check("`auto` is within 5 % in speed", slower.max() <= 1.05)
    setup.check("and in quality", (now / before).max() <= 1.05)
