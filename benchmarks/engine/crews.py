"""Several crews and changeovers: the kernel's rate, and a large site."""

import json
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial

import numpy as np

import flowshop
from benchmarks.engine import loops
from benchmarks.engine.common import (
    Setup,
    best_seconds,
    made_up,
    peak_megabytes,
    request_for,
    table,
)
from benchmarks.engine.headline import scalar_finishes
from benchmarks.instances import to_problem
from benchmarks.sites import KINDS, site
from flowshop import Changeover, Problem
from flowshop.solver.penalties import finishes_in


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
            works.append(partial(scalar_finishes, runs, np.array(instance["crews"]), np.zeros(50)))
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


if __name__ == "__main__":
    print(json.dumps(_large_job()))
