"""The link between a running solve and its caller: progress out, stop requests in."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from flowshop.arrays import Order
from flowshop.result import OnProgress, Progress
from flowshop.runtime import stopwatch

REPORT_SECONDS = 0.1


class Monitor:
    def __init__(self, unit_ids: Sequence[str], on_progress: OnProgress | None = None) -> None:
        self.stopped_at = math.inf
        self._unit_ids = unit_ids
        self._on_progress = on_progress
        self._reported_at = -math.inf
        self._span = (0.0, 1.0)
        self._fraction = 0.0
        self._iterations = 0
        self._aside = False
        self._order: Order = np.arange(len(unit_ids))
        self._value: float | None = None

    @property
    def stopped(self) -> bool:
        return self.stopped_at < math.inf

    def stop(self) -> None:
        self.stopped_at = min(self.stopped_at, stopwatch.now())

    def begin_phase(self, until: float) -> None:
        """From now on, `advance` moves the job's fraction from the last phase's end to `until`."""
        self._span = (self._fraction, until)

    @contextmanager
    def aside(self, share: float) -> Iterator[None]:
        """Give a side search this share of the rest of the phase. The caller is not told its orders."""
        span, self._aside = self._span, True
        self.begin_phase(self._fraction + share * (span[1] - self._fraction))
        try:
            yield
        finally:
            self._span, self._aside = span, False

    def record(self, order: Order, value: float | None, iterations: int) -> None:
        """Note the best order so far."""
        if not self._aside:
            self._order, self._value, self._iterations = order.copy(), value, iterations

    def advance(self, fraction: float) -> None:
        """Note how much of the phase is done, and tell the caller if it is time to."""
        begin, end = self._span
        self._fraction = max(self._fraction, begin + (end - begin) * min(fraction, 1.0))
        if self._on_progress is None or stopwatch.now() - self._reported_at < REPORT_SECONDS:
            return
        self._reported_at = stopwatch.now()
        permutation = tuple(self._unit_ids[unit] for unit in self._order)
        if self._on_progress(Progress(self._fraction, self._iterations, self._value, permutation)):
            self.stop()
