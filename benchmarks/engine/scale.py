"""Time limits, stop requests, memory and growth, up to the largest problem allowed."""

import json
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial

import flowshop
from benchmarks.engine import loops
from benchmarks.engine.common import Setup, best_seconds, made_up, peak_megabytes, request_for, table
from flowshop import Problem, Request, Risk

SIZES = ((12, 9), (100, 20), (350, 50), (1000, 100))


def _kinds(problem: Problem, limit: float) -> dict[str, Request]:
    stages = tuple(replace(stage, continuous=index % 4 == 1) for index, stage in enumerate(problem.stages))
    hard = request_for(replace(problem, stages=stages), "pert", time_limit=limit, objective="tail_penalty")
    return {
        "fixed": request_for(problem, time_limit=limit),
        "normal": request_for(problem, "normal", time_limit=limit),
        "pert, risks, continuous": replace(hard, risks=tuple(Risk(str(n), 0.3, 1.1, 1.3) for n in range(5))),
        "`reference`": request_for(problem, "normal", time_limit=limit, algorithm="reference"),
    }


def _seconds(request: Request) -> float:
    return best_seconds([partial(flowshop.solve, request)], 1)[0]


def _stop_delay(request: Request, after: float) -> float:
    asked = time.monotonic() + after
    flowshop.solve(request, lambda progress: time.monotonic() > asked)
    return time.monotonic() - asked


def _whole_job(units: int) -> dict[str, float]:
    """In a process of its own, so that the peak of memory is this job's."""
    request = request_for(made_up(units, 100), "normal", time_limit=5)
    flowshop.warm_up()
    began = time.monotonic()
    result = flowshop.solve(request)
    return {
        "seconds": time.monotonic() - began,
        "megabytes": peak_megabytes(),
        "saving": result.baseline.expected_saving / result.baseline.penalty.expected,
        "runs": result.search.scenarios,
    }


def _growth(setup: Setup) -> None:
    counts = (100, 300, 1000)
    jobs = [json.loads(subprocess.check_output([sys.executable, "-m", __name__, str(n)])) for n in counts]
    lands = [loops.scenarios_of(made_up(units, 100), blocks=1)[0] for units in counts]
    times = best_seconds([partial(loops.vector_scenarios, land, 0, 20) for land in lands], 20)
    rows = [
        [
            units,
            f"{seconds / 20 * 1e6:.0f} µs",
            f"{job['seconds']:.2f} s",
            f"{job['megabytes']:.0f} MB",
            f"{job['runs']:,}",
            f"{job['saving']:.0%}",
        ]
        for units, seconds, job in zip(counts, times, jobs, strict=True)
    ]
    table(["Units", "One order on 32 scenarios", "Whole job", "Peak memory", "Runs", "Saving"], rows)
    largest = jobs[-1]
    fits = largest["seconds"] <= 6 and largest["megabytes"] < 1000 and largest["saving"] >= 0
    setup.check("1,000 × 100 within 6 s and 1 GB, no worse than listed", fits)
    time_ratio, memory_ratio = times[-1] / times[0], largest["megabytes"] / jobs[0]["megabytes"]
    linear = max(time_ratio, memory_ratio) <= 12
    setup.check(
        f"10 times the units: {time_ratio:.1f} times the time, {memory_ratio:.1f} times the memory", linear
    )


def run(setup: Setup) -> None:
    _growth(setup)
    rows, overrun, delay = [], 0.0, 0.0
    for size in SIZES[-1:] if setup.quick else SIZES:
        problem = made_up(*size)
        seconds = [_seconds(request) for request in _kinds(problem, 1).values()]
        stop = max(_stop_delay(request, 1.5) for request in _kinds(problem, 600).values())
        rows.append(["{} × {}".format(*size), *(f"{each:.2f} s" for each in seconds), f"{stop:.2f} s"])
        overrun, delay = max(overrun, *seconds), max(delay, stop)
    table(["Limit of 1 s", *_kinds(problem, 1), "Slowest stop"], rows)
    setup.check("a limit of 1 s is met within 20 %", overrun <= 1.2)
    setup.check("a stop request takes effect within 2 s", delay <= 2)


if __name__ == "__main__":
    print(json.dumps(_whole_job(int(sys.argv[1]))))
