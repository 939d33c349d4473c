"""Faults in the table of units and in the terms of penalties."""

import operator
from collections.abc import Sequence
from typing import get_args

from flowshop.checks.text import item_name, quoted
from flowshop.checks.values import Faults, Flawed
from flowshop.findings import Finding
from flowshop.model import PenaltyPeriod, Problem, Stage, Unit


def problem_faults(problem: Problem, flawed: Flawed) -> Faults:
    for name, items in (("stage", problem.stages), ("unit", problem.units)):
        if not items:
            yield Finding("empty", f"/problem/{name}s", f"At least one {name} is needed.")
    if looks_transposed(problem):
        first = problem.units[0]
        message = (
            f"The table looks transposed: all {len(problem.units)} units, from {quoted(first.id)} on, have"
            f" {len(first.durations)} durations for {len(problem.stages)} stages."
            " Give each unit one duration per stage."
        )
        yield Finding("transposed", "/problem/units", message)
    elif problem.stages:
        for index, unit in enumerate(problem.units):
            if unit.optimistic is not None or unit.pessimistic is not None:
                yield from _range_faults(unit, index, problem.stages, flawed)
    terms = problem.penalties
    if terms and terms.per in get_args(PenaltyPeriod)[1:] and problem.calendar is None:
        message = f"Penalties per elapsed {terms.per} need problem.calendar with a start_date."
        yield Finding("needs_calendar", "/problem/penalties/per", message)


def looks_transposed(problem: Problem) -> bool:
    units, stages = len(problem.units), len(problem.stages)
    lengths = {len(unit.durations) for unit in problem.units}
    if units < 2 or not stages or len(lengths) > 1 or lengths & {0, stages}:
        return False
    return units == stages or lengths == {units}


def _range_faults(unit: Unit, position: int, stages: Sequence[Stage], flawed: Flawed) -> Faults:
    """Skipped work need not lie in its range, so that finished work can be set to 0 and its spreads left."""
    path = f"/problem/units/{position}"
    rows = {
        field: row
        for field in ("optimistic", "durations", "pessimistic")
        if (row := getattr(unit, field)) is not None and f"{path}/{field}" not in flawed
    }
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
                message = (
                    f"{item_name('Unit', unit.id, position)}, stage {quoted(stages[index].id)}: {clash}."
                )
                yield Finding("wrong_order", f"{path}/{blamed}/{index}", message)
