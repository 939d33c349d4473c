"""What every search algorithm is given, and what it gives back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.model import Request
from flowshop.monitor import Monitor
from flowshop.result import StopReason
from flowshop.shop import Shop


@dataclass(frozen=True)
class Task:
    request: Request  # With its seed and threads filled in.
    shop: Shop
    monitor: Monitor
    deadline: float  # On the monotonic clock; infinite for a repeatable search.
    resume_from: Order | None = None
    started_first: Order | None = None  # The listed order, if started units must move up in it.

    @property
    def first_order(self) -> Order:
        """It has the units that the request's `pinned` counts in their places, and the others as listed."""
        return np.arange(len(self.shop.due)) if self.started_first is None else self.started_first


class Outcome(NamedTuple):
    order: Order
    iterations: int
    stop_reason: StopReason
    proven_optimal: bool = False
