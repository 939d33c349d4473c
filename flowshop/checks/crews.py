"""Faults in crews, passing and changeovers."""

from collections.abc import Sequence
from itertools import islice

from flowshop.checks.text import item_name, quoted
from flowshop.checks.values import (
    BOUNDS,
    MAX_FAULTS,
    NOT_NEGATIVE,
    Faults,
    none_negative,
    number_faults,
    text_faults,
)
from flowshop.findings import Finding
from flowshop.model import Changeover, Problem, Stage


def crew_faults(problem: Problem) -> Faults:
    several = []
    for index, stage in enumerate(problem.stages):
        path, name = f"/problem/stages/{index}", item_name("Stage", stage.id, index)
        faults = list(number_faults(stage.crews, BOUNDS["crews"], f"{path}/crews", f"{name}: crews"))
        if stage.changeover is not None:
            faults += islice(_changeover(stage.changeover, f"{path}/changeover", name), MAX_FAULTS)
        yield from faults or _continuity(stage, path, name)
        if not faults and stage.crews > 1:
            several.append(stage)
    for index, unit in enumerate(problem.units):
        if unit.family is not None:
            subject = f"{item_name('Unit', unit.id, index)}: family"
            yield from text_faults(unit.family, f"/problem/units/{index}/family", subject)
    if problem.no_wait and (problem.passing or (several and problem.passing is None)):
        cause = (
            ""
            if problem.passing
            else f", which is on because stage {quoted(several[0].id)} has several crews"
        )
        message = f"no_wait cannot be combined with passing{cause}. Set passing to false, or drop no_wait."
        yield Finding("conflict", "/problem/passing", message)


def _continuity(stage: Stage, path: str, name: str) -> Faults:
    clashes = (
        (stage.crews > 1, "several crews"),
        (stage.changeover is not None and stage.changeover.takes_time, "a changeover"),
    )
    for clash, other in clashes:
        if stage.continuous and clash:
            message = f"{name}: continuous cannot be combined with {other}. Choose one of the two."
            yield Finding("conflict", f"{path}/continuous", message)


def _changeover(changeover: Changeover, path: str, name: str) -> Faults:
    families, times, initial = changeover.families, changeover.times, changeover.initial
    yield from number_faults(
        changeover.default, NOT_NEGATIVE, f"{path}/default", f"{name}: the default changeover"
    )
    first_use: dict[str, int] = {}
    for index, family in enumerate(families):
        place = f"{path}/families/{index}"
        if faults := list(text_faults(family, place, f"{name}: family number {index + 1}")):
            yield from faults
        elif first_use.setdefault(family, index) != index:
            yield Finding("repeated_id", place, f"{name}: the family {quoted(family)} is listed twice.")
    if not families:
        if times or initial:
            message = f"{name}: changeover.families must say which families the times are for."
            yield Finding("required", f"{path}/families", message)
        return
    if times is None and initial is None:
        message = f"{name}: the changeover lists families, but has neither times nor initial for them."
        yield Finding("required", f"{path}/times", message)
    if initial is not None:
        yield from _row(initial, families, f"{path}/initial", f"{name}: the initial changeover")
    if times is not None and len(times) != len(families):
        count = f"which is {len(families)}, but has {len(times)}"
        message = f"{name}: changeover.times needs one row per family, {count}."
        yield Finding("wrong_length", f"{path}/times", message)
    elif times is not None:
        for index, (family, row) in enumerate(zip(families, times, strict=True)):
            yield from _row(
                row, families, f"{path}/times/{index}", f"{name}: the changeover from {quoted(family)}"
            )


def _row(row: Sequence[float], families: Sequence[str], path: str, subject: str) -> Faults:
    if len(row) != len(families):
        message = f"{subject} needs one number per family, which is {len(families)}, but has {len(row)}."
        yield Finding("wrong_length", path, message)
    elif not none_negative(row):
        for index, (time, family) in enumerate(zip(row, families, strict=True)):
            yield from number_faults(time, NOT_NEGATIVE, f"{path}/{index}", f"{subject} to {quoted(family)}")
