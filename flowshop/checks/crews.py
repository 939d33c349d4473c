"""Faults in crews, passing and changeovers."""

from flowshop.checks.text import item_name, quoted
from flowshop.checks.values import Faults, Flawed, all_sound
from flowshop.findings import Finding
from flowshop.model import Changeover, Problem


def crew_faults(problem: Problem, flawed: Flawed) -> Faults:
    several = []
    for index, stage in enumerate(problem.stages):
        path = f"/problem/stages/{index}"
        name = item_name("Stage", stage.id, index)
        if stage.continuous and problem.no_wait:
            yield _not_continuous("no_wait", path, name)
        if stage.changeover is not None:
            yield from _changeover_faults(stage.changeover, f"{path}/changeover", name, flawed)
        if not all_sound(flawed, path, "crews", "changeover"):
            continue
        if stage.crews > 1:
            several.append(stage)
        if stage.continuous and stage.crews > 1:
            yield _not_continuous("several crews", path, name)
        if stage.continuous and stage.changeover is not None and stage.changeover.takes_time:
            yield _not_continuous("a changeover", path, name)
    if problem.no_wait and (problem.passing or (several and problem.passing is None)):
        cause = (
            ""
            if problem.passing
            else f", which is on because stage {quoted(several[0].id)} has several crews"
        )
        message = f"no_wait cannot be combined with passing{cause}. Set passing to false, or drop no_wait."
        yield Finding("conflict", "/problem/passing", message)


def _not_continuous(other: str, path: str, name: str) -> Finding:
    message = f"{name}: continuous cannot be combined with {other}. Choose one of the two."
    return Finding("conflict", f"{path}/continuous", message)


def _changeover_faults(changeover: Changeover, path: str, name: str, flawed: Flawed) -> Faults:
    first_use: dict[str, int] = {}
    for index, family in enumerate(changeover.families):
        place = f"{path}/families/{index}"
        if place not in flawed and first_use.setdefault(family, index) != index:
            yield Finding("repeated_id", place, f"{name}: the family {quoted(family)} is listed twice.")
    if not changeover.families and (changeover.times or changeover.initial):
        message = f"{name}: changeover.families must say which families the times are for."
        yield Finding("required", f"{path}/families", message)
    elif changeover.families and changeover.times is None and changeover.initial is None:
        message = f"{name}: the changeover lists families, but has neither times nor initial for them."
        yield Finding("required", f"{path}/times", message)
