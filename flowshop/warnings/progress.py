"""Warnings about what a progress report leaves open."""

from flowshop.checks import quoted
from flowshop.findings import Finding, Warnings
from flowshop.model import Problem
from flowshop.model.replanning import Fact, Outlook


def progress_warnings(problem: Problem, outlook: Outlook) -> Warnings:
    holding: dict[tuple[int, int], Fact] = {}
    for fact in outlook.under_way:
        unit, stage = problem.units[fact.unit], problem.stages[fact.stage]
        path = f"/problem/units/{fact.unit}/progress/{unit.progress.index(fact.report)}"
        name = f"Unit {quoted(unit.id)}, stage {quoted(stage.id)}"
        if fact.overdue:
            message = (
                f"{name} has used up its planned {unit.durations[fact.stage]:.12g} and is not finished."
                f" A tenth of that, {fact.remaining:.12g}, is taken to remain unless you give remaining."
            )
            yield Finding("remaining_assumed", path, message)
        if (other := holding.setdefault((fact.stage, fact.crew), fact)) is not fact:
            message = (
                f"{name} is under way with the same crew as unit {quoted(problem.units[other.unit].id)}."
                " Both go on side by side, so each remaining must allow for the other."
            )
            yield Finding("crew_shared", path, message)
