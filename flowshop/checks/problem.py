"""Faults in stages and units."""

import operator
from collections.abc import Sequence
from itertools import islice

from flowshop.checks.calendar import calendar_faults, stage_time_faults
from flowshop.checks.crews import crew_faults
from flowshop.checks.dates import date_faults
from flowshop.checks.horizon import horizon_faults
from flowshop.checks.penalties import penalty_faults
from flowshop.checks.progress import progress_faults
from flowshop.checks.text import item_name, quoted
from flowshop.checks.values import (
    ANY_NUMBER,
    MAX_FAULTS,
    NOT_NEGATIVE,
    Faults,
    id_faults,
    none_negative,
    number_faults,
)
from flowshop.findings import Finding
from flowshop.model import (
    Problem,
    Stage,
    Unit,
)
from flowshop.model.dates import with_plain_times

SPREADS = ("optimistic", "pessimistic", "std_devs")


def problem_faults(problem: Problem) -> Faults:
    sound = True
    for fault in _field_faults(problem):
        sound = False
        yield fault
    if sound:
        yield from horizon_faults(with_plain_times(problem))


def _field_faults(problem: Problem) -> Faults:
    for name, items in (("stage", problem.stages), ("unit", problem.units)):
        if not items:
            yield Finding("empty", f"/problem/{name}s", f"At least one {name} is needed.")
        yield from id_faults(items, f"/problem/{name}s", name.capitalize())
    for index, stage in enumerate(problem.stages):
        path, name = f"/problem/stages/{index}", item_name("Stage", stage.id, index)
        for field in ("available_from", "lag_after"):
            yield from number_faults(
                getattr(stage, field), NOT_NEGATIVE, f"{path}/{field}", f"{name}: {field}"
            )
        if stage.continuous and problem.no_wait:
            message = f"{name}: continuous cannot be combined with no_wait. Choose one of the two."
            yield Finding("conflict", f"{path}/continuous", message)
    if transposed := _looks_transposed(problem):
        rows, length = len(problem.units), len(problem.units[0].durations)
        message = (
            f"The table looks transposed: all {rows} units, from {quoted(problem.units[0].id)} on, have"
            f" {length} durations for {len(problem.stages)} stages. Give each unit one duration per stage."
        )
        yield Finding("transposed", "/problem/units", message)
    for index, unit in enumerate(problem.units):
        yield from _unit(unit, index, () if transposed else problem.stages)
    yield from crew_faults(problem)
    yield from penalty_faults(problem)
    yield from stage_time_faults(problem)
    faults = list(islice(time_faults(problem), MAX_FAULTS))
    yield from faults
    yield from progress_faults(problem if faults else with_plain_times(problem), timed=not faults)


def time_faults(problem: Problem) -> Faults:
    """Those that keep dates from being turned into plain times."""
    faults = list(islice(calendar_faults(problem.calendar), MAX_FAULTS)) if problem.calendar else []
    yield from faults or date_faults(problem)


def _looks_transposed(problem: Problem) -> bool:
    units, stages = len(problem.units), len(problem.stages)
    lengths = {len(unit.durations) for unit in problem.units}
    if units < 2 or not stages or len(lengths) > 1 or lengths & {0, stages}:
        return False
    return units == stages or lengths == {units}


def _unit(unit: Unit, index: int, stages: Sequence[Stage]) -> Faults:
    path, name = f"/problem/units/{index}", item_name("Unit", unit.id, index)
    if unit.due is not None:
        yield from number_faults(unit.due, ANY_NUMBER, f"{path}/due", f"{name}: due")
    for field in ("weight", "release"):
        yield from number_faults(getattr(unit, field), NOT_NEGATIVE, f"{path}/{field}", f"{name}: {field}")
    sound: dict[str, Sequence[float]] = {}
    for field in ("durations", *SPREADS):
        if stages and (row := getattr(unit, field)) is not None:
            faults = list(islice(_row(row, stages, path, name, field), MAX_FAULTS))
            yield from faults
            if not faults:
                sound[field] = row
    yield from _brackets(sound, stages, path, name)


def _row(row: Sequence[float], stages: Sequence[Stage], path: str, name: str, field: str) -> Faults:
    if len(row) != len(stages):
        message = f"{name}: {field} needs one number per stage, which is {len(stages)}, but has {len(row)}."
        yield Finding("wrong_length", f"{path}/{field}", message)
    elif not none_negative(row):
        word = "the duration" if field == "durations" else field
        for index, (value, stage) in enumerate(zip(row, stages, strict=True)):
            subject = f"{name}, stage {quoted(stage.id)}: {word}"
            yield from number_faults(value, NOT_NEGATIVE, f"{path}/{field}/{index}", subject)


def _brackets(rows: dict[str, Sequence[float]], stages: Sequence[Stage], path: str, name: str) -> Faults:
    """Skipped work need not lie in its range, so that finished work can be set to 0 and its spreads left."""
    reported = set()
    for lower, upper, blamed in (
        ("optimistic", "pessimistic", "optimistic"),
        ("optimistic", "durations", "optimistic"),
        ("durations", "pessimistic", "pessimistic"),
    ):
        if lower not in rows or upper not in rows or all(map(operator.le, rows[lower], rows[upper])):
            continue
        for index, (low, high) in enumerate(zip(rows[lower], rows[upper], strict=True)):
            if low > high and index not in reported and (upper != "durations" or high > 0):
                reported.add(index)
                clash = f"{lower} ({low:.12g}) is above {upper} ({high:.12g})".replace(
                    "durations", "the duration"
                )
                message = f"{name}, stage {quoted(stages[index].id)}: {clash}."
                yield Finding("wrong_order", f"{path}/{blamed}/{index}", message)
