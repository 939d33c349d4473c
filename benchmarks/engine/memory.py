"""The peak of memory, up to the most units allowed. Each job has a process of its own."""

import subprocess
import sys
from dataclasses import replace

import flowshop
from benchmarks.engine.common import Setup, made_up, peak_megabytes, request_for, table

COUNTS, STAGES, SECONDS = (1000, 3000, 10_000), 10, 10
KINDS = ("fixed", "normal", "normal, three crews", "fixed, no-wait")
MOST_MEGABYTES = 700


def _peak(units: int, kind: str, seconds: float) -> float:
    problem = made_up(units, STAGES)
    if "crews" in kind:
        stages = tuple(replace(stage, crews=3) for stage in problem.stages)
        earlier = tuple(replace(unit, due=(unit.due or 0) / 3) for unit in problem.units)
        problem = replace(problem, stages=stages, units=earlier)
    model = "normal" if "normal" in kind else "deterministic"
    request = request_for(replace(problem, no_wait="no-wait" in kind), model, time_limit=seconds)
    flowshop.warm_up()
    flowshop.solve(replace(request, analysis=flowshop.Analysis()))
    return peak_megabytes()


def _apart(*job: object) -> float:
    return float(subprocess.check_output([sys.executable, "-m", __name__, *map(str, job)]))


def run(setup: Setup) -> None:
    counts = COUNTS[-1:] if setup.quick else COUNTS
    peaks = {kind: [_apart(units, kind, SECONDS) for units in counts] for kind in KINDS}
    rows = [[kind, *(f"{peak:.0f} MB" for peak in each)] for kind, each in peaks.items()]
    table([f"{STAGES} stages, {SECONDS} s", *(f"{units:,} units" for units in counts)], rows)
    # A longer job draws more scenarios.
    longer = _apart(COUNTS[-1], "normal", 6 * SECONDS)
    print(f"- {COUNTS[-1]:,} units, normal, {6 * SECONDS} s: {longer:.0f} MB")
    setup.check(
        f"none takes over {MOST_MEGABYTES} MB", max(longer, *map(max, peaks.values())) <= MOST_MEGABYTES
    )


if __name__ == "__main__":
    print(_peak(int(sys.argv[1]), sys.argv[2], float(sys.argv[3])))
