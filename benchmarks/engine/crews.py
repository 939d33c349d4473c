"""Several crews and changeovers: `auto` beside crews.c, the kernel's rate, and a large site."""

import json
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import flowshop
from benchmarks.engine import loops
from benchmarks.engine.common import (
    Setup,
    best_seconds,
    compiled_yardstick,
    made_up,
    peak_megabytes,
    request_for,
    run_yardstick,
    table,
)
from benchmarks.instances import to_problem
from benchmarks.sites import KINDS, site
from flowshop import Changeover, Problem, Uncertainty
from flowshop.objectives import finishes_in

SIZES = ((30, 8), (50, 8), (75, 6), (100, 8))
CV, FRESH_RUNS = 0.3, 4000


def _mean_penalty(instance: dict, order: list[int], runs: np.ndarray) -> float:
    """By the benchmark's own loop, so that the engine does not judge itself."""
    due, weights = (np.array(instance[key])[order] for key in ("due", "weights"))
    finish, total = np.zeros(len(order)), 0.0
    for durations in runs[:, order]:
        _scalar(np.ascontiguousarray(durations[None]), np.array(instance["crews"]), finish)
        total += weights @ np.maximum(finish - due, 0)
    return total / len(runs)


def _scalar(runs: np.ndarray, crews: np.ndarray, finish: np.ndarray) -> float:
    return loops.scalar_passing(runs, crews, finish, np.zeros(len(finish), np.int64), np.zeros(crews.max()))


def _both_sides(program: Path, instance: dict) -> list[float]:
    """Their penalty and ours with fixed durations, then with lognormal ones on the same fresh runs."""
    nominal, problem = np.array(instance["durations"], float), to_problem(instance)
    variance = np.log1p(CV**2)
    fresh = nominal * np.random.default_rng(2024).lognormal(
        -variance / 2, variance**0.5, (FRESH_RUNS, *nominal.shape)
    )
    uncertain = replace(request_for(problem, time_limit=2), uncertainty=Uncertainty("lognormal", cv=CV))
    penalties = []
    for arguments, request, runs in (
        ((10, 1), request_for(problem, time_limit=1), nominal[None]),
        ((30, 1, CV, 32), uncertain, fresh),
    ):
        orders = run_yardstick(program, instance, *arguments)[-1].split(), flowshop.solve(request).permutation
        penalties += [_mean_penalty(instance, list(map(int, order)), runs) for order in orders]
    return penalties


def _quality(setup: Setup) -> None:
    with compiled_yardstick(setup.baseline.with_name("crews.c")) as program:
        found = {
            f"{units} × {stages}, {kind}": _both_sides(program, site(units, stages, kind, seed=1))
            for units, stages in SIZES[:: 3 if setup.quick else 1]
            for kind in KINDS
        }
    means = found["mean"] = np.mean(list(found.values()), axis=0).tolist()
    header = ["Site", "crews.c, 10 s", "`auto`, 1 s", "Lognormal: crews.c, 30 s", "`auto`, 2 s"]
    table(header, [[name, *(f"{value:,.0f}" for value in row)] for name, row in found.items()])
    setup.check("fixed durations: 1 s is no worse than crews.c in 10 s", means[1] <= means[0])
    setup.check("lognormal durations: 2 s is no worse than crews.c in 30 s", means[3] <= means[2])


def _changing(problem: Problem, every: int) -> Problem:
    """Six families, with a matrix of their own at some stages."""
    rng, names = np.random.default_rng(0), tuple("abcdef")

    def changeover() -> Changeover:
        return Changeover(
            0, names, tuple(map(tuple, (rng.integers(1, 6, (6, 6)) * (1 - np.eye(6))).tolist()))
        )

    return replace(
        problem,
        stages=tuple(
            replace(s, changeover=changeover()) if at % every == 1 % every else s
            for at, s in enumerate(problem.stages)
        ),
        units=tuple(replace(unit, family=str(rng.choice(names))) for unit in problem.units),
    )


def _rates(setup: Setup) -> None:
    instance = site(50, 8, KINDS[1], seed=1)
    passing = to_problem(instance)
    in_turn = replace(passing, passing=False)
    variants = {
        "Passing": passing,
        "Passing, changeovers at every fourth stage": _changing(passing, 4),
        "Passing, changeovers at every stage": _changing(passing, 1),
        "No passing": in_turn,
        "No passing, changeovers at every stage": _changing(in_turn, 1),
    }
    rows, gains = [], []
    for name, problem in variants.items():
        land, runs = loops.scenarios_of(problem, blocks=16)
        works = [
            partial(loops.vector_scenarios, land, 0, 1),
            partial(finishes_in, land.shop, runs, land.trial),
        ]
        if problem is passing:
            works.append(partial(_scalar, runs, np.array(instance["crews"]), np.zeros(50)))
        vector, *scalar = np.array(best_seconds(works, 100)) / runs.size * 1e9
        gains.append(min(scalar) / vector)
        plain_loop = f"{scalar[1]:.1f} ns" if scalar[1:] else ""
        rows.append([name, plain_loop, f"{scalar[0]:.1f} ns", f"{vector:.2f} ns", f"{gains[-1]:.0f}"])
    table(["For each operation and scenario", "Plain loop", "Exact timing", "Vector", "Ratio"], rows)
    setup.check("with passing, 15 times the rate of the faster scalar loop", gains[0] >= 15)


def _large_job() -> dict[str, float]:
    problem = made_up(1000, 20)
    stages = tuple(replace(stage, crews=4) for stage in problem.stages)
    units = tuple(replace(unit, due=1000 + ((unit.due or 0) - 1000) / 4) for unit in problem.units)
    flowshop.warm_up()
    began = time.monotonic()
    result = flowshop.solve(
        replace(request_for(Problem(stages, units), "normal", time_limit=5), analysis=flowshop.Analysis())
    )
    return {
        "seconds": time.monotonic() - began,
        "megabytes": peak_megabytes(),
        "saving": result.baseline.expected_saving / result.baseline.penalty.expected,
        "runs": result.search.scenarios,
    }


def run(setup: Setup) -> None:
    _rates(setup)
    job = json.loads(subprocess.check_output([sys.executable, "-m", __name__]))
    figures = "{seconds:.2f} s, {megabytes:.0f} MB, {runs} runs, saving {saving:.0%}".format(**job)
    setup.check(
        f"1,000 × 20 with 4 crews within 6 s and 1 GB: {figures}",
        job["seconds"] <= 6 and job["megabytes"] < 1000,
    )
    _quality(setup)


if __name__ == "__main__":
    print(json.dumps(_large_job()))
