"""The rows of the file: the project, each unit with its work, and at the end the changeovers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flowshop import Problem
from flowshop.checks import printable
from schemas.exports.ms_project.bars import Bar
from schemas.exports.ms_project.elements import LONGEST_NAME
from schemas.exports.ms_project.limits import held_day
from schemas.exports.ms_project.network import Network, Task
from schemas.exports.ms_project.wall_time import WallTime
from schemas.exports.solved_job import Record, SolvedJob

_TOO_SHORT = "This work has no length on the clock of MS Project, so a date holds it in place."
_SHORTENED = "The clocks go back during this work. MS Project cannot repeat that time, so it is left out."


class Row(NamedTuple):
    name: str
    level: int
    bar: Bar
    status: str = "planned"
    summary: bool = False
    task: Task | None = None
    held: bool = False
    deadline: int | None = None
    notes: str = ""


def outline_of(job: SolvedJob, network: Network, bars: dict[Task, Bar], time: WallTime) -> list[Row]:
    problem = job.request.problem
    rows: list[Row] = []
    for record, tasks in zip(job.result["units"], network.units, strict=True):
        work = [_task_row(task, problem, bars[task]) for task in tasks]
        unit = _summary(record["id"], 1, work) if work else _milestone(record, time)
        if held_day(record["due_date"]):
            unit = unit._replace(deadline=time.of_field(record, "due", finishing=True))
        elif record["due"] is not None:
            unit = unit._replace(notes="The due date is beyond the years that MS Project holds.")
        rows += [unit, *work]
    # Not under their units: one that is done before its unit arrives would make the unit seem to start early.
    if changeovers := [_task_row(task, problem, bars[task]) for task in network.changeovers]:
        rows += [_summary("Changeovers", 1, changeovers), *changeovers]
    project = _summary(job.name or "Schedule", 0, [row for row in rows if row.level == 1])
    notes = "The plan if every duration is as given."
    if zone := time.calendar.time_zone:
        notes += f" Times are those of {zone}."
    return [project._replace(notes=notes), *rows]


def _task_row(task: Task, problem: Problem, bar: Bar) -> Row:
    unit, stage = task.unit, problem.stages[task.stage].id
    if len(unit) + len(stage) > LONGEST_NAME - 20:
        unit = printable(unit, LONGEST_NAME - 20 - len(stage))
    name = f"{unit}: {stage}" if task.operation else f"{stage}: changeover for {unit}"
    notes = " ".join(_remarks(task, bar))
    if task.status == "planned" and not bar.work:  # Links alone would leave it at the end of the last shift.
        return Row(name, 2, bar._replace(held_until=bar.start), task=task, held=True, notes=_TOO_SHORT)
    return Row(name, 2, bar, task.status, task=task, held=task.hold is not None, notes=notes)


def _remarks(task: Task, bar: Bar) -> Iterator[str]:
    if task.hold:
        yield f"Starts no earlier than {task.hold.reason}."
    if task.crew is None:
        yield "Not reported. It counts as done, since a later stage has begun."
    if bar.shortened:
        yield _SHORTENED


def _summary(name: str, level: int, rows: Sequence[Row]) -> Row:
    bars, statuses = [row.bar for row in rows], {row.status for row in rows}
    bar = Bar(
        start=min(bar.start for bar in bars),
        finish=max(bar.finish for bar in bars),
        work=sum(bar.work for bar in bars),
        worked=sum(bar.worked for bar in bars),
    )
    return Row(name, level, bar, statuses.pop() if len(statuses) == 1 else "under_way", summary=True)


def _milestone(record: Record, time: WallTime) -> Row:
    """A unit without work is finished when it is released."""
    moment = int(time.of_plain(record["start"], finishing=False))
    return Row(record["id"], 1, Bar(moment, moment, 0, 0, held_until=moment), held=True)
