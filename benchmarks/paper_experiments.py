"""The paper's experiments on one instance. Everything is seeded and counted in iterations, so it repeats."""

from dataclasses import dataclass, replace

import numpy as np

from flowshop import Analysis, Problem, Request, Search, Uncertainty, solve
from flowshop.arrays import Order, Times
from flowshop.solver.layout import build_shop
from flowshop.solver.paper.pricing import Pricer, nominal_criterion
from flowshop.solver.paper.search import neh, solve_anew
from flowshop.solver.shop import Shop
from flowshop.uncertainty.sampler import Sampler

JUDGES = ("uniform", "normal", "erlang")  # The models under which all orders meet on fresh runs.
CLOSED_FORMS = {
    "AN_E": ("normal", "expected_penalty"),
    "AN_ED": ("normal", "expected_penalty_plus_deviation"),
    "AE_E": ("erlang", "expected_penalty"),
    "AE_ED": ("erlang", "expected_penalty_plus_deviation"),
}
# A star marks the paper's constants.
VARIANTS = ("AD", "AF", *CLOSED_FORMS, *(f"{name}*" for name in CLOSED_FORMS))
AUTOS = tuple(f"auto {model}" for model in ("deterministic", *JUDGES))


@dataclass(frozen=True)
class Effort:
    samples: int  # Disturbed instances that are solved anew.
    runs: int  # Fresh runs per model.
    auto_iterations: int


@dataclass(frozen=True)
class Findings:
    """Penalties on one instance, by algorithm."""

    size: str
    neh: float
    nominal: dict[str, float]
    anew: Times  # [sample]: of AD's order for that disturbed instance.
    disturbed: dict[str, Times]
    expected: dict[str, dict[str, float]]  # By model first.
    iterations: dict[str, int]


def _whole_corners(durations: Times) -> tuple[Times, Times]:
    return np.ceil(2 * durations / 3), np.ceil(3 * durations / 2)


def request_for(name: str, problem: Problem, effort: Effort) -> Request:
    search, model = Search(algorithm="reference", seed=1, threads=1), "deterministic"
    # An explicit budget, though it is the default, keeps the clock out of the result.
    search = replace(search, max_iterations=len(problem.units) ** 2)
    if name in AUTOS:
        model = name.removeprefix("auto ")
        search = replace(search, algorithm="auto", threads=2, max_iterations=effort.auto_iterations)
    elif name == "AF":
        model, units = "fuzzy", []
        for unit in problem.units:
            low, high = _whole_corners(np.array(unit.durations))
            units.append(replace(unit, optimistic=tuple(low), pessimistic=tuple(high)))
        problem = replace(problem, units=tuple(units))
    elif name != "AD":
        model, objective = CLOSED_FORMS[name.removesuffix("*")]
        search = replace(search, objective=objective)
        if name.endswith("*"):
            search = replace(search, mean_factor=0.75, spread_factor=0.15 if model == "normal" else None)
    return Request(problem, Uncertainty(model), (), search, Analysis(scenarios=2, stability_samples=0))


def find_order(request: Request) -> tuple[Order, float, int]:
    """The order, its nominal penalty and the iterations taken."""
    result, ids = solve(request), [unit.id for unit in request.problem.units]
    order = np.array([ids.index(name) for name in result.permutation])
    return order, result.penalty.nominal, result.search.iterations


def penalties(shop: Shop, order: Order, durations: Times) -> Times:
    """Per run of `durations` [unit, stage, run], with plain timing. The judge shares no code with `auto`."""
    free, total = np.zeros(durations.shape[1:]), np.zeros(durations.shape[2])
    for unit in order:
        finish = free[0]
        for stage in range(len(free)):
            free[stage] = finish = np.maximum(finish, free[stage]) + durations[unit, stage]
        total += shop.weight[unit] * np.maximum(finish - shop.due[unit], 0)
    return total


def fresh_runs(problem: Problem, shop: Shop, model: str, runs: int, rng: np.random.Generator) -> Times:
    drawn = Sampler(Request(problem, Uncertainty(model)), shop.durations).draw(rng, runs).durations
    return np.ascontiguousarray(np.moveaxis(drawn, 0, -1))


def slowed_units(shop: Shop, runs: int, rng: np.random.Generator) -> Times:
    """The case study's disturbance: half of the units, each slowed by 5 to 25 %."""
    units = len(shop.due)
    slowed = rng.random((units, runs)).argsort(axis=0) < units // 2
    return shop.durations[:, :, None] * (1 + slowed * rng.uniform(0.05, 0.25, (units, runs)))[:, None]


def study(problem: Problem, seed: int, effort: Effort) -> Findings:
    shop, rng = build_shop(problem), np.random.default_rng([2018, seed])
    found = {name: find_order(request_for(name, problem, effort)) for name in (*VARIANTS, *AUTOS)}
    orders = {name: order for name, (order, _, _) in found.items()}

    expected = {}
    for model in JUDGES:
        runs = fresh_runs(problem, shop, model, effort.runs, rng)
        expected[model] = {name: float(penalties(shop, order, runs).mean()) for name, order in orders.items()}

    low, high = _whole_corners(shop.durations)
    samples = rng.integers(np.maximum(low, 1), high, (effort.samples, *low.shape), endpoint=True).astype(
        float
    )
    anew = []
    for sample in samples:
        order = solve_anew(shop._replace(durations=sample), Search(), lambda: False)
        anew.append(penalties(shop, order, sample[:, :, None])[0])

    pricer = Pricer(shop, nominal_criterion(shop), lambda: False)
    return Findings(
        size="{} × {}".format(*shop.durations.shape),
        neh=pricer.adopt(neh(pricer)),
        nominal={name: penalty for name, (_, penalty, _) in found.items()},
        anew=np.array(anew),
        disturbed={
            name: penalties(shop, order, np.moveaxis(samples, 0, -1)) for name, order in orders.items()
        },
        expected=expected,
        iterations={name: iterations for name, (_, _, iterations) in found.items()},
    )
