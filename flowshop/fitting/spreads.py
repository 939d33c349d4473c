"""The fit itself. At each level,

    ln(actual / planned) = the pooled quantile + the effect of the stage + the effect of the planned size.

The two effects are fitted in turns, each to outcomes from which the other is taken out.
"""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.fitting.effects import group_effects
from flowshop.fitting.history import History
from flowshop.fitting.ranks import LEVELS, SCORES, correlation_of, normal_scores, place_among
from flowshop.fitting.survival import Sample, curve_of
from flowshop.model import RatioGroup, Uncertainty
from flowshop.model.uncertainty import MOST_GROUPS

MOST_SIZES, TASKS_A_SIZE = 5, 40
TURNS = 2
# Work that takes over this many times its plan is a typo or has stalled. Either would dominate every mean.
LARGEST_RATIO = 20
_LOGS = np.log([1e-3, LARGEST_RATIO])


class Sizes(NamedTuple):
    class_of: Order  # By task: its class of planned durations, from short to long.
    centres: Times  # The logarithm of each class's median plan.

    @classmethod
    def of(cls, history: History) -> "Sizes":
        count = min(MOST_SIZES, max(1, int(np.count_nonzero(~history.unfinished)) // TASKS_A_SIZE))
        _, rank, ties = np.unique(history.planned, return_inverse=True, return_counts=True)
        middle = (np.cumsum(ties) - ties / 2)[rank] / len(rank)
        class_of = np.unique((middle * count).astype(np.int64), return_inverse=True)[1]
        medians = [np.median(history.planned[class_of == each]) for each in range(class_of.max() + 1)]
        return cls(class_of, np.log(medians))

    def blend(self, effects: Times, planned: Times) -> Times:
        """[task, level]: the effect of each planned duration, interpolated between the nearest classes."""
        place = np.interp(np.log(planned), self.centres, np.arange(len(effects)))
        lower = place.astype(np.int64)
        steps = np.diff(effects, axis=0, append=effects[-1:])
        return effects[lower] + (place - lower)[:, None] * steps[lower]


def task_weights(history: History, correlation: float) -> Times:
    """The more a project's tasks are correlated, the less each of them tells about another project."""
    return 1 / (1 + (np.bincount(history.project)[history.project] - 1) * correlation)


def fit_spreads(history: History) -> Uncertainty:
    """The history needs a finished task."""
    far = history.logs >= np.log(LARGEST_RATIO)
    sample = Sample(history.logs.clip(*_LOGS), history.unfinished & ~far, task_weights(history, 0.1))
    scores = normal_scores(sample.values, sample.censored, curve_of(sample).at(SCORES))
    rho = correlation_of(scores, history.project, sample.weights)
    sample = sample._replace(weights=task_weights(history, rho))
    pooled, sizes = curve_of(sample).at(SCORES).clip(*_LOGS), Sizes.of(history)

    def effects(group: Order, count: int, own: Times, other: Times) -> Times:
        table, left = np.zeros((count, len(LEVELS))), _without(other, sample, pooled + own)
        for number, effect in group_effects(left, pooled, group, history.project, rho).items():
            table[number] = effect
        return table

    stage = np.where(history.stage > 0, history.stage, -1)
    of_stage = of_size = np.zeros((1, len(LEVELS)))
    for _ in range(TURNS):
        by_stage = effects(stage, len(history.stages), of_stage, of_size)
        of_stage = by_stage[history.stage]
        by_size = effects(sizes.class_of, len(sizes.centres), of_size, of_stage)
        of_size = sizes.blend(by_size, history.planned)
        if not by_size.any():  # Then the stages would come out the same again.
            break
    scores = normal_scores(sample.values, sample.censored, _rising(pooled + of_stage + of_size))
    rho = correlation_of(scores, history.project, sample.weights)
    return Uncertainty(
        "empirical",
        correlation=round(rho, 3),
        levels=LEVELS,
        quantiles=_ratios(pooled),
        groups=_groups(history, sizes, pooled, by_stage, by_size),
    )


def _without(effects: Times, sample: Sample, rest: Times) -> Sample:
    """Each outcome as it would have been at the same rank without its `effects[task, level]`."""
    if not effects.any():
        return sample
    place = np.mean(place_among(sample.values, _rising(rest + effects)), axis=0)
    lower, each = np.minimum(place.astype(np.int64), len(LEVELS) - 2), np.arange(len(place))
    below, above = effects[each, lower], effects[each, lower + 1]
    return sample._replace(values=sample.values - below - (place - lower) * (above - below))


def _rising(logs: Times) -> Times:
    """Quantiles must rise, but two effects that each narrow the spread can together reverse them."""
    return np.sort(logs)


def _groups(
    history: History, sizes: Sizes, pooled: Times, by_stage: Times, by_size: Times
) -> tuple[RatioGroup, ...]:
    plans = [_rounded(plan) for plan in np.exp(sizes.centres)] if by_size.any() else []
    effects = dict(zip(plans, by_size, strict=False))
    groups = [RatioGroup(_ratios(pooled + effect), None, plan) for plan, effect in effects.items()]
    tasks, own = np.bincount(history.stage), np.flatnonzero(by_stage.any(axis=1))
    for stage in own[np.argsort(-tasks[own], kind="stable")][: MOST_GROUPS // (len(plans) + 1) - 1]:
        name, logs = history.stages[stage], pooled + by_stage[stage]
        usual = sizes.blend(by_size, history.planned[history.stage == stage]).mean(axis=0)
        groups.append(RatioGroup(_ratios(logs + usual), name))
        groups += [RatioGroup(_ratios(logs + effect), name, plan) for plan, effect in effects.items()]
    return tuple(groups)


def _ratios(logs: Times) -> tuple[float, ...]:
    return tuple(map(_rounded, np.exp(_rising(logs).clip(*_LOGS)).tolist()))


def _rounded(number: float) -> float:
    return float(f"{number:.4g}")
