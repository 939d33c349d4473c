"""The vector kernels' rate, and their answers when numba targets other processors."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np

import flowshop
from benchmarks.engine import loops
from benchmarks.engine.common import Setup, best_seconds, made_up, request_for, table

TARGETS = {
    "this processor": {},
    "AVX2 only": {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""},
    "generic": {"NUMBA_CPU_NAME": "generic"},
}


def _rates() -> list[float]:
    """Updates per second on one core, scalar and vector: 128 scenarios of 50 units × 20 stages."""
    land, runs = loops.scenarios_of(made_up(50, 20), blocks=4)
    works = [
        lambda: loops.scalar_scenarios(runs, land.shop.due, land.shop.weight, np.zeros(20), 100),
        lambda: loops.vector_scenarios(land, 0, 100),
    ]
    return [100 * runs.size / seconds for seconds in best_seconds(works, 40)]


def _answers() -> list[list]:
    """Repeatable searches: 16-bit scenarios, and float64 neighbours for durations from 1e-3 to 1e9."""
    problem, rng = made_up(30, 6), np.random.default_rng(0)
    wide = tuple(replace(unit, durations=tuple(10 ** rng.uniform(-3, 9, 6))) for unit in problem.units)
    requests = [
        request_for(problem, "normal", max_iterations=300),
        request_for(replace(problem, units=wide), max_iterations=300),
    ]
    return [[result.permutation, result.objective.value] for result in map(flowshop.solve, requests)]


def run(setup: Setup) -> None:
    found = {}
    for name, settings in TARGETS.items():
        command = [sys.executable, "-m", __name__, *([] if name == "AVX2 only" else ["--answers"])]
        found[name] = json.loads(subprocess.check_output(command, env=os.environ | settings))
    gains = {name: one["rates"][1] / one["rates"][0] for name, one in found.items()}
    rows = [
        [name, *(f"{rate / 1e9:.1f} G/s" for rate in found[name]["rates"]), f"{gains[name]:.1f}"]
        for name in found
    ]
    table(["numba's target", "Scalar", "Vector", "Ratio"], rows)
    setup.check("at least 12 times the scalar rate", gains["this processor"] >= 12)
    setup.check("a gain with AVX2 only", gains["AVX2 only"] > 1)
    same = found["generic"]["answers"] == found["this processor"]["answers"]
    setup.check("the same orders and values on a generic processor", same)


if __name__ == "__main__":
    print(json.dumps({"rates": _rates(), "answers": _answers() if "--answers" in sys.argv else None}))
