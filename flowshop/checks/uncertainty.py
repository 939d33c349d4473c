"""Faults in fitted quantiles, risks and weather."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from flowshop.checks.places import pointer, subject_at
from flowshop.checks.text import item_name, quoted
from flowshop.checks.values import Faults, Flawed, all_sound, number_flaw
from flowshop.description import Bounds
from flowshop.findings import Finding
from flowshop.model import Problem, Request, Risk, Stage, Uncertainty, Unit
from flowshop.uncertainty.ratios import stage_key
from flowshop.uncertainty.seasons import MONTH_DAYS

_MAX_COMBINED_FACTOR = 1e9
_LEAP_YEAR = (MONTH_DAYS[0], 29, *MONTH_DAYS[2:])


def empirical_faults(model: Uncertainty, flawed: Flawed) -> Faults:
    if model.model != "empirical":
        return
    count = len(model.levels)
    if count < 2:
        message = "The empirical model needs at least two levels. Post what a fit returned, unchanged."
        yield Finding("required", "/uncertainty/levels", message)
        return
    if "/uncertainty/levels" not in flawed:
        yield from _rising(model.levels, "/uncertainty/levels", "levels", strictly=True)
    yield from _quantile_faults(model.quantiles, count, "/uncertainty/quantiles", "quantiles", flawed)
    first_use: dict[tuple[str | None, float | None], int] = {}
    for index, group in enumerate(model.groups):
        path = f"/uncertainty/groups/{index}"
        name = f"Group {index + 1}"
        yield from _quantile_faults(group.quantiles, count, f"{path}/quantiles", f"{name}: quantiles", flawed)
        if path in flawed:
            continue
        first = first_use.setdefault((group.stage and stage_key(group.stage), group.planned), index)
        if group.stage is None and group.planned is None:
            yield Finding("required", path, f"{name} needs a stage, a planned size or both.")
        elif first != index:
            yield Finding("repeated_id", path, f"{name} has the same stage and size as group {first + 1}.")


def _quantile_faults(row: Sequence[float], count: int, path: str, subject: str, flawed: Flawed) -> Faults:
    if len(row) != count:
        yield Finding(
            "wrong_length", path, f"{subject} has {len(row)} entries, but there are {count} levels."
        )
    elif path not in flawed:
        yield from _rising(row, path, subject, strictly=False)


def _rising(row: Sequence[float], path: str, subject: str, strictly: bool) -> Faults:
    for index, (before, number) in enumerate(pairwise(row), 1):
        if number < before or (strictly and number == before):
            message = f"{subject} must rise, but {number:g} follows {before:g}."
            yield Finding("wrong_order", f"{path}/{index}", message)
            return


def risk_faults(request: Request, flawed: Flawed) -> Faults:
    sound = []
    for index, risk in enumerate(request.risks):
        path = f"/risks/{index}"
        if all_sound(flawed, path, "low", "high") and risk.low > risk.high:
            message = (
                f"{item_name('Risk', risk.id, index)}: low ({risk.low:g}) is above high ({risk.high:g})."
            )
            yield Finding("wrong_order", f"{path}/low", message)
        elif all_sound(flawed, path, "low", "high", "probability"):
            sound.append(risk)
    if sound and _largest_log_factor(sound, request.problem) > math.log(_MAX_COMBINED_FACTOR):
        message = f"Together the risks multiply a duration by more than {_MAX_COMBINED_FACTOR:g} on average."
        yield Finding("out_of_range", "/risks", message)


def _largest_log_factor(risks: Sequence[Risk], problem: Problem) -> float:
    logs = np.log([max(1, 1 + risk.probability * ((risk.low + risk.high) / 2 - 1)) for risk in risks])
    if logs.sum() <= math.log(_MAX_COMBINED_FACTOR) or not problem.units or not problem.stages:
        return float(logs.sum())
    units = np.array([reach(risk.units, problem.units) for risk in risks])
    stages = np.array([reach(risk.stages, problem.stages) for risk in risks])
    return float(((units.T * logs) @ stages).max())


def reach(listed: Sequence[str], items: Sequence[Stage | Unit]) -> list[bool]:
    """Which of `items` a risk applies to, given the ids it lists."""
    chosen = set(listed)
    return [not chosen or item.id in chosen for item in items]


def weather_faults(request: Request, flawed: Flawed) -> Faults:
    for index, entry in enumerate(request.weather):
        for month, (lost, days) in enumerate(zip(entry.lost_days, _LEAP_YEAR, strict=False)):
            path = ("weather", index, "lost_days", month)
            if pointer(path[:-1]) not in flawed and (flaw := number_flaw(lost, Bounds(0, days))):
                yield flaw.at(pointer(path), subject_at(path, request))
    if "/weather" not in flawed:
        yield from _endless(request)
    if request.weather and request.problem.calendar is None:
        message = "Weather goes by months, so it needs problem.calendar with a start_date."
        yield Finding("needs_calendar", "/weather", message)


def _endless(request: Request) -> Faults:
    for stage in request.problem.stages if request.weather else ():
        own = [entry for entry in request.weather if not entry.stages or stage.id in entry.stages]
        if all(any(entry.lost_days[month] >= days for entry in own) for month, days in enumerate(MONTH_DAYS)):
            message = f"The weather takes every day of the year from stage {quoted(stage.id)}."
            yield Finding("no_working_time", f"/weather/{request.weather.index(own[0])}/lost_days", message)
            return
