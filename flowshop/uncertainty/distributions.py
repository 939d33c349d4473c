"""Each model's distribution of durations: drawn directly, or from normal scores."""

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from flowshop.arrays import Order, Times
from flowshop.model import DEVIATION_MODELS, RANGE_MODELS, Request, Uncertainty
from flowshop.uncertainty.normal_scores import CHANCES, ScoreTable, scores_of, with_shared_part
from flowshop.uncertainty.ratios import ratio_table, size_factor

_FEW_RUNS, _SHUFFLES = 32, 128  # For so few runs, strata are shuffled by a pair of the prepared shuffles.
_MOST_SHAPES = 128  # A table holds this many PERT or Erlang shapes. With more, each takes the nearest.


def _own(request: Request, field: str, default: Times) -> Times:
    """The model's spread, overridden where a unit has its own. Skipped work has none."""
    spread = default.copy()
    for row, unit in enumerate(request.problem.units):
        if own := getattr(unit, field):
            spread[row] = np.where(np.array(unit.durations) > 0, own, 0.0)
    return spread


def corners(request: Request, nominal: Times) -> tuple[Times, Times]:
    """The shortest and the longest duration of every operation, for the models with a range."""
    shortest = _own(request, "optimistic", request.uncertainty.low * nominal)
    longest = _own(request, "pessimistic", request.uncertainty.high * nominal)
    return shortest, longest


class Distribution:
    """How an array of planned durations (`nominal`) varies. `stage_of` indexes `stages` for each."""

    def __init__(
        self,
        model: Uncertainty,
        nominal: Times,
        stages: Sequence[str],
        stage_of: Order,
        request: Request | None = None,  # For its units' own spreads, and its unit of time.
    ) -> None:
        self._model, self._nominal = model, nominal
        if model.model in RANGE_MODELS:
            self._low, high = (
                corners(request, nominal) if request else (model.low * nominal, model.high * nominal)
            )
            self._width = high - self._low
            self._peak = _ratio(nominal - self._low, self._width)
        elif model.model in DEVIATION_MODELS:
            self._deviation = _own(request, "std_devs", model.cv * nominal) if request else model.cv * nominal
        elif model.model == "empirical":
            factor = size_factor(model, request.problem.calendar if request else None)
            self._table = ratio_table(model, stages, stage_of, None if factor is None else factor * nominal)

    @property
    def varies(self) -> bool:
        """Whether any run can differ from the nominal durations."""
        if self._model.model in RANGE_MODELS:
            return bool(self._width.any())
        if self._model.model in DEVIATION_MODELS:
            return bool(self._deviation.any())
        return self._model.model != "deterministic"

    def mean(self) -> Times:
        """The expected durations, ignoring that draws of the normal model are cut off at 0."""
        match self._model.model:
            case "uniform":
                return self._low + self._width / 2
            case "pert":
                return self._low + self._width * (1 + 4 * self._peak) / 6
            case "fuzzy" | "triangular":
                return self._low + self._width * (1 + self._peak) / 3
            case "empirical":
                return self._nominal * self._table.mean()
        return self._nominal.copy()

    def draw(self, rng: Generator, runs: int, stratified: bool) -> Times:
        model, shape = self._model, (runs, *self._nominal.shape)
        if model.model == "deterministic":
            return np.broadcast_to(self._nominal, shape).copy()
        if model.correlation or model.model == "empirical":
            common, own = (_scores(rng, each, stratified) for each in ((runs, *[1] * len(shape[1:])), shape))
            return self.at(with_shared_part(common, own, model.correlation))
        match model.model:
            case "normal" | "lognormal":
                return self.at(_mirrored(rng, shape) if stratified else rng.standard_normal(shape))
            case "erlang":
                return rng.standard_gamma(model.rate * self._nominal, shape) / model.rate
            case "pert":
                return self._in_range(rng.beta(1 + 4 * self._peak, 5 - 4 * self._peak, shape))
        return self._at_chance(uniform(rng, shape, stratified))

    def at(self, scores: Times) -> Times:
        """The durations that have these normal scores. `scores` may be overwritten."""
        nominal = self._nominal
        match self._model.model:
            case "normal":
                scores *= self._deviation
                scores += nominal
                return np.maximum(scores, 0.0, out=scores)
            case "lognormal":
                variance = np.log1p(_ratio(self._deviation, nominal) ** 2)
                return nominal * np.exp(np.sqrt(variance) * scores - variance / 2)
            case "empirical" | "erlang":
                return nominal * self._table.at(scores)
            case "pert":
                return self._in_range(self._table.at(scores))
        return self._at_chance(ScoreTable(CHANCES[None], np.zeros(1, np.int64)).at(scores))

    @cached_property
    def _table(self) -> ScoreTable:
        from scipy.special import betaincinv, gammaincinv  # Slow to import, and only needed with correlation.

        if self._model.model == "pert":
            return _by_shape(self._peak, lambda peak: betaincinv(1 + 4 * peak, 5 - 4 * peak, CHANCES))
        shapes = np.where(self._nominal > 0, self._model.rate * self._nominal, 1.0).clip(1e-6)
        return _by_shape(np.log(shapes), lambda log: gammaincinv(np.exp(log), CHANCES) / np.exp(log))

    def _at_chance(self, chance: Times) -> Times:
        return self._in_range(chance if self._model.model == "uniform" else _triangular(chance, self._peak))

    def _in_range(self, share: Times) -> Times:
        share *= self._width
        share += self._low
        return share


