"""`auto` beside the scalar C yardstick."""

from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.engine.common import (
    Setup,
    compiled_yardstick,
    on_both_cores,
    penalty,
    run_yardstick,
    table,
    times_faster,
)

YARDSTICK_SECONDS = 10
LIMITS = (0.03, 0.1, 0.3, 1.0)


def _yardstick(program: Path, instance: dict) -> list[int]:
    """Its penalty after 1 s and at the end of one run."""
    lines = run_yardstick(program, instance, YARDSTICK_SECONDS, 1)
    steps = [(float(line.split()[0]), int(line.split()[1])) for line in lines[:-1]]
    return [min([steps[0][1]] + [cost for at, cost in steps if at <= 1]), steps[-1][1]]


def compare(setup: Setup, name: str, instances: list[dict]) -> None:
    with compiled_yardstick(setup.baseline) as program:
        theirs = on_both_cores(partial(_yardstick, program), instances)
    ours = [[[penalty(one, limit, threads) for limit in LIMITS] for threads in (1, 2)] for one in instances]
    _report(setup, f"{name} ({len(instances)})", np.mean(theirs, axis=0), np.mean(ours, axis=0))


def run(setup: Setup) -> None:
    compare(setup, "ulb", setup.load("ulb"))
    compare(setup, "vallada", setup.load("vallada", lambda one: len(one["due"]) <= 150))


def _report(setup: Setup, name: str, theirs: np.ndarray, ours: np.ndarray) -> None:
    rows = [["baseline.c", "", "", "", f"{theirs[0]:,.0f}", f"{theirs[1]:,.0f}", "1"]]
    for label, means in zip(("one thread", "two threads"), ours, strict=True):
        rows.append(
            [
                f"`auto`, {label}",
                *(f"{mean:,.0f}" for mean in means),
                "",
                times_faster(LIMITS, means, YARDSTICK_SECONDS, theirs[1]),
            ]
        )
    table([name, *(f"{limit:g} s" for limit in LIMITS), "10 s", "Times faster"], rows)
    setup.check(f"{name}: one thread in 1 s is no worse than baseline.c in 1 s", ours[0, -1] <= theirs[0])
    setup.check(f"{name}: two threads in 1 s are no worse than baseline.c in 10 s", ours[1, -1] <= theirs[1])
