"""A fit for people."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.table import Table

from service.cli.terminal import new_console, new_table

Record = dict[str, Any]

_SHOWN_GROUPS = 12
_LEFT_OUT = {
    "projects": "on projects left out of the fit",
    "later_work": "for later work, fitted to earlier work",
}


def print_fit(answer: Record, warnings: list[str]) -> None:
    console, model, backtest = new_console(), answer["uncertainty"], answer["backtest"]
    console.print(f"Fitted to {model['source']}.", style="bold", end="\n\n", soft_wrap=True)
    console.print(_ratios(model))
    console.print(f"\nCorrelation within a project: {model['correlation']:.2f}.", end="\n\n")
    if "tasks" in backtest:
        console.print(
            f"How often the dates held {_LEFT_OUT[backtest['left_out']]}, in % (95 % range):", soft_wrap=True
        )
        console.print(_backtest(backtest), end="\n\n")
    else:
        console.print("There are too few records for a back-test.")
    for warning in warnings:
        console.print(f"Warning: {warning}", style="yellow", soft_wrap=True)


def _ratios(model: Record) -> Table:
    table = new_table(("Actual over planned", "P20", "P50", "P80", "P95"), left=0)
    for title, quantiles in _groups(model):
        ratios = np.interp([0.2, 0.5, 0.8, 0.95], model["levels"], quantiles) if quantiles else ()
        table.add_row(title, *(f"{ratio:.2f}" for ratio in ratios))
    return table


def _groups(model: Record) -> Iterator[tuple[str, list[float]]]:
    yield "All work", model["quantiles"]
    groups, unit = model.get("groups", ()), f" {model['time_unit']}s" if "time_unit" in model else ""
    yield from ((f"Planned at {g['planned']:g}{unit}", g["quantiles"]) for g in groups if "stage" not in g)
    stages = [group for group in groups if "planned" not in group]
    yield from ((f"Stage {group['stage']}", group["quantiles"]) for group in stages[:_SHOWN_GROUPS])
    if len(stages) > _SHOWN_GROUPS:
        yield f"and {len(stages) - _SHOWN_GROUPS} more stages", []


def _backtest(backtest: Record) -> Table:
    table = new_table(("", "Model", "P50", "P80", "P95", "Pinball loss"), left=0)
    for key, noun in (("tasks", "single tasks"), ("stretches", "stretches of ten")):
        for model, name in (("fitted", "fitted"), ("default", "default pert")) if key in backtest else ():
            held = backtest[key][model]
            title = f"{backtest[key]['count']:,} {noun}" if model == "fitted" else ""
            shares = (
                "{share:.0f} ({low:.0f}-{high:.0f})".format(**{k: 100 * v for k, v in held[p].items()})
                for p in ("p50", "p80", "p95")
            )
            table.add_row(
                title, name, *shares, "-" if held["pinball_loss"] is None else f"{held['pinball_loss']:.3f}"
            )
    return table
