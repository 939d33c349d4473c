"""Faults in a progress report. Work that the plan would not have allowed is a fact, and no fault."""

from datetime import datetime
from typing import Any

from flowshop.checks.text import item_name, quoted
from flowshop.checks.values import Faults, Flawed
from flowshop.findings import Finding
from flowshop.model import Problem, Stage, WorkReport
from flowshop.model.dates import ends_day, with_plain_times
from flowshop.time.clock import edge


def progress_faults(problem: Problem, flawed: Flawed) -> Faults:
    if not any(unit.progress for unit in problem.units):
        return
    if problem.now is None and problem.now_date is None:
        message = "Progress needs the moment of the report: give problem.now or problem.now_date."
        yield Finding("required", "/problem/now", message)
    # Moments can be compared only if every date can be turned into a plain time.
    timed = not any(
        path.endswith("_date") or path in ("/problem/calendar", "/problem/now") for path in flawed
    )
    if timed:
        problem = with_plain_times(problem)
    stages = {stage.id: stage for stage in problem.stages}
    for index, unit in enumerate(problem.units):
        seen = set()
        for position, report in enumerate(unit.progress):
            path = f"/problem/units/{index}/progress/{position}"
            name = item_name("Unit", unit.id, index)
            if report.stage in seen:
                yield Finding("repeated_id", f"{path}/stage", f"{name} reports {quoted(report.stage)} twice.")
            elif report.stage in stages:
                seen.add(report.stage)
                name = f"{name}, stage {quoted(report.stage)}"
                yield from _report(report, stages[report.stage], path, name)
                if timed and path not in flawed:
                    yield from _sequence(problem, report, path, name)


def _report(report: WorkReport, stage: Stage, path: str, name: str) -> Faults:
    if report.start is None and report.start_date is None:
        yield Finding("required", f"{path}/start", f"{name}: progress needs a start or a start_date.")
    if report.finish is not None or report.finish_date is not None:
        if report.remaining:
            message = f"{name}: work with a finish has nothing remaining. Keep one of the two."
            yield Finding("conflict", f"{path}/remaining", message)
    elif isinstance(report.crew, int) and isinstance(stage.crews, int) and 0 < stage.crews < report.crew:
        message = f"{name}: crew {report.crew} is at work, but the stage has only {stage.crews}."
        yield Finding("out_of_range", f"{path}/crew", message)


def _sequence(problem: Problem, report: WorkReport, path: str, name: str) -> Faults:
    start, finish, now = (report, "start"), (report, "finish"), (problem, "now")
    if report.finish is None:
        if _is_after(problem, start, now):
            message = f"{name}: the start ({_shown(*start)}) is after now ({_shown(*now)})."
            yield Finding("wrong_order", f"{path}/{_given(*start)}", message)
    elif _is_after(problem, start, finish, touching=not isinstance(report.finish_date, datetime)):
        message = f"{name}: the finish ({_shown(*finish)}) is before the start ({_shown(*start)})."
        yield Finding("wrong_order", f"{path}/{_given(*finish)}", message)
    elif _is_after(problem, finish, now):
        message = f"{name}: the finish ({_shown(*finish)}) is after now ({_shown(*now)})."
        if report.finish_date and problem.now_date:
            message += " A date is the end of that day for a finish, and its start for now_date."
        yield Finding("wrong_order", f"{path}/{_given(*finish)}", message)


def _is_after(
    problem: Problem, first: tuple[Any, str], second: tuple[Any, str], touching: bool = False
) -> bool:
    """Dates are compared as they are, since two on days off can have the same plain time."""
    dates = [getattr(item, f"{field}_date") for item, field in (first, second)]
    if (calendar := problem.calendar) and all(dates):
        a, b = (
            calendar.elapsed(day, ends_day(field))
            for day, (_, field) in zip(dates, (first, second), strict=True)
        )
        return a > b or (touching and a == b)
    return bool(getattr(*first) > getattr(*second) + edge(getattr(*second)))


def _given(item: Any, field: str) -> str:
    return field if getattr(item, f"{field}_date") is None else f"{field}_date"


def _shown(item: Any, field: str) -> str:
    moment = getattr(item, f"{field}_date")
    return f"{getattr(item, field):.12g}" if moment is None else moment.isoformat()
