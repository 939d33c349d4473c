"""What every search algorithm is given, and what it gives back."""

from dataclasses import dataclass
from typing import NamedTuple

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


class Outcome(NamedTuple):
    order: Order
    iterations: int
    stop_reason: StopReason
    proven_optimal: bool = False
