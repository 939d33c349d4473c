"""Normal scores, and distributions as tables over them. Shared delay acts on scores, whatever the model.

A value's normal score is the value of the standard normal distribution at the same percentile.
"""

from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from flowshop.arrays import Order, Times

REACH, STEPS = 5, 32  # A table goes this far each way, with that many entries for one standard deviation.
GRID = np.arange(-REACH * STEPS, REACH * STEPS + 1) / STEPS
CHANCES = np.array([NormalDist().cdf(score) for score in GRID])  # The chance of a score below each.
WEIGHTS = np.exp(-(GRID**2) / 2) / np.exp(-(GRID**2) / 2).sum()

_FINEST_STRATA = 8192


def scores_at(levels: ArrayLike) -> Times:
    """The exact scores of a few probabilities. 0 and 1 give the ends of the grid."""
    inside = np.clip(levels, CHANCES[0], CHANCES[-1])
    return np.array([NormalDist().inv_cdf(level) for level in inside.tolist()])


def scores_of(chances: Times) -> Times:
    """The scores of many probabilities below 1, from a table that has one for every 8,192nd."""
    return _strata()[np.minimum((chances * _FINEST_STRATA).astype(np.int64), _FINEST_STRATA - 1)]


@cache
def _strata() -> Times:
    return scores_at((np.arange(_FINEST_STRATA) + 0.5) / _FINEST_STRATA)


def with_shared_part(common: Times, own: Times, correlation: float) -> Times:
    """Mix a `common` score into each `own` one, in place, so that any two have this correlation."""
    own *= np.sqrt(1 - correlation)
    own += np.sqrt(correlation) * common
    return own


class ScoreTable(NamedTuple):
    """Quantile functions as rows of a table. Operations with the same distribution share a row."""

    rows: Times  # [row, score of the grid]
    row_of: Order  # In the shape of the operations.

    def at(self, scores: Times) -> Times:
        """`scores` may have further axes in front."""
        place = np.clip(scores, -REACH, REACH - 1e-9)
        place += REACH
        place *= STEPS
        cell = place.astype(np.int64)
        place -= cell
        cell = cell + self.row_of * len(GRID)
        flat = self.rows.ravel()
        below = flat[cell]
        return below + place * (flat[1:][cell] - below)

    def mean(self) -> Times:
        return (self.rows * WEIGHTS).sum(axis=1)[self.row_of]
