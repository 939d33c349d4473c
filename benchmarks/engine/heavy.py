"""Valid requests with many features, at sizes up to the limits: do they keep their time and memory?"""

import math
import random
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any, NamedTuple

import flowshop
from benchmarks.engine.common import Setup, peak_megabytes, table
from schemas.api.request import load_request
from schemas.limits import DEFAULT_LIMITS

REQUESTS, LIMIT, STOP_AFTER = 100, 2.0, 1.0
MOST_SECONDS, MOST_MEGABYTES, MOST_STOP_SECONDS = 1.2 * LIMIT + 2, 1500, 2.0


class Measured(NamedTuple):
    seconds: float
    stop_seconds: float
    megabytes: float
    runs: int


def _size(rng: random.Random, most: int) -> int:
    """Each order of magnitude is as likely as any other, and the limit itself comes often."""
    return min(round(math.exp(rng.uniform(0, 1.3 * math.log(most)))), most)


def heavy_request(seed: int) -> tuple[dict, list[str]]:
    """The request, and what it has in words."""
    rng, has = random.Random(seed), []

    def draws(feature: str, chance: float = 0.3) -> bool:
        has.extend([feature] if (drawn := rng.random() < chance) else [])
        return drawn

    stage_count = _size(rng, DEFAULT_LIMITS.stages)
    unit_count = max(2, _size(rng, min(DEFAULT_LIMITS.units, DEFAULT_LIMITS.operations // stage_count)))
    has.append(f"{unit_count} × {stage_count}")
    families = [str(number) for number in range(_size(rng, min(unit_count, DEFAULT_LIMITS.families)))]
    crews = _size(rng, 32)
    stage: dict[str, Any] = {"crews": crews} if draws(f"{crews} crews") else {}
    if draws(f"{len(families)} families"):
        stage["changeover"] = {"default": 1, "families": families, "initial": [1] * len(families)}
    if draws("stage calendars"):
        stage["calendar"] = {"working_days": ["mon", "tue", "wed", "thu"]}
    if draws("elapsed lags"):
        stage |= {"lag_after": 1, "lag_counts": "elapsed"}
    capped = draws("caps")
    units: list[dict[str, Any]] = [
        {
            "id": str(number),
            "durations": [round(rng.uniform(0.1, 1.9), 1) for _ in range(stage_count)],
            "due": rng.uniform(0, stage_count + unit_count / stage.get("crews", 1)),
            "family": rng.choice(families),
            "penalty_cap": 30 if capped else None,
        }
        for number in range(unit_count)
    ]
    problem = {
        "units": units,
        "calendar": {"start_date": "2027-03-01"},
        "no_wait": not stage and draws("no-wait"),
    }
    problem["stages"] = [stage | {"id": f"S{number}"} for number in range(stage_count)]
    if draws("penalties per day"):
        problem["penalties"] = {"per": "day", "part": "whole"}
    if draws("progress"):
        problem["now"], units[0]["progress"] = 1, [{"stage": "S0", "start": 0}]

    model = rng.choice(("deterministic", "fuzzy", "pert", "lognormal", "erlang"))
    has.append(model)
    request: dict[str, Any] = {"problem": problem, "uncertainty": {"model": model}}
    for part, most, entry in (
        ("risks", DEFAULT_LIMITS.risks, {"probability": 0.05, "low": 1, "high": 1.2}),
        ("weather", 32, {}),
        ("alternatives", 20, {"stages": [{"id": "S0", "duration_factor": 0.9}]}),
    ):
        count = _size(rng, most)
        if draws(f"{count} {part}"):
            own = {"lost_days": [6 / count] * 12} if part == "weather" else entry
            request[part] = [own | {"id": str(number)} for number in range(count)]
    return request, has


def _measure(seed: int) -> Measured:
    document, _ = heavy_request(seed)
    flowshop.warm_up()
    limited, endless = (
        load_request(document | {"search": {"seed": seed, "threads": 2, "time_limit": limit}}).request
        for limit in (LIMIT, DEFAULT_LIMITS.time_limit)
    )
    began = time.perf_counter()
    runs = flowshop.solve(limited).search.scenarios
    ended = time.perf_counter()
    flowshop.solve(endless, lambda _: time.perf_counter() > ended + STOP_AFTER)
    return Measured(ended - began, max(time.perf_counter() - ended - STOP_AFTER, 0), peak_megabytes(), runs)


def run(setup: Setup) -> None:
    seeds = range(0, REQUESTS, 12 if setup.quick else 1)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as processes:
        measured = dict(zip(seeds, processes.map(_measure, seeds), strict=True))
    shown = set()
    for field, most, target in (
        ("seconds", MOST_SECONDS, f"end within {MOST_SECONDS:g} s"),
        ("stop_seconds", MOST_STOP_SECONDS, f"stop within {MOST_STOP_SECONDS:g} s"),
        ("megabytes", MOST_MEGABYTES, f"take at most {MOST_MEGABYTES} MB"),
    ):
        beyond = [seed for seed in seeds if getattr(measured[seed], field) > most]
        setup.check(f"{len(seeds) - len(beyond)} of {len(seeds)} requests {target}", not beyond)
        shown |= {*beyond, max(seeds, key=lambda seed: getattr(measured[seed], field))}
    rows = [
        [f"{seed}: {', '.join(heavy_request(seed)[1])}", *(f"{figure:.5g}" for figure in measured[seed])]
        for seed in sorted(shown)
    ]
    table(["The worst requests", f"Seconds, for a limit of {LIMIT:g}", "To stop", "MB", "Runs"], rows)
