"""Distributions from values of which some are only lower bounds, after Kaplan and Meier."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from flowshop.arrays import Flags, Order, Times

# Beyond the records, the tails are a lognormal's. Few records cannot show its width, so that is blended with
# the deviation of ln(actual / planned) in public construction records, which weighs as much as three tasks.
USUAL_DEVIATION, USUAL_WEIGHT = 0.4, 3
_TAIL_SPAN = 1.5  # In normal scores: the stretch whose slope is continued.


class Sample(NamedTuple):
    values: Times
    censored: Flags  # Whether the value is only a lower bound, since its task is unfinished.
    weights: Times

    def part(self, chosen: Flags | Order) -> "Sample":
        return Sample(self.values[chosen], self.censored[chosen], self.weights[chosen])

    @property
    def size(self) -> float:
        """The effective size: how many values of equal weight would hold as much information."""
        return float(self.weights.sum() ** 2 / (self.weights**2).sum())


def masses(sample: Sample) -> Times:
    """Each value's probability. A lower bound hands its own on to the larger values, if there are any."""
    order = np.lexsort((sample.censored, sample.values))
    weights = sample.weights[order]
    hazard = np.minimum(weights / np.cumsum(weights[::-1])[::-1], 1.0) * ~sample.censored[order]
    found = np.empty(len(order))
    found[order] = hazard * np.r_[1.0, np.cumprod(1 - hazard)[:-1]]
    return found


class Curve(NamedTuple):
    """A quantile function over normal scores, as far as the records reach."""

    scores: Times
    values: Times

    def at(self, scores: Times) -> Times:
        (first, last), count = self.scores[[0, -1]], len(self.scores)
        span = min(_TAIL_SPAN, last - first)
        inner = np.interp([first + span, last - span], self.scores, self.values)
        slopes = abs(inner - self.values[[0, -1]]) / max(span, 1e-9)
        down, up = (slopes * (count - 1) + USUAL_DEVIATION * USUAL_WEIGHT) / (count - 1 + USUAL_WEIGHT)
        beyond = down * np.minimum(scores - first, 0) + up * np.maximum(scores - last, 0)
        return np.interp(scores, self.scores, self.values) + beyond


def curve_of(sample: Sample) -> Curve:
    """The sample needs a value that is not censored."""
    known = np.flatnonzero(~sample.censored)
    known = known[np.argsort(sample.values[known], kind="stable")]
    mass, size = masses(sample)[known], sample.size
    # A new value falls below the i-th smallest of n values with the chance i / (n + 1).
    curve = Curve(ndtri(((np.cumsum(mass) - mass / 2) * size + 0.5) / (size + 1)), sample.values[known])
    if (running := sample.values[sample.values > curve.values[-1]]).size:
        # Unfinished work that has outlasted all finished work shows that the curve rises at least that far.
        reached = ndtr(curve.scores[-1])
        score = ndtri(reached + (1 - reached) / (len(running) / 2 + 1.5))
        if np.median(running) > curve.at(np.array([score]))[0]:
            return Curve(np.r_[curve.scores, score], np.r_[curve.values, np.median(running)])
    return curve
