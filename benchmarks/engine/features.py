"""What real projects' features cost, and that the plain problem does not pay for them."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np

import flowshop
from benchmarks.engine import loops
from benchmarks.engine.common import Setup, best_seconds, made_up, request_for, table
from benchmarks.engine.real_time import MINUTES, with_caps
from flowshop import Calendar, Changeover, Penalties, Problem, Request, Risk, StageCalendar, WorkReport
from flowshop.solver.kernels.vector import neighbours
from flowshop.solver.layout import build_shop
from flowshop.solver.rankers import LineRanker
from flowshop.solver.rankers.ticks import choose_scale


def _plain_overhead() -> float:
    """The engine's time on a plain problem over that of a kernel which knows no features."""
    shop, order = build_shop(made_up(100, 20)), np.arange(100)
    land = LineRanker(shop, choose_scale(shop, order)).landscape()
    modules = (neighbours, loops.featureless_neighbours())
    works = [partial(loops.timed_places(module), land, order, 2) for module in modules]
    costs = []
    for work in works:
        work()
        costs.append(land.costs.copy())
    if not np.array_equal(*costs):
        raise SystemExit("the two kernels disagree, so their times cannot be compared")
    engine, plain = best_seconds(works, 300)
    return engine / plain


def _variants(problem: Problem, model: str) -> Iterator[tuple[str, Request]]:
    def ask(changes: dict[str, Any], **search: Any) -> Request:
        return request_for(replace(problem, **changes), model, max_iterations=300, threads=1, **search)

    def stages(**change: Any) -> dict[str, Any]:
        return {
            "stages": tuple(
                replace(one, **change) if at % 4 == 1 else one for at, one in enumerate(problem.stages)
            )
        }

    skipping = [
        replace(
            unit, durations=tuple(0.0 if (row + at) % 10 == 0 else p for at, p in enumerate(unit.durations))
        )
        for row, unit in enumerate(problem.units)
    ]
    released = [replace(unit, release=20.0 * row) for row, unit in enumerate(problem.units)]
    yield "plain", ask({})
    yield "calendar", ask({"calendar": Calendar(date(2027, 3, 1))})
    yield "release", ask({"units": tuple(released)})
    yield "available_from", ask(stages(available_from=300.0))
    yield "lag_after", ask(stages(lag_after=30.0))
    yield "skipped work", ask({"units": tuple(skipping)})
    yield "10 pinned", ask({}, pinned=10)
    yield "no_wait", ask({"no_wait": True})
    yield "continuous", ask(stages(continuous=True))
    dated, changeover = {"calendar": Calendar(date(2027, 3, 1))}, Changeover(default=10)
    families = {"units": tuple(replace(unit, family=str(row % 5)) for row, unit in enumerate(problem.units))}
    yield "2 crews, no passing", ask(stages(crews=2) | {"passing": False})
    yield "2 crews, passing", ask(stages(crews=2))
    yield "changeover, no passing", ask(stages(changeover=changeover) | families)
    yield "2 crews, changeover, passing", ask(stages(crews=2, changeover=changeover) | families)
    yield "minutes, shifts and a zone", ask({"calendar": MINUTES})
    yield "stage calendar", ask(dated | stages(calendar=StageCalendar(("mon", "tue", "wed", "thu"))))
    yield "elapsed lag", ask(dated | stages(lag_after=30.0, lag_counts="elapsed"))
    yield "elapsed penalties", ask(dated | {"penalties": Penalties("day")})
    yield "whole periods", ask(dated | {"penalties": Penalties("week", "whole")})
    yield "caps", ask({"units": with_caps(problem).units})
    started = [
        replace(unit, progress=(WorkReport(str(9 - row), 0.0),))
        for row, unit in enumerate(problem.units[:10])
    ]
    yield "10 under way", ask({"now": 1.0, "units": (*started, *problem.units[10:])})
    risks = tuple(Risk(per, 0.3, 1.1, 1.4, per=per) for per in ("project", "unit", "stage"))
    yield "3 risks", replace(ask({}), risks=risks)


def run(setup: Setup) -> None:
    columns = []
    for model in ("deterministic", "normal"):
        variants = dict(_variants(made_up(50, 20), model))
        works = [partial(flowshop.solve, request) for request in variants.values()]
        seconds = best_seconds(works, 2 if setup.quick else 9)
        columns.append([f"{each / seconds[0]:.2f}" for each in seconds])
    table(["Feature", "Time, fixed durations", "Time, normal model"], zip(variants, *columns, strict=True))
    overhead = _plain_overhead()
    setup.check(f"the plain problem takes {overhead:.3f} of a featureless kernel's time", overhead <= 1.05)
