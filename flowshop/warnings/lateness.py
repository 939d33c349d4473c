"""Warnings about units that are late, or cost nothing by it."""

from collections.abc import Sequence

import numpy as np

from flowshop.arrays import Times
from flowshop.checks import quoted
from flowshop.findings import Finding, Warnings
from flowshop.model import Problem, Request
from flowshop.result import UnitResult
from flowshop.time.clock import edge


def due_dates(request: Request, finishes: Times) -> Warnings:
    problem = request.problem
    if request.objective != "makespan" and not any(u.due is not None and u.weight for u in problem.units):
        message = (
            "No unit has both a due date and a weight above 0, so every order costs nothing."
            " Add due dates, or choose the objective makespan."
        )
        yield Finding("nothing_at_stake", "/problem/units", message)
    dues = np.array([np.inf if unit.due is None else unit.due for unit in problem.units], dtype=np.float64)
    late = np.flatnonzero(finishes - dues > 1e-9 + 1e-14 * finishes)
    releases = [problem.units[index].release for index in late]
    for index, due, finish, release in zip(
        late,
        _moments(problem, dues[late].tolist(), finishing=True),
        _moments(problem, finishes[late].tolist(), finishing=True),
        _moments(problem, releases, finishing=False),
        strict=True,
    ):
        unit = problem.units[index]
        path, name = f"/problem/units/{index}", f"Unit {quoted(unit.id)}"
        if unit.release > (problem.now or 0) and dues[index] < unit.release and not unit.progress:
            yield Finding("due_before_release", path, f"{name} is due {due}, before its release {release}.")
        elif any(unit.durations) or not unit.progress:
            message = (
                f"{name} is late even if it goes first: it is due {due} and can finish {finish} at best."
            )
            yield Finding("late_even_if_first", path, message)


def _moments(problem: Problem, times: list[float], *, finishing: bool) -> list[str]:
    plain = [f"at {time:.12g}" for time in times]
    if (calendar := problem.calendar) is None:
        return plain
    if calendar.has_hours:
        moments = calendar.finish_moments(times) if finishing else calendar.start_moments(times)
        return [
            f"on {at:%Y-%m-%d at %H:%M}" if at else number for at, number in zip(moments, plain, strict=True)
        ]
    days = calendar.finish_dates(times) if finishing else calendar.start_dates(times)
    return [f"on {day}" if day else number for day, number in zip(days, plain, strict=True)]


def given_up(request: Request, units: Sequence[UnitResult], earliest: Times) -> Warnings:
    """Units that the search let wait because their lateness is free, or free from some point on."""
    problem = request.problem
    searched = request.search.algorithm != "none" and request.objective != "makespan"
    if not searched or not any(unit.due is not None and unit.weight for unit in problem.units):
        return
    results = {unit.id: unit for unit in units}
    for index, unit in list(enumerate(problem.units))[request.search.pinned :]:
        found = results[unit.id]
        at_cap = unit.penalty_cap is not None and found.penalty >= unit.penalty_cap
        if (
            (at_cap or not unit.weight)
            and found.tardiness > 0
            and found.finish > earliest[index] + edge(found.finish)
        ):
            cause = (
                f"its penalty has reached the cap of {unit.penalty_cap:,.12g}"
                if unit.weight
                else "its weight is 0"
            )
            message = (
                f"Unit {quoted(unit.id)} is given up: {cause}, so waiting costs it nothing, and it finishes"
                f" late, {_moments(problem, [found.finish], finishing=True)[0]}."
            )
            yield Finding("unit_given_up", f"/problem/units/{index}", message)
