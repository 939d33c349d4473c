"""The plan as tasks and what each waits for, in plain times.

The engine's rule is start = max(the unit is ready, the crew has changed over), so each task gets a link
along its unit and one along its crew. A date holds a task only where the model has one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from flowshop import Problem, Stage, Unit, WorkReport
from flowshop.model.dates import elapsed_of
from flowshop.time.clock import edge
from schemas.exports.ms_project.wall_time import WallTime
from schemas.exports.solved_job import Record, in_full


class Link(NamedTuple):
    """A wait for `task` to finish, and for the lag after it if the link is `lagged`."""

    task: "Task"
    lagged: bool = False

    @property
    def frees(self) -> float:
        return self.task.ready if self.lagged else self.task.finish


class Hold(NamedTuple):
    until: float
    reason: str


@dataclass(eq=False, slots=True)
class Task:
    """An operation or a changeover."""

    unit: str
    stage: int
    crew: int | None  # From 1. None for work that only a later stage's report shows to be done.
    start: float = 0.0
    finish: float = 0.0
    status: str = "planned"
    operation: Record | None = None  # None for a changeover.
    report: WorkReport | None = None
    length: float = 0.0  # Of a changeover, whose times follow from its links.
    ready: float = 0.0  # When the lag after it is over.
    lag_ends: float = 0.0  # `ready` in elapsed time, for a lag that runs through nights and days off.
    links: list[Link] = field(default_factory=list)
    hold: Hold | None = None

    def wait_until(self, time: float, reason: str) -> None:
        if self.hold is None or time > self.hold.until:
            self.hold = Hold(time, reason)


class Network(NamedTuple):
    units: list[list[Task]]  # Each unit's operations, in the order of the result.
    changeovers: list[Task]
    stages: list[list[Task]]  # The same operations and changeovers, by stage.


def network_of(problem: Problem, result: Record, time: WallTime) -> Network:
    places = {stage.id: at for at, stage in enumerate(problem.stages)}
    given = {unit.id: unit for unit in problem.units}
    units = [list(_operations(given[record["id"]], record, places)) for record in result["units"]]
    network = Network(units, [], [[] for _ in problem.stages])
    for work in units:
        for task in work:
            network.stages[task.stage].append(task)
    for stage, tasks in zip(problem.stages, network.stages, strict=True):
        _end_lags(stage, tasks, time)
    for work in filter(None, units):
        _link_along_unit(work, given[work[0].unit], problem.no_wait)
    for at, tasks in enumerate(network.stages):
        changeovers = _link_along_crews(tasks, problem.stages[at], problem.allows_passing and at > 0)
        tasks.extend(changeovers)
        if problem.now is not None:
            _hold_until_now(tasks, problem.now)
        _time_changeovers(changeovers, at, time)
        network.changeovers.extend(changeovers)
    return network


def _operations(unit: Unit, record: Record, places: dict[str, int]) -> Iterator[Task]:
    reports = {report.stage: report for report in unit.progress}
    for operation in map(in_full, record["operations"]):
        status = operation["status"]
        report = reports.get(operation["stage"])
        crew = operation["crew"] if report or status == "planned" else None
        times = operation["start"], operation["finish"]
        yield Task(unit.id, places[operation["stage"]], crew, *times, status, operation, report)


def _end_lags(stage: Stage, tasks: list[Task], time: WallTime) -> None:
    finishes = np.array([task.finish for task in tasks], float)
    ends = time.plain.finish_at(finishes)
    for at, task in enumerate(tasks):
        if task.report and task.status == "done":  # It may have ended outside working time.
            ends[at] = elapsed_of(task.report, "finish", time.calendar)
    ends += stage.lag_after
    ready = time.plain.reading(ends) if stage.lag_elapses else finishes + stage.lag_after
    for task, lag_ends, plain in zip(tasks, ends.tolist(), ready.tolist(), strict=True):
        task.lag_ends, task.ready = lag_ends, plain


def _link_along_unit(work: list[Task], unit: Unit, no_wait: bool) -> None:
    for at, (before, task) in enumerate(pairwise(work)):
        if task.status != "planned":
            _link_if_kept(task, Link(before, lagged=True), Link(before))
            continue
        task.links.append(Link(before, lagged=True))
        if before.status != "planned":  # Trades have overlapped, and the unit goes on when all have ended.
            task.links += [Link(earlier) for earlier in work[:at] if earlier.status == "under_way"]
    if (first := work[0]).status == "planned":
        if unit.release > 0:
            first.wait_until(unit.release, "the unit's release")
        if no_wait:
            first.wait_until(first.start, "the moment from which the unit never has to wait")


def _link_if_kept(started: Task, *links: Link) -> None:
    """Add the first link that the reported start obeys. Any other would make MS Project move that start."""
    started.links += [link for link in links if link.frees <= started.start + edge(started.start)][:1]


def _link_along_crews(tasks: list[Task], stage: Stage, passing: bool) -> list[Task]:
    """Link each crew's tasks in their order. Returns the changeovers, which are new tasks between them."""
    begun = any(task.status != "planned" for task in tasks)
    changeovers = []
    crews: dict[int, list[Task]] = {}
    for task in sorted(tasks, key=lambda task: task.start):
        if task.crew:
            crews.setdefault(task.crew, []).append(task)
    for turns in crews.values():
        started = [task for task in turns if task.status != "planned"]
        for before, task in pairwise(started):
            _link_if_kept(task, Link(before))
        last = [task for task in started if task.status == "under_way"] or started[-1:]
        for turn, task in enumerate(task for task in turns if task.status == "planned"):
            taken = task
            if task.operation and task.operation["changeover"]:
                changeovers.append(taken := _changeover_before(task, passing))
            taken.links += map(Link, last)
            if turn == 0 and stage.available_from > 0:
                taken.wait_until(stage.available_from, "the crew's arrival")
            if turn == 0 and stage.continuous and not begun:
                taken.wait_until(task.start, "the moment from which the crew never has to wait")
            last = [task]
    return changeovers


def _changeover_before(task: Task, passing: bool) -> Task:
    """A task and not a lag, since it keeps the crew busy and pauses with the crew's calendar."""
    assert task.operation is not None
    changeover = Task(task.unit, task.stage, task.crew, length=task.operation["changeover"])
    if passing:  # The crew does not know its next unit until that is ready.
        changeover.links, changeover.hold = list(task.links), task.hold
    task.links.append(Link(changeover))
    return changeover


def _hold_until_now(tasks: list[Task], now: float) -> None:
    """Only planned work that follows no other needs the date, since links hold back the rest."""
    for task in tasks:
        if task.status == "planned" and all(link.task.status != "planned" for link in task.links):
            task.wait_until(now, "the moment of the progress report")


def _time_changeovers(changeovers: list[Task], stage: int, time: WallTime) -> None:
    """The result has only their lengths. Each begins when the crew takes the unit."""
    for task in changeovers:
        task.start = max([task.hold.until if task.hold else 0.0, *(link.frees for link in task.links)])
    starts, lengths = np.array([(task.start, task.length) for task in changeovers]).reshape(-1, 2).T
    for task, finish in zip(changeovers, time.clocks.finish(stage, starts, lengths).tolist(), strict=True):
        task.finish = task.ready = finish
