"""Each task's dates, work and lag in the file's time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from flowshop import Problem, Stage
from flowshop.arrays import Times
from flowshop.time.calendar import SECONDS
from schemas.exports.ms_project.elements import TICK
from schemas.exports.ms_project.network import Network, Task
from schemas.exports.ms_project.wall_time import WallTime


class Bar(NamedTuple):
    """Moments and lengths, all in seconds."""

    start: int
    finish: int
    work: int
    worked: int  # The part of `work` that is done.
    stop: int = 0  # For work under way: when the part that is done ends.
    resume: int = 0  # For work under way: when the rest begins.
    held_until: int = 0
    lag: int = 0  # The wait between this task and its unit's next one.
    shortened: bool = False  # Whether it loses time because the clocks go back while it runs.


def bars_of(problem: Problem, network: Network, time: WallTime) -> dict[Task, Bar]:
    bars: dict[Task, Bar] = {}
    for at, tasks in enumerate(network.stages):
        bars |= zip(tasks, _stage_bars(problem, at, tasks, time), strict=True)
    return bars


def _stage_bars(problem: Problem, stage: int, tasks: list[Task], time: WallTime) -> Iterator[Bar]:
    clock = time.stages[stage]
    plain = [(task.start, task.finish, task.hold.until if task.hold else 0.0) for task in tasks]
    starts, finishes, holds = np.array(plain, float).reshape(-1, 3).T
    planned = (time.clocks.worked(stage, finishes) - time.clocks.worked(stage, starts)) * time.unit
    start, held_until = (clock.start_at(clock.reading(time.of_plain(t, False))) for t in (starts, holds))
    finish = clock.finish_at(clock.reading(time.of_plain(finishes, True)))
    for at, task in enumerate(tasks):
        if task.operation and task.status != "planned":
            start[at] = time.of_field(task.operation, "start", False)
            if task.status == "done":
                finish[at] = time.of_field(task.operation, "finish", True) if task.report else start[at]
    finish = np.maximum(finish, start)
    begun, ended = clock.reading(start), clock.reading(finish)
    now = np.clip(clock.reading(time.of_plain(problem.now or 0.0, False)), begun, ended)
    statuses = np.array([task.status for task in tasks], object)
    worked = np.select([statuses == "done", statuses == "under_way"], [ended, now], begun) - begun
    stop, resume = np.maximum(clock.finish_at(now), start), np.minimum(clock.start_at(now), finish)
    lag = _lags(problem.stages[stage], tasks, finish, time)
    shortened = planned - (ended - begun) > 600  # More than rounding, and less than any change of clocks.
    columns = start, finish, ended - begun, worked, stop, resume, held_until, lag, shortened
    return map(Bar._make, np.column_stack(columns).astype(np.int64).tolist())


def _lags(stage: Stage, tasks: list[Task], finish: Times, time: WallTime) -> Times:
    """The stated lag, adjusted where a change of clocks or the file's eight-hour day would move its end."""
    reading = time.project.reading
    if not stage.lag_after:
        return np.zeros(len(tasks))
    if not stage.lag_elapses:
        lag = reading(time.of_plain([task.ready for task in tasks], True)) - reading(finish)
    else:
        stated = TICK * round(stage.lag_after * SECONDS[time.calendar.time_unit] / TICK)
        ends = time.of_elapsed([task.lag_ends for task in tasks], True)
        lag = np.where(reading(finish + stated) == reading(ends), float(stated), ends - finish)
    return lag.clip(0, 1e12)  # A lag after a unit's last work moves no date, so nothing else bounds it.
