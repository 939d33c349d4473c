"""How often a model's dates held for work that its fit never saw."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from flowshop.arrays import Flags, Order, Times
from flowshop.fitting.history import History
from flowshop.fitting.survival import Sample, masses
from flowshop.model import Uncertainty
from flowshop.past_work import Held, Share
from flowshop.uncertainty.distributions import Distribution, uniform
from flowshop.uncertainty.normal_scores import scores_of, with_shared_part

FOLDS = 5
RUNS, FOLD_DURATIONS = (400, 2000), 5_000_000  # Fewest and most runs; durations to draw for one fold.
PROMISES = np.array([0.5, 0.8, 0.95])  # How often P50, P80 and P95 should hold.
CONFIDENCE = 0.95
MOST_UNFINISHED = 0.05  # Only finished work has a loss. With more unfinished, the mean would look too good.
# A stretch with an unfinished task gives only a lower bound, and too many of those count against the model.
MOST_OPEN_STRETCHES = 0.2
_DURATIONS_AT_ONCE = 500_000
_BLOCKS = 10  # A confidence range needs several projects, so a single one is cut into this many blocks.


class Fold(NamedTuple):
    model: Uncertainty
    left_out: History


def folds_of(history: History, fit: Callable[[History], Uncertainty]) -> list[Fold]:
    """Leave out projects in turn. With only one, forecast each piece of its later half from the past."""
    splits: Iterator[tuple[Flags, Flags]]
    if history.projects > 1:
        # By size, so that every fold has large projects and small ones.
        ranks = np.argsort(np.argsort(-np.bincount(history.project), kind="stable"))
        fold = ranks[history.project] % FOLDS
        splits = ((fold != each, fold == each) for each in range(FOLDS))
    else:
        count = len(history.project)
        piece = (np.arange(count) - count // 2) // (10 * -(-count // (20 * FOLDS)))
        splits = ((piece < each, piece == each) for each in range(piece.max() + 1))
    usable = ((seen, out) for seen, out in splits if out.any() and (seen & ~history.unfinished).any())
    return [Fold(fit(history.part(seen)), history.part(out)) for seen, out in usable]


class Forecasts(NamedTuple):
    """For stretches of consecutive tasks, as multiples of each stretch's plan."""

    promised: Times  # [stretch, promise]
    taken: Times
    unfinished: Flags
    project: Order


def forecasts(folds: Sequence[Fold], length: int) -> Forecasts | None:
    """None if no project has that many tasks left out, or if too many stretches are still open."""
    parts = [
        _forecast(fold, tasks, at)
        for at, fold in enumerate(folds)
        if (tasks := _stretches(fold.left_out, length)).size
    ]
    if not parts:
        return None
    found = Forecasts(*map(np.concatenate, zip(*parts, strict=True)))
    return found if length == 1 or _open_share(found) <= MOST_OPEN_STRETCHES else None


def _open_share(found: Forecasts) -> float:
    return float(np.average(found.unfinished, weights=1 / np.bincount(found.project)[found.project]))


def _stretches(history: History, length: int) -> Order:
    """[stretch, task]: the indices of each project's tasks, cut into stretches of `length` in a row."""
    each = np.arange(len(history.project))
    first, end = (np.searchsorted(history.project, history.project, side) for side in ("left", "right"))
    return each[((each - first) % length == 0) & (each + length <= end), None] + np.arange(length)


def _forecast(fold: Fold, tasks: Order, seed: int) -> Forecasts:
    model, history = fold
    length = tasks.shape[1]
    if length == 1:
        scores = ndtri(PROMISES)[:, None, None]
    else:
        rng, runs = np.random.default_rng(seed), int(np.clip(FOLD_DURATIONS // tasks.size, *RUNS))
        drawn = scores_of(uniform(rng, (runs, 1, length + 1), stratified=True))
        scores = with_shared_part(drawn[..., :1], drawn[..., 1:], model.correlation)
    distribution = Distribution(model, history.planned[tasks], history.stages, history.stage[tasks])
    at_once = max(1, _DURATIONS_AT_ONCE // tasks.size)
    sums = np.concatenate(
        [
            distribution.at(np.repeat(scores[first : first + at_once], len(tasks), axis=1)).sum(axis=2)
            for first in range(0, len(scores), at_once)
        ]
    )
    promised = sums if length == 1 else np.quantile(sums, PROMISES, axis=0)
    plan = history.planned[tasks].sum(axis=1)
    unfinished = history.unfinished[tasks].sum(axis=1) > 0
    return Forecasts(
        (promised / plan).T, history.taken[tasks].sum(axis=1) / plan, unfinished, history.project[tasks[:, 0]]
    )


def held(found: Forecasts) -> Held:
    """How often each promise held. Projects count alike whatever their size: the user plans a new one."""
    cluster = found.project
    weights = 1 / np.bincount(cluster)[cluster]
    if (cluster == cluster[0]).all():
        cluster = np.arange(len(cluster)) * _BLOCKS // len(cluster)
    samples = (Sample(found.taken / promised, found.unfinished, weights) for promised in found.promised.T)
    p50, p80, p95 = (_share(sample, cluster) for sample in samples)
    loss = None
    if _open_share(found) <= MOST_UNFINISHED:
        loss = float(np.average(losses(found), weights=weights * ~found.unfinished))
    return Held(p50, p80, p95, loss)


def losses(found: Forecasts) -> Times:
    """Pinball loss, which punishes a wide guess as well as a narrow one: the mean over the promises."""
    over = found.taken[:, None] - found.promised
    return np.maximum(PROMISES * over, (PROMISES - 1) * over).mean(axis=1)


def _share(sample: Sample, cluster: Order) -> Share:
    """The share of values up to 1, with Wilson's interval, widened as far as a cluster's values agree."""
    late = sample.values > 1 + 1e-9
    kept = masses(sample._replace(censored=sample.censored & ~late)) * ~late
    share, known = min(float(kept.sum()), 1.0), late | ~sample.censored
    clusters = len(np.unique(cluster[known]))
    if clusters < 2:
        return Share(share, 0.0, 1.0)
    weights = sample.weights * known / sample.weights[known].sum()
    variance = (
        (np.bincount(cluster, weights * (late - (weights * late).sum())) ** 2).sum()
        * clusters
        / (clusters - 1)
    )
    cases = min(share * (1 - share) / variance, 1 / (weights**2).sum()) if variance > 1e-12 else clusters
    spread = stdtrit(clusters - 1, (1 + CONFIDENCE) / 2) ** 2 / max(cases, 1.0)
    half = np.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = np.clip((share + spread / 2 + np.array([-half, half])) / (1 + spread), 0, 1).tolist()
    return Share(share, low, high)
