"""Faults in a progress report. Work that the plan would not have allowed is a fact, and no fault."""

from datetime import datetime
from typing import Any

from flowshop.checks.text import item_name, quoted, suggestion
from flowshop.checks.values import ANY_NUMBER, BOUNDS, NOT_NEGATIVE, Faults, number_faults
from flowshop.findings import Finding
from flowshop.model import Problem, Stage, WorkReport
from flowshop.time.clock import edge

_NUMBERS = {"start": ANY_NUMBER, "finish": ANY_NUMBER, "remaining": NOT_NEGATIVE, "crew": BOUNDS["crews"]}


def progress_faults(problem: Problem, timed: bool) -> Faults:
    """If `timed`, the dates are sound and their plain times filled in, so that they can be compared."""
    if problem.now is not None:
        faults = list(number_faults(problem.now, NOT_NEGATIVE, "/problem/now", "now"))
        yield from faults
        timed &= not faults
    elif problem.now_date is None and any(unit.progress for unit in problem.units):
        message = "Progress needs the moment of the report: give problem.now or problem.now_date."
        yield Finding("required", "/problem/now", message)
    stages = {stage.id: stage for stage in problem.stages}
    for index, unit in enumerate(problem.units):
        seen = set()
        for position, report in enumerate(unit.progress):
            path, name = f"/problem/units/{index}/progress/{position}", item_name("Unit", unit.id, index)
            if report.stage not in stages:
                hint = suggestion(report.stage, list(map(str, stages)))
                message = f"{name} reports progress at {quoted(report.stage)}, which is no stage.{hint}"
                yield Finding("unknown_id", f"{path}/stage", message)
            elif report.stage in seen:
                yield Finding("repeated_id", f"{path}/stage", f"{name} reports {quoted(report.stage)} twice.")
            else:
                seen.add(report.stage)
                name = f"{name}, stage {quoted(report.stage)}"
                faults = list(_report(report, stages[report.stage], path, name))
                yield from faults or (_sequence(problem, report, path, name) if timed else ())


def _report(report: WorkReport, stage: Stage, path: str, name: str) -> Faults:
    for field, bounds in _NUMBERS.items():
        if (value := getattr(report, field)) is not None:
            yield from number_faults(value, bounds, f"{path}/{field}", f"{name}: {field}")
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
    if problem.now is None:
        return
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
            calendar.elapsed(day, field == "finish")
            for day, (_, field) in zip(dates, (first, second), strict=True)
        )
        return a > b or (touching and a == b)
    return bool(getattr(*first) > getattr(*second) + edge(getattr(*second)))


def _given(item: Any, field: str) -> str:
    return field if getattr(item, f"{field}_date") is None else f"{field}_date"


def _shown(item: Any, field: str) -> str:
    moment = getattr(item, f"{field}_date")
    return f"{getattr(item, field):.12g}" if moment is None else moment.isoformat()
