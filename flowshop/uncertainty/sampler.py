"""Drawing runs: the model's durations, the shared risks on top of them, and the weather."""

from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from flowshop.arrays import Flags, Skies, Times
from flowshop.model import Request, Risk
from flowshop.uncertainty.distributions import Distribution, corners, uniform


def _applies(named: tuple[str, ...], ids: list[str]) -> Flags:
    chosen = set(named or ids)
    return np.array([name in chosen for name in ids])


class Draw(NamedTuple):
    durations: Times  # [run, unit, stage], risks included.
    factors: list[Times]  # Per risk: [run, 1], [run, unit] or [run, stage]; 1 where it did not occur.
    skies: Skies  # [run, weather]: the key from which the kernels derive that run's lost days.

    def part(self, runs: slice) -> "Draw":
        return Draw(self.durations[runs], [factor[runs] for factor in self.factors], self.skies[runs])


class Sampler:
    def __init__(self, request: Request, nominal: Times) -> None:
        self.nominal = nominal
        self.risks, self.weather = request.risks, request.weather
        unit_ids = [unit.id for unit in request.problem.units]
        stage_ids = [stage.id for stage in request.problem.stages]
        stage_of = np.broadcast_to(np.arange(len(stage_ids)), nominal.shape)
        self._distribution = Distribution(request.uncertainty, nominal, stage_ids, stage_of, request)
        self.fuzzy = corners(request, nominal) if request.uncertainty.model == "fuzzy" else None
        self._factors: Times | None = None
        self._touched = [
            _applies(risk.units, unit_ids)[:, None] & _applies(risk.stages, stage_ids) for risk in self.risks
        ]

    def scaled(self, factors: Times) -> "Sampler":
        """The same runs, with each stage's durations multiplied."""
        other = copy(self)
        other._factors, other.nominal = factors, self.nominal * factors
        other.fuzzy = self.fuzzy and (self.fuzzy[0] * factors, self.fuzzy[1] * factors)
        return other

    @cached_property
    def varies(self) -> bool:
        """Whether any run can differ from the nominal plan."""
        return bool(self.risks or self.weather) or self._distribution.varies

    def draw(self, rng: Generator, runs: int, stratified: bool = False) -> Draw:
        """Independent runs; or, if `stratified`, runs that between them cover each distribution evenly."""
        durations = self._times_factors(self._distribution.draw(rng, runs, stratified))
        factors = [self._draw_factor(rng, risk, runs, stratified) for risk in self.risks]
        for index, factor in enumerate(factors):
            self.apply_risk(index, durations, factor)
        skies = rng.integers(1, 2**64, (runs, len(self.weather)), np.uint64)
        return Draw(np.ascontiguousarray(durations), factors, skies)

    def mean(self) -> Times:
        """Expected durations."""
        mean = self._times_factors(self._distribution.mean())
        for index, risk in enumerate(self.risks):
            factor = 1 + risk.probability * ((risk.low + risk.high) / 2 - 1)
            self.apply_risk(index, mean[None], np.full((1, 1), factor))
        return mean

    def _times_factors(self, durations: Times) -> Times:
        return durations if self._factors is None else durations * self._factors

    def _draw_factor(self, rng: Generator, risk: Risk, runs: int, stratified: bool) -> Times:
        units, stages = self.nominal.shape
        chance = uniform(rng, (runs, {"project": 1, "unit": units, "stage": stages}[risk.per]), stratified)
        # Given that the risk occurs, chance / probability is itself uniform: one draw decides both.
        size = chance / max(risk.probability, np.finfo(float).eps)
        return np.where(chance < risk.probability, risk.low + (risk.high - risk.low) * size, 1.0)

    def apply_risk(self, index: int, durations: Times, factor: Times) -> None:
        """Multiply the durations that a risk touches by its factors, in place."""
        spread = factor[:, :, None] if self.risks[index].per == "unit" else factor[:, None, :]
        np.multiply(durations, spread, out=durations, where=self._touched[index])
