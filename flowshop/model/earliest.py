"""How early work can end at best, whatever the order. Faults and warnings rest on this; plans do not."""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import Times
from flowshop.model.horizon import Clocks, extend
from flowshop.model.replanning import Outlook, last_reported


class Earliest(NamedTuple):
    units: Times  # Each unit's finish if it had every stage to itself.
    stages: Times  # Each stage's finish if all its units were ready and its crews shared the work evenly.

    @property
    def latest(self) -> float:
        return float(max(self.units.max(), self.stages.max()))


def earliest_finishes(outlook: Outlook) -> tuple[Clocks, Earliest]:
    problem, now = outlook.problem, outlook.problem.now or 0.0
    durations = np.array([unit.durations for unit in problem.units], float)
    begun, reported = np.zeros(durations.shape, bool), last_reported(outlook.facts, len(durations))
    for fact in outlook.facts:
        begun[fact.unit, fact.stage] = True

    def attempt(clocks: Clocks) -> tuple[float, Earliest]:
        finish = ready = np.array([unit.release for unit in problem.units], float)
        ends = np.zeros(len(problem.stages))
        for at, (stage, work) in enumerate(zip(problem.stages, durations.T, strict=True)):
            end = clocks.finish(
                at, np.where(begun[:, at], now, np.maximum(ready, stage.available_from)), work
            )
            onward = np.where(at < reported, end, clocks.after_lag(stage, end))
            finish = np.where(work > 0, np.maximum(finish, end), finish)
            ready = np.where(work > 0, np.maximum(ready, onward), ready)
            if waiting := work[~begun[:, at]].sum():
                ends[at] = clocks.finish(at, stage.available_from, waiting / stage.crews)
        return (bounds := Earliest(finish, ends)).latest, bounds

    return extend(problem, attempt)
