"""`auto` against the best known values."""

from dataclasses import replace

import numpy as np

import flowshop
from benchmarks.engine.common import Setup, penalty, request_for, table
from benchmarks.instances import to_problem

LARGE = 10_000  # Below this, a gap in per cent says little.


def _published_orders(setup: Setup) -> None:
    agreed, taillard = 0, setup.load_all("taillard")
    for instance in taillard:
        problem = to_problem(instance)
        ordered = replace(problem, units=tuple(problem.units[unit] for unit in instance["published_order"]))
        result = flowshop.solve(request_for(ordered, algorithm="none"))
        agreed += result.penalty.nominal == instance["published_order_flow_time"]
    setup.check(f"published flow times recomputed on {agreed} of {len(taillard)}", agreed == len(taillard))


def _small_sets(setup: Setup) -> None:
    def no_wait_makespan(instance: dict) -> float:
        problem = replace(to_problem(instance), no_wait=True)
        return flowshop.solve(request_for(problem, objective="makespan", time_limit=1)).objective.value

    orlib, taillard = setup.load("orlib"), setup.load("taillard", lambda one: len(one["due"]) == 20)
    for name, chosen, solve, known, share in (
        ("orlib", orlib, lambda one: penalty(one, 1), "best_known", 0.99),
        ("Taillard flow time", taillard, lambda one: penalty(one, 1), "best_known", 1),
        ("Taillard no-wait makespan", taillard, no_wait_makespan, "no_wait_makespan", 1),
    ):
        missed = [one["name"] for one in chosen if solve(one) > one[known]]
        reached = len(chosen) - len(missed)
        setup.check(
            f"{name}: best known on {reached} of {len(chosen)} {missed or ''}", reached >= share * len(chosen)
        )


def _vallada(setup: Setup) -> None:
    chosen = setup.load("vallada")
    sizes = np.array([np.shape(one["durations"]) for one in chosen])
    found = np.array([penalty(one, 0.002 * size.prod()) for one, size in zip(chosen, sizes, strict=True)])
    known = np.array([one["best_known"] for one in chosen])
    large, gaps = known >= LARGE, 100 * (found / np.maximum(known, 1) - 1)
    groups = {str(units): large & (sizes[:, 0] == units) for units in np.unique(sizes[large, 0])} | {
        "all": large
    }
    rows = [
        [
            name,
            group.sum(),
            f"{gaps[group].mean():+.2f} %",
            f"{gaps[group].max():+.2f} %",
            (gaps[group] < 0).sum(),
        ]
        for name, group in groups.items()
    ]
    table(["Vallada, units", "Instances", "Mean gap", "Worst gap", "Below best known"], rows)
    print(f"- best known reached on {(found <= known)[~large].sum()} of the other {(~large).sum()}")
    setup.check("Vallada: mean gap of at most 2.0 %", gaps[large].mean() <= 2.0)


def run(setup: Setup) -> None:
    _published_orders(setup)
    _small_sets(setup)
    _vallada(setup)
