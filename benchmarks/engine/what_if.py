"""Fitted spreads, weather and alternatives: the pace of the search with them, and the time limit."""

import time
from dataclasses import replace
from datetime import date

import flowshop
from benchmarks.engine.common import Setup, best_seconds, made_up, request_for, table
from benchmarks.instances import to_problem
from benchmarks.sites import KINDS, site
from flowshop import (
    Alternative,
    Analysis,
    Calendar,
    Problem,
    Request,
    Search,
    StageChange,
    Uncertainty,
    Weather,
)
from schemas.imports.records import starting_point

WINTER = (16, 14, 9, 4, 2, 2, 2, 2, 3, 6, 11, 15)
GRACE = 1.1


def _pace() -> None:
    fitted = Uncertainty(**starting_point()["uncertainty"])
    models = {
        "`lognormal`": Uncertainty("lognormal", cv=0.5),
        "`lognormal` with correlation": Uncertainty("lognormal", cv=0.5, correlation=0.15),
        "`pert` with correlation": Uncertainty("pert", correlation=0.15),
        "`empirical` with correlation": fitted,
    }
    request = request_for(made_up(50, 20), threads=1, max_iterations=1000)
    jobs = [
        lambda model=model: flowshop.solve(replace(request, uncertainty=model)) for model in models.values()
    ]
    seconds = best_seconds(jobs, 4)
    table(
        ["50 × 20, 1,000 iterations", "Time"],
        [[name, f"{each / seconds[0]:.2f}"] for name, each in zip(models, seconds, strict=True)],
    )


def _in_weather(problem: Problem) -> Request:
    outdoors = (Weather("winter", WINTER, tuple(stage.id for stage in problem.stages[:3])),)
    dated = replace(problem, calendar=Calendar(date(2027, 8, 2)))
    return replace(request_for(dated), uncertainty=Uncertainty("lognormal"), weather=outdoors)


def _weather(setup: Setup) -> None:
    rows = []
    for units, kind in [(30, KINDS[0]), (30, KINDS[1]), (60, KINDS[1])][: 1 if setup.quick else None]:
        request = _in_weather(to_problem(site(units, 8, kind, seed=2)))
        searches = ((replace(request, weather=()), 2), (request, 2), (request, 15))
        costs = [
            _judged(request, replace(each, search=replace(each.search, time_limit=limit)))
            for each, limit in searches
        ]
        rows.append([f"{units} × 8, {kind}", *(f"{cost:,.0f}" for cost in costs)])
    table(["Expected penalty in the weather", "Searched without it, 2 s", "With it, 2 s", "15 s"], rows)


def _judged(truth: Request, searched: Request) -> float:
    units = tuple(truth.problem.units[int(name)] for name in flowshop.solve(searched).permutation)
    search, analysis = Search(algorithm="none", seed=2), Analysis(scenarios=20_000, stability_samples=0)
    return flowshop.solve(
        replace(truth, problem=replace(truth.problem, units=units), search=search, analysis=analysis)
    ).penalty.expected


def _alternatives(setup: Setup) -> None:
    rows, overruns = [], []
    for units, limit in ((30, 1), (30, 5), (200, 2), (1000, 5)):
        problem = to_problem(site(units, 10, KINDS[0], seed=2))
        more = tuple(
            Alternative(stage.id, (StageChange(stage.id, stage.crews + 1),)) for stage in problem.stages
        )
        cells = []
        for model in ("deterministic", "lognormal"):
            request = replace(
                request_for(problem, model, time_limit=limit), alternatives=more, analysis=Analysis()
            )
            began = time.monotonic()
            result = flowshop.solve(request)
            overruns.append((time.monotonic() - began) / limit)
            short = any(warning.code == "alternative_not_searched" for warning in result.warnings)
            cells.append(f"{overruns[-1] * limit:.2f} s" + ", some not searched" * short)
        rows.append([f"{units} × 10", f"{limit} s", *cells])
    table(["Ten alternatives", "Limit", "Fixed durations", "`lognormal`"], rows)
    setup.check("ten alternatives keep the time limit, to a tenth", max(overruns) <= GRACE)


def run(setup: Setup) -> None:
    _pace()
    _weather(setup)
    _alternatives(setup)
