"""Stage calendars and caps: how near a short search comes to a long one, and what a long calendar costs."""

import json
import subprocess
import sys
import time
from dataclasses import replace
from datetime import date

import numpy as np

import flowshop
from benchmarks.engine.common import Setup, made_up, peak_megabytes, request_for, table
from benchmarks.instances import to_problem
from benchmarks.sites import KINDS, site
from flowshop import Calendar, Closure, InvalidRequest, Problem, Shift, StageCalendar

START = date(2027, 3, 1)
SHIFTS = (Shift("06:00", "10:00"), Shift("10:30", "18:00"), Shift("22:00", "05:00"))
MINUTES = Calendar(
    START, country="DE-BY", time_unit="minute", working_hours=SHIFTS, time_zone="Europe/Berlin"
)


def with_stage_calendars(problem: Problem) -> Problem:
    """Every third stage works four days a week, and every fourth closes for six weeks in the first summer."""
    summer = (Closure(date(2027, 7, 19), date(2027, 8, 29)),)
    stages = list(problem.stages)
    for at, stage in enumerate(stages):
        days = ("mon", "tue", "wed", "thu") if at % 3 == 1 else StageCalendar.working_days
        if (own := StageCalendar(days, closures=summer if at % 4 == 2 else ())) != StageCalendar():
            stages[at] = replace(stage, calendar=own)
    return replace(problem, stages=tuple(stages), calendar=problem.calendar or Calendar(START))


def with_caps(problem: Problem) -> Problem:
    """Two units in three cost no more after three to eight times their mean duration."""
    rng = np.random.default_rng(0)
    caps = [unit.weight * np.mean(unit.durations) * rng.uniform(3, 8) for unit in problem.units]
    units = [
        replace(unit, penalty_cap=float(cap)) if at % 3 else unit
        for at, (unit, cap) in enumerate(zip(problem.units, caps, strict=True))
    ]
    return replace(problem, units=tuple(units))


def _convergence(setup: Setup) -> None:
    shops = {"one crew": made_up(60, 8, seed=1), "1 to 3 crews": to_problem(site(60, 8, KINDS[0], seed=1))}
    rows, gaps = [], []
    for feature, change in (("Stage calendars", with_stage_calendars), ("Caps", with_caps)):
        for name, problem in list(shops.items())[: 1 if setup.quick else None]:
            for model in ("deterministic", "normal"):
                short, long = (_fresh_penalty(change(problem), model, seconds) for seconds in (2, 30))
                gaps.append(short / long - 1)
                rows.append(
                    [f"{feature}, {name}, {model}", f"{short:,.0f}", f"{long:,.0f}", f"{gaps[-1]:+.2%}"]
                )
    table(["60 × 8", "2 s", "30 s", "Gap"], rows)
    setup.check("2 s comes within 2 % of 30 s", max(gaps) <= 0.02)


def _fresh_penalty(problem: Problem, model: str, seconds: float) -> float:
    """Of the order found in that time, on 100,000 fresh runs."""
    order = flowshop.solve(request_for(problem, model, time_limit=seconds)).permutation
    resumed = replace(problem, units=tuple(problem.units[int(name)] for name in order))
    request = request_for(resumed, model, algorithm="none", seed=2)
    return flowshop.solve(
        replace(request, analysis=replace(request.analysis, scenarios=100_000))
    ).penalty.expected


def _long_job(dated: bool) -> dict[str, float]:
    """Ten years of work in minutes, with and without a calendar that knows them."""
    problem = made_up(100, 8)
    units = [
        replace(unit, durations=tuple(460 * p for p in unit.durations), due=460 * (unit.due or 0))
        for unit in problem.units
    ]
    problem = replace(problem, units=tuple(units))
    if dated:
        problem = replace(
            with_stage_calendars(replace(problem, calendar=MINUTES)), penalties=flowshop.Penalties("day")
        )
    flowshop.warm_up()
    finish = flowshop.solve(request_for(problem, "normal", time_limit=2)).makespan.nominal
    megabytes = peak_megabytes()
    return {
        "megabytes": megabytes,
        "years": ((MINUTES.finish_dates([finish])[0] or START) - START).days / 365.25,
    }


def _refusal_seconds() -> float:
    problem = replace(made_up(100, 8), calendar=replace(MINUTES, country="PL"))
    endless = replace(problem.units[0], durations=(1e12,) * 8)
    began = time.monotonic()
    try:
        flowshop.solve(
            request_for(with_stage_calendars(replace(problem, units=(endless, *problem.units[1:]))))
        )
    except InvalidRequest:
        return time.monotonic() - began
    return float("inf")


def run(setup: Setup) -> None:
    plain, dated = (
        json.loads(subprocess.check_output([sys.executable, "-m", __name__, kind]))
        for kind in ("plain", "dated")
    )
    more = dated["megabytes"] - plain["megabytes"]
    setup.check(
        f"a calendar in minutes over {dated['years']:.1f} years takes {more:.0f} MB more",
        more < 100 and dated["years"] >= 10,
    )
    seconds = _refusal_seconds()
    setup.check(f"work beyond any calendar is refused after {seconds:.2f} s", seconds < 1)
    _convergence(setup)


if __name__ == "__main__":
    print(json.dumps(_long_job(sys.argv[1] == "dated")))
