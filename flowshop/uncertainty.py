"""Drawing durations: each model's distribution, and the shared risks on top of it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from flowshop.arrays import Flags, Times
from flowshop.model import DEVIATION_MODELS, RANGE_MODELS, Request, Risk


def _spread(request: Request, field: str, default: Times) -> Times:
    """The model's spread, overridden where a unit has its own. Skipped work has none."""
    spread = default.copy()
    for row, unit in enumerate(request.problem.units):
        if own := getattr(unit, field):
            spread[row] = np.where(np.array(unit.durations) > 0, own, 0.0)
    return spread


def corners(request: Request, nominal: Times) -> tuple[Times, Times]:
    """The shortest and the longest duration of every operation, for the models with a range."""
    model = request.uncertainty
    return (
        _spread(request, "optimistic", model.low * nominal),
        _spread(request, "pessimistic", model.high * nominal),
    )


def _applies(named: tuple[str, ...], ids: list[str]) -> Flags:
    chosen = set(named or ids)
    return np.array([name in chosen for name in ids])


class Draw(NamedTuple):
    durations: Times  # [run, unit, stage], risks included.
    factors: list[Times]  # Per risk: [run, 1], [run, unit] or [run, stage]; 1 where it did not occur.


class Sampler:
    def __init__(self, request: Request, nominal: Times) -> None:
        self.nominal = nominal
        self.risks = request.risks
        self._model, self._rate = request.uncertainty.model, request.uncertainty.rate
        if self._model in RANGE_MODELS:
            self._low, high = corners(request, nominal)
            self._width = high - self._low
            self._peak = _ratio(nominal - self._low, self._width)
        elif self._model in DEVIATION_MODELS:
            self._deviation = _spread(request, "std_devs", request.uncertainty.cv * nominal)
        unit_ids = [unit.id for unit in request.problem.units]
        stage_ids = [stage.id for stage in request.problem.stages]
        self._touched = [
            _applies(risk.units, unit_ids)[:, None] & _applies(risk.stages, stage_ids) for risk in self.risks
        ]

    @cached_property
    def varies(self) -> bool:
        """Whether any run can differ from the nominal durations."""
        if self.risks or self._model == "erlang":
            return True
        if self._model in RANGE_MODELS:
            return bool(self._width.any())
        return self._model in DEVIATION_MODELS and bool(self._deviation.any())

    def draw(self, rng: Generator, runs: int, stratified: bool = False) -> Draw:
        """Independent runs; or, if `stratified`, runs that between them cover each distribution evenly."""
        durations = self._draw_model(rng, (runs, *self.nominal.shape), stratified)
        factors = [self._draw_factor(rng, risk, runs, stratified) for risk in self.risks]
        for index, factor in enumerate(factors):
            self.apply_risk(index, durations, factor)
        return Draw(np.ascontiguousarray(durations), factors)

    def mean(self) -> Times:
        """Expected durations, leaving aside that normal draws are cut off at 0."""
        mean = self.nominal.copy()
        if self._model == "uniform":
            mean = self._low + self._width / 2
        elif self._model == "pert":
            mean = self._low + self._width * (1 + 4 * self._peak) / 6
        elif self._model in RANGE_MODELS:
            mean = self._low + self._width * (1 + self._peak) / 3
        for index, risk in enumerate(self.risks):
            factor = 1 + risk.probability * ((risk.low + risk.high) / 2 - 1)
            self.apply_risk(index, mean[None], np.full((1, 1), factor))
        return mean

    def _draw_model(self, rng: Generator, shape: tuple[int, ...], stratified: bool) -> Times:
        nominal = self.nominal
        match self._model:
            case "deterministic":
                return np.broadcast_to(nominal, shape).copy()
            case "erlang":
                return rng.standard_gamma(self._rate * nominal, shape) / self._rate
            case "normal":
                drawn = _normal(rng, shape, stratified)
                drawn *= self._deviation
                drawn += nominal
                return np.maximum(drawn, 0.0, out=drawn)
            case "lognormal":
                variance = np.log1p(_ratio(self._deviation, nominal) ** 2)
                return nominal * np.exp(np.sqrt(variance) * _normal(rng, shape, stratified) - variance / 2)
            case "pert":
                share = rng.beta(1 + 4 * self._peak, 5 - 4 * self._peak, shape)
            case "uniform":
                share = _uniform(rng, shape, stratified)
            case _:
                share = _triangular(_uniform(rng, shape, stratified), self._peak)
        share *= self._width
        share += self._low
        return share

    def _draw_factor(self, rng: Generator, risk: Risk, runs: int, stratified: bool) -> Times:
        units, stages = self.nominal.shape
        chance = _uniform(rng, (runs, {"project": 1, "unit": units, "stage": stages}[risk.per]), stratified)
        # Given that the risk occurs, chance / probability is itself uniform: one draw decides both.
        size = chance / max(risk.probability, np.finfo(float).eps)
        return np.where(chance < risk.probability, risk.low + (risk.high - risk.low) * size, 1.0)

    def apply_risk(self, index: int, durations: Times, factor: Times) -> None:
        """Multiply the durations that a risk touches by its factors, in place."""
        spread = factor[:, :, None] if self.risks[index].per == "unit" else factor[:, None, :]
        np.multiply(durations, spread, out=durations, where=self._touched[index])


def _ratio(top: Times, bottom: Times) -> Times:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)


def _uniform(rng: Generator, shape: tuple[int, ...], stratified: bool) -> Times:
    if not stratified:
        return rng.random(shape)
    # A Latin hypercube: along the runs, each quantity visits every stratum once.
    runs = shape[0]
    strata = rng.random((*shape[1:], runs))
    strata += np.arange(runs)
    return np.moveaxis(rng.permuted(strata / runs, axis=-1), -1, 0)


def _normal(rng: Generator, shape: tuple[int, ...], stratified: bool) -> Times:
    if not stratified:
        return rng.standard_normal(shape)
    half = rng.standard_normal(((shape[0] + 1) // 2, *shape[1:]))
    return np.concatenate([half, -half])[: shape[0]]


def _triangular(chance: Times, peak: Times) -> Times:
    """The quantile function on [0, 1]. numpy's own sampler refuses a range of width 0."""
    rising = chance < peak
    root = np.sqrt(np.where(rising, chance * peak, (1 - chance) * (1 - peak)))
    return np.where(rising, root, 1 - root)
