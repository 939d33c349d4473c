"""How far groups of tasks, by stage or by size, differ from the rest, as far as the records prove it."""

import numpy as np
from scipy.special import ndtri

from flowshop.arrays import Order, Times
from flowshop.fitting.ranks import SCORES, normal_scores
from flowshop.fitting.survival import Sample, curve_of

FALSE_ALARM = 0.001  # The chance of finding an effect where the groups do not really differ.
FEWEST_TASKS = 10  # A group needs this many finished tasks to get quantiles of its own.
LEAST_TRUST = 0.25  # A group's effect is dropped if less than this share of it is more than noise.
_TAIL_TASKS = 5  # Over a group's lowest and highest few tasks, its curve follows that of all work.


def group_effects(
    sample: Sample, pooled: Times, group: Order, project: Order, rho: float
) -> dict[int, Times]:
    """By group, what to add to the quantiles of all work (`pooled`). A task of group −1 is in none."""
    finished = np.bincount(group[(group >= 0) & ~sample.censored])
    order = np.argsort(group, kind="stable")
    members = {
        int(number): order[slice(*np.searchsorted(group[order], [number, number + 1]))]
        for number in np.flatnonzero(finished >= FEWEST_TASKS)
    }
    members = {number: own for number, own in members.items() if len(group) - len(own) >= FEWEST_TASKS}
    if not members:
        return {}
    trust = _trust(
        normal_scores(sample.values, sample.censored, pooled), sample.weights, members, project, rho
    )
    return {
        number: share * _departure(sample.part(own), pooled)
        for (number, own), share in zip(members.items(), trust, strict=True)
        if share >= LEAST_TRUST
    }


def _trust(scores: Times, weights: Times, members: dict[int, Order], project: Order, rho: float) -> Times:
    """The share of each group's departure that is not noise; 0 for all unless one is beyond doubt."""
    distances = abs(scores - np.average(scores, weights=weights))
    for own in members.values():
        distances[own] = abs(scores[own] - np.average(scores[own], weights=weights[own]))
        distances[own] *= np.sqrt(len(own) / (len(own) - 1))
    gaps, noise = np.concatenate(
        [
            _contrasts(scores, weights, members, project, rho),
            _contrasts(distances, weights, members, project, rho**2),
        ],
        axis=1,
    ).reshape(2, 2, -1)
    evidence, needed = (gaps**2 / noise).max(axis=0), ndtri(FALSE_ALARM / 2 / gaps.size) ** 2
    if evidence.max() < needed:
        return np.zeros(len(members))
    signal = max(np.average((gaps**2 - noise).sum(axis=0), weights=1 / noise.sum(axis=0)), 0.0)
    # The second term keeps the one stage that differs much among many that do not.
    return np.maximum(signal / (signal + noise.sum(axis=0)), 1 - needed / np.maximum(evidence, 1e-9))


def _contrasts(values: Times, weights: Times, members: dict[int, Order], project: Order, rho: float) -> Times:
    """Two rows by group: its mean less the overall mean, and the variance that chance gives that gap."""
    shares = weights / weights.sum()
    centred = values - (shares * values).sum()
    variance, by_project = (shares * centred**2).sum() + 1e-12, np.bincount(project, shares)
    squares, found = (shares**2).sum(), []
    for own in members.values():
        inside = shares[own] / shares[own].sum()
        gap = (inside * centred[own]).sum()
        shared = ((np.bincount(project[own], inside, len(by_project)) - by_project) ** 2).sum()
        alone = squares + (inside**2).sum() - 2 * (inside * shares[own]).sum()
        # A stage may also go well on one project and badly on the next.
        between_projects = (np.bincount(project[own], inside * (centred[own] - gap)) ** 2).sum()
        noise = variance * (rho * shared + (1 - rho) * alone)
        found.append((gap, max(noise, between_projects - variance * rho * (1 - shared), 1e-12)))
    return np.array(found).T


def _departure(sample: Sample, pooled: Times) -> Times:
    curve, reach = curve_of(sample), -ndtri(min(_TAIL_TASKS / sample.size, 0.3))
    known = SCORES.clip(-reach, min(reach, max(curve.scores[-1], 0.0)))
    return curve.at(known) - np.interp(known, SCORES, pooled)
