"""Crews, changeovers and no-wait against the best known values."""

from typing import NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.engine.common import Setup, made_up_instance, penalty, table
from flowshop.solver.rankers import chain


class Target(NamedTuple):
    name: str
    seconds: float
    reached: float = 0.0  # The least share of the instances.
    mean_gap: float = np.inf  # In per cent.


TARGETS = (
    Target("crews_pessoa", 1, reached=0.9),
    Target("crews_carlier", 0.3, mean_gap=0.1),
    Target("crews_naderi", 2, mean_gap=1),
    Target("changeover_cicirello", 5, reached=0.6),
    Target("changeover_ruiz", 2, mean_gap=1),
    Target("taillard", 2, mean_gap=0.5),
)


def _instances(setup: Setup, name: str) -> list[dict]:
    if name != "taillard":
        return setup.load(name)
    return [
        one | {"no_wait": True, "objective": "makespan", "best_known": one["no_wait_makespan"]}
        for one in setup.load(name, lambda one: "ta031" <= one["name"] <= "ta110")
    ]


def _row(setup: Setup, target: Target) -> list[object]:
    chosen = _instances(setup, target.name)
    found, known = np.array([(penalty(one, target.seconds), one["best_known"]) for one in chosen]).T
    gaps, reached = 100 * (found / np.maximum(known, 1) - 1)[known > 0], int((found <= known).sum())
    aim = f"best known on {target.reached:.0%}" if target.reached else f"a mean gap of {target.mean_gap} %"
    met = reached >= target.reached * len(chosen) and gaps.mean() <= target.mean_gap
    setup.check(f"{target.name}: {aim} in {target.seconds} s", met)
    figures = f"{reached} of {len(chosen)}", f"{gaps.mean():+.2f} %", f"{gaps.max():+.2f} %"
    return [f"`{target.name}`", f"{target.seconds} s", *figures]


def _no_wait_penalties(setup: Setup) -> None:
    rows, ratios = [], []
    for units in (100, 300, 1000):
        dated = made_up_instance(units, 10, seed=1) | {"no_wait": True}
        for one in (dated, dated | {"due": [0] * units}):
            with patch.object(chain, "MOST_UNITS", 0):
                without = penalty(one, 2)
            ratios.append(penalty(one, 2) / without)
        rows.append([f"{units} × 10", *(f"{ratio:.3f}" for ratio in ratios[-2:])])
    table(["No-wait in 2 s, with block moves over without", "Weighted tardiness", "Weighted flow time"], rows)
    setup.check("block moves lower the penalties of no-wait shops", float(np.mean(ratios)) < 1)


def run(setup: Setup) -> None:
    rows = [_row(setup, target) for target in TARGETS]
    table(["Set", "Limit", "Best known reached", "Mean gap", "Worst gap"], rows)
    _no_wait_penalties(setup)
