"""Faults in alternatives."""

from collections import defaultdict

from flowshop.checks.text import item_name, quoted, suggestion
from flowshop.checks.values import BOUNDS, NOT_NEGATIVE, RISK_FACTOR, Faults, id_faults, number_faults
from flowshop.findings import Finding
from flowshop.model import Problem, Request, Stage, StageChange
from flowshop.model.request import MOST_ALTERNATIVES


def alternative_faults(request: Request) -> Faults:
    if len(request.alternatives) > MOST_ALTERNATIVES:
        message = f"alternatives has {len(request.alternatives)} entries; the limit is {MOST_ALTERNATIVES}."
        yield Finding("over_limit", "/alternatives", message)
    yield from id_faults(request.alternatives, "/alternatives", "Alternative")
    stages = {stage.id: stage for stage in request.problem.stages} if request.alternatives else {}
    for index, alternative in enumerate(request.alternatives):
        path, name = f"/alternatives/{index}", item_name("Alternative", alternative.id, index)
        yield from number_faults(alternative.cost, NOT_NEGATIVE, f"{path}/cost", f"{name}: cost")
        yield from id_faults(alternative.stages, f"{path}/stages", f"{name}, stage")
        for at, change in enumerate(alternative.stages):
            place = f"{path}/stages/{at}"
            if change.id in stages:
                subject = f"{name}, stage {quoted(change.id)}"
                yield from _change_faults(request.problem, stages[change.id], change, place, subject)
            elif change.id and stages:
                hint = suggestion(change.id, sorted(map(str, stages)))
                yield Finding(
                    "unknown_id", f"{place}/id", f"{name}: there is no stage {quoted(change.id)}.{hint}"
                )


def _change_faults(problem: Problem, stage: Stage, change: StageChange, path: str, name: str) -> Faults:
    factor = change.duration_factor
    yield from number_faults(factor, RISK_FACTOR, f"{path}/duration_factor", f"{name}: duration_factor")
    if (crews := change.crews) is None:
        return
    path = f"{path}/crews"
    if faults := list(number_faults(crews, BOUNDS["crews"], path, f"{name}: crews")):
        yield from faults
    elif crews > 1 and stage.continuous:
        yield Finding("conflict", path, f"{name}: several crews cannot be combined with continuous.")
    elif crews > 1 and problem.no_wait and problem.passing is None:
        message = f"{name}: several crews turn passing on, which no_wait rules out. Set passing to false."
        yield Finding("conflict", path, message)
    elif crews != stage.crews and crews < (busy := _crews_at_work(problem, stage)):
        yield Finding(
            "conflict", path, f"{name}: crews is {crews}, but progress has {busy} at work there now."
        )


def _crews_at_work(problem: Problem, stage: Stage) -> int:
    open_work: dict[int | None, int] = defaultdict(int)
    for report in (report for unit in problem.units for report in unit.progress):
        if report.stage == stage.id and report.finish is None and report.finish_date is None:
            open_work[report.crew] += 1
    count = open_work.pop(None, 0) + len(open_work)
    return min(count, stage.crews) if isinstance(stage.crews, int) else count
