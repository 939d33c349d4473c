"""Faults in alternatives."""

from collections import defaultdict

from flowshop.checks.places import owner_at
from flowshop.checks.values import Faults, Flawed
from flowshop.findings import Finding
from flowshop.model import Problem, Request, Stage


def alternative_faults(request: Request, flawed: Flawed) -> Faults:
    stages = {stage.id: stage for stage in request.problem.stages} if request.alternatives else {}
    for index, alternative in enumerate(request.alternatives):
        for position, change in enumerate(alternative.stages):
            path = f"/alternatives/{index}/stages/{position}/crews"
            if change.crews is None or path in flawed or change.id not in stages:
                continue
            if conflict := _conflict(request.problem, stages[change.id], change.crews):
                owner = owner_at(("alternatives", index, "stages", position), request)
                yield Finding("conflict", path, f"{owner}: {conflict}")


def _conflict(problem: Problem, stage: Stage, crews: int) -> str | None:
    """Why the stage cannot have this many crews."""
    if crews > 1 and stage.continuous:
        return "several crews cannot be combined with continuous."
    if crews > 1 and problem.no_wait and problem.passing is None:
        return "several crews turn passing on, which no_wait rules out. Set passing to false."
    if crews != stage.crews and crews < (busy := _crews_at_work(problem, stage)):
        return f"crews is {crews}, but progress has {busy} at work there now."
    return None


def _crews_at_work(problem: Problem, stage: Stage) -> int:
    open_work: dict[int | None, int] = defaultdict(int)
    for report in (report for unit in problem.units for report in unit.progress):
        if report.stage == stage.id and report.finish is None and report.finish_date is None:
            open_work[report.crew] += 1
    count = open_work.pop(None, 0) + len(open_work)
    return min(count, stage.crews) if isinstance(stage.crews, int) else count
