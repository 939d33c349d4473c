"""`auto` against the orders of a C prototype, under uniform durations."""

import numpy as np

import flowshop
from benchmarks.engine.common import Setup, request_for, table
from benchmarks.instances import to_problem

RUNS = 20_000


def expected_penalties(instance: dict, orders: list[list[int]]) -> list[float]:
    """On the same fresh runs, in plain numpy so that the engine does not judge itself."""
    rng, nominal = np.random.default_rng(2024), np.array(instance["durations"], float)
    runs = nominal[:, :, None] * rng.uniform(2 / 3, 3 / 2, (*nominal.shape, RUNS))
    means = []
    for order in orders:
        free, total = np.zeros((nominal.shape[1], RUNS)), np.zeros(RUNS)
        for unit in order:
            finish = np.zeros(RUNS)
            for stage, durations in enumerate(runs[unit]):
                free[stage] = finish = np.maximum(finish, free[stage]) + durations
            total += instance["weights"][unit] * np.maximum(finish - instance["due"][unit], 0)
        means.append(float(total.mean()))
    return means


def run(setup: Setup) -> None:
    groups: dict[str, list[list[float]]] = {}
    for instance in setup.load("taillard_due"):
        result = flowshop.solve(request_for(to_problem(instance), "uniform", time_limit=2))
        pair = expected_penalties(instance, [list(map(int, result.permutation)), instance["robust_order"]])
        groups.setdefault("{} × {}".format(*np.shape(instance["durations"])), []).append(pair)
    groups["all"] = [pair for pairs in groups.values() for pair in pairs]
    means = {name: np.mean(pairs, axis=0) for name, pairs in groups.items()}
    rows = [
        [name, f"{ours:,.1f}", f"{theirs:,.1f}", f"{100 * (ours / theirs - 1):+.2f} %"]
        for name, (ours, theirs) in means.items()
    ]
    table(["Size", "`auto`, 2 s", "`robust_order`", "Difference"], rows)
    setup.check(
        "mean expected penalty no higher than that of robust_order", means["all"][0] <= means["all"][1]
    )
