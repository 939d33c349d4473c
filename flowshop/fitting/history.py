"""Past work as arrays, in the order in which it was done."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Flags, Order, Times
from flowshop.past_work import PastWork
from flowshop.uncertainty.ratios import stage_key

_FEWEST_SORTED = 10


class History(NamedTuple):
    """One entry for each task, sorted by project and then by start."""

    planned: Times
    taken: Times  # For an unfinished task, the time so far.
    unfinished: Flags
    project: Order
    stage: Order
    stages: tuple[str, ...]  # Names; the first is that of work without a stage.

    @property
    def logs(self) -> Times:
        return np.log(self.taken / self.planned)

    @property
    def projects(self) -> int:
        return int(np.count_nonzero(np.bincount(self.project)))

    def part(self, chosen: Flags | Order) -> "History":
        arrays = {name: array[chosen] for name, array in self._asdict().items() if name != "stages"}
        return self._replace(**arrays)


def history_of(work: Sequence[PastWork]) -> History:
    """The work must have passed `screening.usable_work`."""
    project, _ = _numbered([task.project for task in work])
    stage, stages = _numbered([task.stage for task in work])
    history = History(
        planned=np.array([task.planned for task in work], float),
        taken=np.array([task.taken for task in work], float),
        unfinished=np.array([task.actual is None for task in work]),
        project=project,
        stage=stage,
        stages=stages,
    )
    starts = np.array([np.inf if task.start is None else task.start for task in work], float)
    listed = np.arange(len(work))
    if _sorted_by_outcome(history):  # Neighbours in such a list would seem correlated, so it is shuffled.
        listed = np.random.default_rng(0).permutation(listed)
    return history.part(np.lexsort((listed, starts, history.project)))


def _numbered(names: list[str | None]) -> tuple[Order, tuple[str, ...]]:
    """Each name's number, whatever its capitals, and the first spelling of each. No name is number 0."""
    first: dict[str, tuple[int, str]] = {}
    numbers = {
        name: first.setdefault(stage_key(name or ""), (len(first), name or ""))[0]
        for name in dict.fromkeys([None, *names])
    }
    return np.array([numbers[name] for name in names]), tuple(spelling for _, spelling in first.values())


def _sorted_by_outcome(history: History) -> bool:
    within = np.diff(history.project) == 0
    for outcome in (history.taken, history.logs, history.taken - history.planned):
        steps = np.sign(np.diff(outcome).round(9))[within if 2 * within.sum() > len(within) else slice(None)]
        if abs(steps.sum()) >= max(_FEWEST_SORTED, 0.9 * np.count_nonzero(steps)):
            return True
    return False