def _by_shape(shapes: Times, quantiles: Callable[[Times], Times]) -> ScoreTable:
    distinct, row_of = np.unique(shapes.round(9), return_inverse=True)
    if len(distinct) > _MOST_SHAPES:
        distinct = np.linspace(distinct[0], distinct[-1], _MOST_SHAPES)
        row_of = np.rint(np.interp(shapes, distinct, np.arange(_MOST_SHAPES))).astype(np.int64)
    return ScoreTable(quantiles(distinct[:, None]), row_of.reshape(shapes.shape))


def _ratio(top: Times, bottom: Times) -> Times:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)


def uniform(rng: Generator, shape: tuple[int, ...], stratified: bool) -> Times:
    if not stratified:
        return rng.random(shape)
    # A Latin hypercube: along the runs, each quantity visits every stratum once.
    runs = shape[0]
    strata = rng.random((*shape[1:], runs))
    if runs > _FEW_RUNS:
        strata = rng.permuted(strata + np.arange(runs), axis=-1)
    else:
        strata += _shuffles(runs)[rng.integers(_SHUFFLES**2, size=shape[1:])]
    return np.moveaxis(strata / runs, -1, 0)


@lru_cache(maxsize=4)
def _shuffles(count: int) -> NDArray[np.int16]:
    """Prepared permutations. Picking one is many times as fast as shuffling, and repeats are rare."""
    numbers = np.tile(np.arange(count, dtype=np.int16), (_SHUFFLES, 1))
    some = np.random.default_rng(0).permuted(numbers, axis=1)
    return some[:, some].reshape(-1, count)


def _scores(rng: Generator, shape: tuple[int, ...], stratified: bool) -> Times:
    return scores_of(uniform(rng, shape, True)) if stratified else rng.standard_normal(shape)


def _mirrored(rng: Generator, shape: tuple[int, ...]) -> Times:
    half = rng.standard_normal(((shape[0] + 1) // 2, *shape[1:]))
    return np.concatenate([half, -half])[: shape[0]]


def _triangular(chance: Times, peak: Times) -> Times:
    """The quantile function on [0, 1]. numpy's own sampler refuses a range of width 0."""
    rising = chance < peak
    root = np.sqrt(np.where(rising, chance * peak, (1 - chance) * (1 - peak)))
    return np.where(rising, root, 1 - root)
