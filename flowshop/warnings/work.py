"""Warnings about missing work and about families."""

import unicodedata
from itertools import compress

import numpy as np

from flowshop.arrays import Times
from flowshop.checks import quoted, suggestion
from flowshop.findings import Finding, Warnings
from flowshop.model import Problem

_HINTS = 20


def missing_work(problem: Problem, durations: Times) -> Warnings:
    for index in np.flatnonzero(~durations.any(axis=1)):
        message = f"Unit {quoted(problem.units[index].id)} has no work: it finishes at its release."
        yield Finding("unit_without_work", f"/problem/units/{index}/durations", message)
    for index in np.flatnonzero(~durations.any(axis=0)):
        message = f"Stage {quoted(problem.stages[index].id)} has no work on any unit."
        yield Finding("stage_without_work", f"/problem/stages/{index}", message)


def families(problem: Problem, durations: Times) -> Warnings:
    names = [unit.family_name for unit in problem.units]
    present = dict.fromkeys(names)
    if any(stage.changeover for stage in problem.stages):
        yield from _alike_families(problem)
    for index, stage in enumerate(problem.stages):
        if (changeover := stage.changeover) is None:
            continue
        path, name = f"/problem/stages/{index}/changeover", f"Stage {quoted(stage.id)}"
        listed = set(changeover.families)
        unlisted = list(dict.fromkeys(f for f in compress(names, durations[:, index]) if f not in listed))
        for position, family in enumerate(changeover.families):
            if family not in present:
                hint = suggestion(family, unlisted) if position < _HINTS else ""
                message = f"{name} has changeovers for the family {quoted(family)}, which no unit has.{hint}"
                yield Finding("unused_family", f"{path}/families/{position}", message)
        if changeover.times and unlisted and not changeover.default:
            others = f" and {len(unlisted) - 1} more" if len(unlisted) > 1 else ""
            message = (
                f"{name} does not list the family {quoted(unlisted[0])}{others} and has no default,"
                " so changing over to or from it takes no time."
            )
            yield Finding("unlisted_family", f"{path}/families", message)


def _alike_families(problem: Problem) -> Warnings:
    first_spelling: dict[str, str] = {}
    for index, unit in enumerate(problem.units):
        if (family := unit.family) is not None:
            letters = " ".join(unicodedata.normalize("NFKC", family).casefold().split()).rstrip(".")
            if (first := first_spelling.setdefault(letters, family)) != family:
                message = (
                    f"Unit {quoted(unit.id)} has the family {quoted(family)}, which counts as another than"
                    f" {quoted(first)}. If they are the same, spell them alike."
                )
                yield Finding("similar_families", f"/problem/units/{index}/family", message)
