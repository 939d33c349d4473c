"""Short searches under uncertainty, beside what a long one finds."""

import numpy as np

import flowshop
from benchmarks.engine.common import Setup, made_up_instance, request_for, table
from benchmarks.engine.uncertainty import expected_penalties
from benchmarks.instances import to_problem

SIZES = ((50, 10), (50, 20), (75, 10), (75, 20), (100, 10), (100, 20))
LIMITS, LONG, SEEDS = (0.1, 0.2, 1.0), 20, 3
AIMS = {0.2: 3.0, 1.0: 0.7}


def _few_late(units: int, stages: int) -> dict:
    """Due times that a good order nearly meets. The penalty is small then, and each slip is a large share."""
    span = 55 * (units + 1.1 * stages)
    due = np.random.default_rng([units, stages]).uniform(0.3, 0.95, units) * span
    return made_up_instance(units, stages, seed=1) | {"due": due.round().tolist()}


def _gaps(instance: dict) -> np.ndarray:
    """In per cent, for each limit; the mean over some seeds."""
    problem = to_problem(instance)
    runs = [(LONG, 0), *((limit, seed + 1) for limit in LIMITS for seed in range(SEEDS))]
    results = (flowshop.solve(request_for(problem, "uniform", time_limit=t, seed=seed)) for t, seed in runs)
    long, *short = expected_penalties(instance, [list(map(int, one.permutation)) for one in results])
    return 100 * (np.reshape(short, (len(LIMITS), SEEDS)).mean(axis=1) / long - 1)


def run(setup: Setup) -> None:
    sets = {
        "Generated, few units late": [_few_late(*size) for size in SIZES[:: 6 if setup.quick else 1]],
        "`ulb`": setup.load("ulb", lambda one: one["name"].endswith("_1")),
    }
    gaps = {f"{name} ({len(chosen)})": np.array(list(map(_gaps, chosen))) for name, chosen in sets.items()}
    rows = [
        [
            name,
            *(f"{mean:.2f} % ({worst:.2f})" for mean, worst in zip(each.mean(0), each.max(0), strict=True)),
        ]
        for name, each in gaps.items()
    ]
    table([f"Mean gap to {LONG} s (worst instance)", *(f"{limit:g} s" for limit in LIMITS)], rows)
    for name, each in gaps.items():
        for limit, aim in AIMS.items():
            setup.check(f"{name}: {limit:g} s within {aim} %", each[:, LIMITS.index(limit)].mean() <= aim)
