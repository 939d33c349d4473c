"""Where each task's outcome lies among the quantiles that apply to it, and what neighbours share."""

import numpy as np
from scipy.special import ndtr

from flowshop.arrays import Flags, Order, Times
from flowshop.uncertainty.normal_scores import REACH, scores_at

_TAIL = (0.001, 0.005, 0.01, 0.025)
LEVELS = (*_TAIL, *(step / 20 for step in range(1, 20)), *(round(1 - level, 3) for level in _TAIL[::-1]))
SCORES = scores_at(LEVELS)
NEIGHBOURS = 9  # Correlation is measured within stretches of ten tasks.
MOST_CORRELATION = 0.95
_SAME = 1e-9


def place_among(values: Times, quantiles: Times) -> tuple[Times, Times]:
    """Each value's lowest and highest position among its quantiles. They differ at equal quantiles."""
    rows = np.broadcast_to(quantiles, (len(values), len(LEVELS)))
    each, places = np.arange(len(values)), []
    for nudged in (values - _SAME, values + _SAME):
        above = np.count_nonzero(rows < nudged[:, None], axis=1).clip(1, len(LEVELS) - 1)
        low, high = rows[each, above - 1], rows[each, above]
        places.append(above - 1 + ((nudged - low) / np.maximum(high - low, 1e-300)).clip(0, 1))
    return places[0], places[1]


def normal_scores(values: Times, censored: Flags, quantiles: Times) -> Times:
    """Each value's normal score. A tie or a lower bound fits a range of scores, and gets their mean."""
    low, high = (np.interp(place, np.arange(len(LEVELS)), SCORES) for place in place_among(values, quantiles))
    low, high = np.where(censored, high, low), np.where(censored, REACH, high) + 1e-4
    return (np.exp(-(low**2) / 2) - np.exp(-(high**2) / 2)) / np.sqrt(2 * np.pi) / (ndtr(high) - ndtr(low))


def correlation_of(scores: Times, project: Order, weights: Times) -> float:
    """Between a project's neighbouring tasks.

    Scores that stand for a range vary less than true ones, by the share v, and their products by v².
    """
    scores = scores - np.average(scores, weights=weights)
    products = pairs = 0.0
    for gap in range(1, NEIGHBOURS + 1):
        weight = weights[gap:] * (project[gap:] == project[:-gap])
        products, pairs = products + (weight * scores[gap:] * scores[:-gap]).sum(), pairs + weight.sum()
    variance = np.average(scores**2, weights=weights)
    if not pairs or variance < 1e-6:
        return 0.0
    return float(np.clip(products / pairs / variance / min(variance, 1.0), 0, MOST_CORRELATION))
