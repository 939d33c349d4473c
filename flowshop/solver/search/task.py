"""What every search algorithm is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.model import Problem, Request
from flowshop.result import StopReason
from flowshop.runtime.monitor import Monitor
from flowshop.solver.shop import Shop


@dataclass(frozen=True)
class Task:
    request: Request  # With its seed and threads filled in.
    shop: Shop
    monitor: Monitor
    deadline: float  # On the stopwatch; infinite for a repeatable search.
    resume_from: Order | None = None
    started_first: Order | None = None  # The listed order, if started units must move up in it.
    well_begun: bool = False  # Whether `resume_from` is so good that no other start is worth building.

    @property
    def first_order(self) -> Order:
        """The units that must stay in front, as many as `pinned` says, and then the others as listed."""
        return np.arange(self.shop.unit_count) if self.started_first is None else self.started_first


class Outcome(NamedTuple):
    order: Order
    iterations: int
    stop_reason: StopReason
    proven_optimal: bool = False
    judge: Callable[[Order], float] | None = None  # By which the search chose; lower is better.


def started_first(problem: Problem, pinned: int, passing: bool) -> tuple[Order, int]:
    """The order that a search of what remains begins with, and how many units stay in their places.

    Behind the pinned units come those that have started, which no other can pass. With passing that holds
    only for the finished ones, whose places no longer matter.
    """
    fixed = np.arange(len(problem.units)) < pinned
    fixed |= [bool(unit.progress) and not (passing and any(unit.durations)) for unit in problem.units]
    return np.argsort(~fixed, kind="stable"), int(fixed.sum())


def behind_the_fixed(order: Order, first: Order, fixed: int) -> Order:
    """The first `fixed` units of `first`, and then the others as `order` has them."""
    return np.concatenate([first[:fixed], order[~np.isin(order, first[:fixed])]])
