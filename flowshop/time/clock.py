"""A clock: a rising map from an outer time to the part of it that counts.

Shifts, closures, a stage's own calendar, elapsed lags and elapsed penalties are all this one idea. The
project's clock leads from elapsed to working time, and a stage's from there to the time that it works.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flowshop.arrays import Times

# Work that ends this near to closing time does not spill into the next period: ten times 0.1 is a day.
EDGE, EDGE_SHARE = 5e-9, 1e-14


def edge(time: Any) -> Any:
    return EDGE + EDGE_SHARE * abs(time)


class Clock(NamedTuple):
    """The periods that count. Outside the table all time counts, so an answer from there is only a bound."""

    opens: Times
    closes: Times
    counted: Times  # What the clock shows when each period opens.

    @classmethod
    def of(cls, opens: Times, closes: Times, begin: float, end: float) -> "Clock":
        """From periods in any order, which may touch or overlap. It shows 0 at `begin`."""
        order = np.argsort(opens, kind="stable")
        order = order[closes[order] > opens[order]]
        opens, closes = opens[order], np.maximum.accumulate(closes[order])
        apart = np.flatnonzero(opens[1:] > closes[:-1])
        opens = np.r_[begin, opens[:1], opens[apart + 1], closes.max(initial=end)]
        closes = np.r_[begin, closes[apart], closes[-1:], np.inf]
        return cls(opens, closes, np.r_[0.0, np.cumsum((closes - opens)[:-1])])

    @property
    def share(self) -> float:
        """The share of the table's outer time that counts."""
        return float((self.counted[-1] - self.counted[0]) / max(self.opens[-1] - self.opens[0], EDGE))

    def measured(self, outer_zero: float, inner_zero: float, unit: float = 1.0) -> "Clock":
        """The same clock with other zeros, or in another unit."""
        outer = ((times - outer_zero) / unit for times in (self.opens, self.closes))
        return Clock(*outer, (self.counted - inner_zero) / unit)  # type: ignore[call-arg]

    def then(self, inner: "Clock") -> "Clock":
        """Both clocks in one: `inner` takes this clock's reading as its outer time, and counts a part."""
        edges = np.union1d(self.counted, inner.opens)
        counted, opens = inner.reading(edges), self.start_at(edges)
        lengths = np.r_[np.diff(counted), np.inf]
        kept = lengths > edge(counted)
        # The table begins where it did, even if that is in a pause.
        first = np.r_[self.opens[:1], self.opens[:1], counted[:1]]
        return Clock(*np.c_[first, np.array([opens, opens + lengths, counted])[:, kept]])

    def reading(self, outer: ArrayLike) -> Times:
        at = np.maximum(np.searchsorted(self.opens, outer, "right") - 1, 0)
        return self.counted[at] + (np.minimum(outer, self.closes[at]) - self.opens[at])

    def start_at(self, inner: ArrayLike) -> Times:
        """When work starts that begins as the clock shows `inner`: after any pause."""
        inner = np.asarray(inner, float)
        at = np.maximum(np.searchsorted(self.counted, inner + edge(inner), "right") - 1, 0)
        return self.opens[at] + np.where(
            at > 0, np.maximum(inner - self.counted[at], 0), inner - self.counted[0]
        )

    def finish_at(self, inner: ArrayLike) -> Times:
        """When work ends that is done as the clock shows `inner`: before any pause."""
        inner = np.asarray(inner, float)
        at = np.maximum(np.searchsorted(self.counted, inner - edge(inner), "left") - 1, 0)
        return np.minimum(self.opens[at] + (inner - self.counted[at]), self.closes[at])
