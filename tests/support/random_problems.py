"""Seeded, made-up requests. Consecutive seeds go through every combination of timing and features."""

import random
from dataclasses import replace
from itertools import product

from flowshop import Analysis, Changeover, Problem, Request, Risk, Search, Stage, Uncertainty, Unit

TIMINGS = ("plain", "continuous", "no_wait")
FEATURES = ("release", "available_from", "lag_after", "skips", "pinned", "decimals")
MODELS = ("deterministic", "fuzzy", "triangular", "pert", "uniform", "normal", "lognormal", "erlang")
COMBINATIONS = [
    (timing, {feature for feature, used in zip(FEATURES, uses, strict=True) if used})
    for uses in product((False, True), repeat=len(FEATURES))
    for timing in TIMINGS
]


def random_problem(rng, units, stages, timing="plain", features=(), grain=0.1):
    """Due times are tight, so that the order matters. A `grain` of 0.25 keeps all sums exact."""

    def time(low, high):
        if "decimals" in features:
            return round(round(rng.uniform(low, high) / grain) * grain, 2)
        return float(rng.randint(low, high))

    def optional(feature, high):
        return time(0, high) if feature in features and rng.random() < 0.6 else 0.0

    def duration():
        return 0.0 if "skips" in features and rng.random() < 0.3 else time(1, 12)

    surely_continuous = rng.randrange(stages)
    return Problem(
        stages=tuple(
            Stage(
                f"S{s}",
                available_from=optional("available_from", 25),
                lag_after=optional("lag_after", 6),
                continuous=timing == "continuous" and (s == surely_continuous or rng.random() < 0.5),
            )
            for s in range(stages)
        ),
        units=tuple(
            Unit(
                f"U{u}",
                tuple(duration() for _ in range(stages)),
                due=None if rng.random() < 0.1 else time(-3, 7 * (units + stages)),
                weight=time(0, 9),
                release=optional("release", 25),
            )
            for u in range(units)
        ),
        no_wait=timing == "no_wait",
    )


def _with_own_spreads(rng, unit, model):
    def scaled(low, high):
        return tuple(
            p * rng.choice((low, 1, high) if low < 1 < high else (low, high)) for p in unit.durations
        )

    if model in ("normal", "lognormal"):
        return replace(unit, std_devs=scaled(0.125, 0.75))
    if model in ("deterministic", "erlang"):
        return unit
    return replace(unit, optimistic=scaled(0.25, 0.875), pessimistic=scaled(1.125, 2.5))


def _random_risk(rng, name, problem):
    def some(items):
        return tuple(item.id for item in rng.sample(items, rng.randint(0, len(items))))

    low = rng.uniform(0.8, 1.5)
    scope = rng.choice(("project", "unit", "stage"))
    return Risk(
        name, rng.uniform(0.1, 0.9), low, low + rng.random(), some(problem.stages), some(problem.units), scope
    )


def random_request(seed, units=None, model="deterministic", risks=0, scenarios=2, grain=0.1, **search):
    """`search` holds fields of `Search`; the algorithm is `none` unless it says otherwise."""
    rng = random.Random(seed)
    timing, features = COMBINATIONS[seed % len(COMBINATIONS)]
    units = units or rng.randint(1, 7)
    problem = random_problem(rng, units, rng.randint(1, 5), timing, features, grain)
    own = tuple(_with_own_spreads(rng, unit, model) if rng.random() < 0.3 else unit for unit in problem.units)
    pinned = rng.randint(0, min(2, units)) if "pinned" in features else 0
    return Request(
        replace(problem, units=own),
        Uncertainty(
            model,
            rng.choice((0.5, 0.75)),
            rng.choice((1.25, 2)),
            rng.choice((0.2, 0.5)),
            rng.choice((0.4, 3)),
        ),
        tuple(_random_risk(rng, f"R{index}", problem) for index in range(risks)),
        Search(**{"algorithm": "none", "seed": seed, "threads": 1, "pinned": pinned, **search}),
        Analysis(scenarios=scenarios, stability_samples=0),
    )


def order_of(request, result):
    ids = [unit.id for unit in request.problem.units]
    return tuple(ids.index(name) for name in result.permutation)


FAMILIES = ("red", "green", "blue", "grey")


def _random_changeover(rng, grain):
    def time():
        return round(rng.choice((0, 1, 2, 3, 7)) * grain * 3, 2)

    names = tuple(rng.sample((*FAMILIES, "U0"), rng.randint(0, 4)))
    times = tuple(tuple(time() for _ in names) for _ in names) if names and rng.random() < 0.8 else None
    initial = tuple(time() for _ in names) if names and (not times or rng.random() < 0.5) else None
    return Changeover(time(), names, times, initial)


def with_crews(problem, rng, grain=1, passing=None):
    """Several crews, changeovers and passing at random, wherever the problem's timing allows them."""
    stages = tuple(
        stage
        if stage.continuous
        else replace(
            stage,
            crews=rng.choice((1, 2, 2, 3)),
            changeover=_random_changeover(rng, grain) if rng.random() < 0.4 else None,
        )
        for stage in problem.stages
    )
    units = tuple(replace(unit, family=rng.choice((*FAMILIES, None))) for unit in problem.units)
    passing = rng.choice((None, True, False)) if passing is None else passing
    return replace(problem, stages=stages, units=units, passing=False if problem.no_wait else passing)


def random_crews_request(seed, *arguments, **options):
    """As `random_request`. Decimals are coarse, so that sums which round differently often tie."""
    request = random_request(seed, *arguments, **{"grain": 0.7, **options})
    grain = 0.7 if "decimals" in COMBINATIONS[seed % len(COMBINATIONS)][1] else 1
    return replace(request, problem=with_crews(request.problem, random.Random(seed), grain))
