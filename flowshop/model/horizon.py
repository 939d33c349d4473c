"""A problem's clocks, in tables that are extended until they hold its schedule."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from flowshop.arrays import Times
from flowshop.model import Problem, Stage
from flowshop.time.calendar import FIRST_DAYS, GROWTH, REACH_DAYS
from flowshop.time.clock import Clock

Answer = TypeVar("Answer")

_MOST_PERIODS = 4_000_000  # In all clocks together, at 24 bytes each.


class Clocks(NamedTuple):
    project: Clock | None  # From elapsed to plain time.
    stages: tuple[Clock | None, ...]  # From plain time to that of a stage with a calendar of its own.
    days: int = 0  # From the start to the end of the tables.
    final: bool = True  # Whether they are as long as they can be.

    @property
    def horizon(self) -> float:
        """The plain time at which the tables end."""
        return math.inf if self.project is None else float(self.project.counted[-1])

    def worked(self, stage: int, time: Times | float) -> Times:
        """What the stage's clock shows."""
        clock = self.stages[stage]
        return np.asarray(time) if clock is None else clock.reading(time)

    def finish(self, stage: int, start: Times | float, work: Times | float) -> Times:
        clock = self.stages[stage]
        return np.add(start, work) if clock is None else clock.finish_at(clock.reading(start) + work)

    def after_lag(self, stage: Stage, finish: Times) -> Times:
        if self.project is None or not stage.lag_elapses:
            return finish + stage.lag_after
        return self.project.reading(self.project.finish_at(finish) + stage.lag_after)


def no_clocks(problem: Problem) -> Clocks:
    return Clocks(None, (None,) * len(problem.stages))


def clocks_of(problem: Problem, days: int = FIRST_DAYS, weather: bool = False) -> Clocks:
    """Tables from the first reported work on. Plain working days need none, unless there is `weather`."""
    calendar = problem.calendar
    if calendar is None or not (problem.needs_clocks or calendar.has_hours or weather):
        return no_clocks(problem)
    own = list(dict.fromkeys(stage.calendar for stage in problem.stages if stage.calendar))
    shifts = len(calendar.working_hours) or 1
    a_day = shifts + sum(len(each.working_hours) or shifts for each in own)
    reach = min(REACH_DAYS, _MOST_PERIODS // a_day)
    first = min((report.start or 0.0 for unit in problem.units for report in unit.progress), default=0.0)
    before = -calendar.clock_around(first).start_at(first) / calendar.per_day
    numbers = calendar.days(int(np.clip(before, 0, reach)) + 7, min(days, reach))
    project, *clocks = calendar.clocks(numbers, *own)
    stages = tuple(clocks[own.index(stage.calendar)] if stage.calendar else None for stage in problem.stages)
    return Clocks(project, stages, numbers.stop, final=numbers.stop < days or numbers.stop == reach)


def extend(
    problem: Problem,
    attempt: Callable[[Clocks], tuple[float, Answer]],
    days: int = FIRST_DAYS,
    weather: bool = False,
) -> tuple[Clocks, Answer]:
    """Grow the tables until they cover the latest time that `attempt` returns, or can grow no more."""
    while True:
        clocks = clocks_of(problem, days, weather)
        latest, answer = attempt(clocks)
        if clocks.final or latest < clocks.horizon:
            return clocks, answer
        days *= GROWTH
