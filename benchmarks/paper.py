"""Repeat the experiments of Bożejko, Hejducki and Wodecki (doi 10.1016/j.acme.2018.09.010).

    python -m benchmarks.paper --data DIR [--quick]

Prints Markdown tables. A full run fails unless AD beats its published gain over NEH and `auto` beats
every variant in every size group.
"""

import argparse
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import repeat
from pathlib import Path

import numpy as np

import flowshop
from benchmarks import paper_experiments as experiments
from benchmarks import paper_published as published
from benchmarks.instances import load, to_problem
from benchmarks.paper_experiments import AUTOS, JUDGES, VARIANTS, Effort, Findings
from flowshop.solver.layout import build_shop
from schemas.api.request import load_request
from schemas.examples import load_example

FULL = Effort(samples=20, runs=10_000, auto_iterations=600)
QUICK = Effort(samples=3, runs=2_000, auto_iterations=200)
ALL = "all"

Groups = dict[str, list[Findings]]


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n## {title}\n")
    for row in (header, ["---", *["---:"] * (len(header) - 1)], *rows):
        print("| " + " | ".join(str(cell).replace("*", "\\*") for cell in row) + " |")


def by_group(
    title: str,
    groups: Groups,
    names: Sequence[str],
    cell: Callable[[str, list[Findings]], str],
    printed: Iterable[list[str]] = (),
) -> None:
    rows = [[name, *(cell(name, group) for group in groups.values())] for name in names]
    print_table(title, ["Algorithm", *groups], [*rows, *printed])


def figure(values: Sequence[float], summary: Callable = np.mean) -> str:
    return f"{summary(values):.1f}" if len(values) else "–"


def gains(name: str, group: list[Findings]) -> list[float]:
    return [100 * (found.neh - found.nominal[name]) / found.neh for found in group if found.neh > 0]


def stabilities(name: str, group: list[Findings]) -> list[float]:
    """Equation (6.2) for each instance, over the samples for which it is defined."""
    return [
        100 * np.mean(found.disturbed[name][defined] / found.anew[defined] - 1)
        for found in group
        if (defined := found.anew > 0).any()
    ]


def pooled_regret(name: str, group: list[Findings]) -> str:
    anew = sum(found.anew.sum() for found in group)
    return f"{100 * (sum(found.disturbed[name].sum() for found in group) / anew - 1):.1f}" if anew else "–"


def iterations(name: str, group: list[Findings]) -> str:
    taken = [found.iterations[name] for found in group]
    return f"{np.mean(taken):.0f} ({max(taken)})"


def report_gains(groups: Groups) -> bool:
    def cell(name: str, group: list[Findings]) -> str:
        return f"{figure(gains(name, group))} ({figure(gains(name, group), np.max)})"

    by_group(
        "Table 1: nominal penalty below NEH's, %, mean (largest)",
        groups,
        (*VARIANTS, AUTOS[0]),
        cell,
        published.rows(published.TABLE_1),
    )
    everything = groups[ALL]
    counted = gains("AD", everything)
    gain = sum(counted) / len(everything)
    print(f"\nNEH has no penalty on {len(everything) - len(counted)} instances, which are left out.")
    print(f"With those counted as no gain, AD gains {gain:.2f} %; the paper has {published.GAIN} %.")
    by_group("Iterations until the search ends, mean (largest)", groups, VARIANTS, iterations)
    return gain > published.GAIN


def report_stability(groups: Groups) -> None:
    names = (*VARIANTS, "auto uniform")
    by_group(
        "Table 2: stability, %",
        groups,
        names,
        lambda name, group: figure(stabilities(name, group)),
        published.rows(published.TABLE_2),
    )
    by_group("Total regret over the total penalty of the new orders, %", groups, names, pooled_regret)
    rows = []
    for size, group in groups.items():
        anew = np.concatenate([found.anew for found in group])
        rows.append(
            [size, len(anew), (anew == 0).sum(), ((anew > 0) & (anew < 1000)).sum(), f"{anew.mean():.0f}"]
        )
    print_table(
        "Penalty of the new orders", ["Size", "Samples", "Zero", "Above 0, under 1,000", "Mean"], rows
    )


