"""Faults in fitted quantiles."""

from collections.abc import Sequence
from itertools import pairwise
from typing import get_args

from flowshop.checks.values import RISK_FACTOR, Bounds, Faults, choice_faults, number_faults, text_faults
from flowshop.findings import Finding
from flowshop.model import Uncertainty
from flowshop.time.calendar import TimeUnit
from flowshop.uncertainty.ratios import stage_key

LEVEL, RATIO, PLANNED = Bounds(0, 1), RISK_FACTOR, Bounds(0, above_low=True)


def empirical_faults(model: Uncertainty) -> Faults:
    count = len(model.levels)
    if count < 2:
        message = "The empirical model needs at least two levels. Post what a fit returned, unchanged."
        yield Finding("required", "/uncertainty/levels", message)
        return
    yield from _rising(model.levels, LEVEL, "/uncertainty/levels", "levels", strictly=True)
    yield from _quantile_faults(model.quantiles, count, "/uncertainty/quantiles", "quantiles")
    if model.time_unit is not None:
        yield from choice_faults(model.time_unit, get_args(TimeUnit), "/uncertainty/time_unit", "time_unit")
    if model.source is not None:
        yield from text_faults(model.source, "/uncertainty/source", "source")
    first_use: dict[tuple[str | None, float | None], int] = {(None, None): -1}
    for index, group in enumerate(model.groups):
        path, name = f"/uncertainty/groups/{index}", f"Group {index + 1}"
        faults = list(_quantile_faults(group.quantiles, count, f"{path}/quantiles", f"{name}: quantiles"))
        if group.stage is not None:
            faults += text_faults(group.stage, f"{path}/stage", f"{name}: stage")
        if group.planned is not None:
            faults += number_faults(group.planned, PLANNED, f"{path}/planned", f"{name}: planned")
        yield from faults
        if faults:
            continue
        first = first_use.setdefault((group.stage and stage_key(group.stage), group.planned), index)
        if first < 0:
            yield Finding("required", path, f"{name} needs a stage, a planned size or both.")
        elif first != index:
            yield Finding("repeated_id", path, f"{name} has the same stage and size as group {first + 1}.")


def _quantile_faults(quantiles: Sequence[float], count: int, path: str, subject: str) -> Faults:
    if len(quantiles) != count:
        message = f"{subject} has {len(quantiles)} entries, but there are {count} levels."
        yield Finding("wrong_length", path, message)
    else:
        yield from _rising(quantiles, RATIO, path, subject, strictly=False)


def _rising(row: Sequence[float], bounds: Bounds, path: str, subject: str, strictly: bool) -> Faults:
    for index, number in enumerate(row):
        for fault in number_faults(number, bounds, f"{path}/{index}", f"{subject}: entry {index + 1}"):
            yield fault
            return
    for index, (before, number) in enumerate(pairwise(row), 1):
        if number < before or (strictly and number == before):
            message = f"{subject} must rise, but {number:g} follows {before:g}."
            yield Finding("wrong_order", f"{path}/{index}", message)
            return
