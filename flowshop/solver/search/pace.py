"""Sharing out a search's iterations and time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from flowshop.runtime import stopwatch

FIRST_CYCLE = 20.0  # Iterations.
GROWTH = 2.5
LAST_CYCLE = 2.5  # A cycle takes all that is left, if that is less than this many times its own length.


@dataclass(frozen=True)
class Allowance:
    """What a piece of search may use."""

    iterations: float
    deadline: float = math.inf
    timed: bool = False  # Then it runs until the deadline, and `iterations` is only an estimate.

    def part(self, share: float, of_time_left: float) -> "Allowance":
        now = stopwatch.now()
        deadline = now + (self.deadline - now) * of_time_left
        return replace(self, iterations=self.iterations * share, deadline=deadline)

    def used(self, began: float, iterations: float) -> float:
        """The share that is gone; 1 or more when nothing is left."""
        now = stopwatch.now()
        by_time = (now - began) / (self.deadline - began) if now < self.deadline else 1.0
        return by_time if self.timed else max(by_time, iterations / self.iterations)


def cycles(
    max_iterations: int | None, deadline: float, longest: float, seconds_each: float, shortest: float = 0.0
) -> Iterator[Allowance]:
    """Ever longer cycles, so that a good order comes early.

    `seconds_each` is a first guess for one iteration. By it, a cycle takes `shortest` seconds at least.
    """
    left, length = float(max_iterations or math.inf), max(FIRST_CYCLE, min(shortest / seconds_each, longest))
    while left > 0 and (now := stopwatch.now()) < deadline:
        fits = (deadline - now) / seconds_each
        if min(left, fits) < length * LAST_CYCLE:
            length = min(left, fits)
        yield Allowance(length, deadline, timed=length == fits)
        seconds_each = max(stopwatch.now() - now, 1e-6) / length
        left, length = left - length, min(length * GROWTH, longest)