def report_expected(groups: Groups, model: str) -> bool:
    def mean(name: str, group: list[Findings]) -> float:
        return float(np.mean([found.expected[model][name] for found in group]))

    auto = f"auto {model}"
    title = f"Mean expected penalty on the same fresh runs, {model} model"
    by_group(title, groups, (*VARIANTS, auto), lambda name, group: f"{mean(name, group):.0f}")
    beaten = [
        f"{name} at {size}"
        for size, group in groups.items()
        for name in VARIANTS
        if mean(name, group) <= mean(auto, group)
    ]
    print("\n" + (f"auto does not beat {', '.join(beaten)}." if beaten else "auto is lowest in every group."))
    return not beaten


def report_case_study(effort: Effort) -> None:
    problem = load_request(load_example("housing_estate")).request.problem
    continuous = replace(problem, stages=tuple(replace(stage, continuous=True) for stage in problem.stages))
    shop, rng, runs = build_shop(problem), np.random.default_rng(2018), 20 * effort.runs
    trials = [experiments.slowed_units(shop, runs, rng)]
    trials += [experiments.fresh_runs(problem, shop, model, runs, rng) for model in ("normal", "erlang")]
    rows = []
    for name in (*VARIANTS, *AUTOS):
        order, nominal, _ = experiments.find_order(experiments.request_for(name, problem, effort))
        means = [f"{experiments.penalties(shop, order, trial).mean():.2f}" for trial in trials]
        unbroken = "–"  # The closed forms cannot express continuity.
        if name in ("AD", "AF", AUTOS[0]):
            unbroken = f"{experiments.find_order(experiments.request_for(name, continuous, effort))[1]:.0f}"
        rows.append([name, f"{nominal:.0f}", *means, unbroken])
    rows += [[*row, "–", "–", "–"] for row in published.rows(published.CASE_STUDY)]
    header = ["Algorithm", "Nominal", "Six units slowed", "Normal", "Erlang", "Nominal, continuous crews"]
    print_table(f"Case study: penalty, means of {runs:,} runs", header, rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True, help="the folder that holds taillard_due.jsonl")
    parser.add_argument("--quick", action="store_true", help="one instance of each size, and less effort")
    parser.add_argument(
        "--samples", type=int, help=f"disturbed samples per instance (default {FULL.samples})"
    )
    parser.add_argument("--processes", type=int, default=2, help="changes the time taken, not the results")
    arguments = parser.parse_args()
    if arguments.processes < 1 or (arguments.samples is not None and arguments.samples < 1):
        parser.error("--processes and --samples must be at least 1")
    effort = QUICK if arguments.quick else FULL
    effort = replace(effort, samples=arguments.samples or effort.samples)
    problems = [to_problem(instance) for instance in load(arguments.data, "taillard_due")]
    seeds = range(0, len(problems), 10 if arguments.quick else 1)

    flowshop.warm_up()
    groups: Groups = {}
    with ProcessPoolExecutor(arguments.processes) as pool:
        studies = pool.map(experiments.study, [problems[seed] for seed in seeds], seeds, repeat(effort))
        for done, found in enumerate(studies, 1):
            groups.setdefault(found.size, []).append(found)
            print(f"{done} of {len(seeds)} instances", file=sys.stderr)
    groups[ALL] = [found for group in groups.values() for found in group]

    print(f"{len(seeds)} instances, {effort.samples} disturbed samples and {effort.runs:,} fresh runs each;")
    print(
        f"auto has two threads and {effort.auto_iterations} iterations. A star marks the paper's constants."
    )
    holds = [report_gains(groups)]
    report_stability(groups)
    holds += [report_expected(groups, model) for model in JUDGES]
    report_case_study(effort)
    # The claims are about group means, which one instance per size cannot settle.
    return 0 if all(holds) or arguments.quick else 1


if __name__ == "__main__":
    sys.exit(main())
