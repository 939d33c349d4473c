"""Stability: how much worse the chosen order does on a disturbed instance than an order found anew for it."""

import math
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.model import Disturbance, Request
from flowshop.runtime import stopwatch
from flowshop.runtime.monitor import Monitor
from flowshop.runtime.threads import Threads
from flowshop.solver.features import Feature, features_of
from flowshop.solver.kernels.exact.schedule import nominal_cost
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.paper import search as reference
from flowshop.solver.search import short_search
from flowshop.solver.settled_weather import in_drawn_weather, in_fair_weather
from flowshop.solver.shop import Shop
from flowshop.uncertainty.randomness import Stream, generator
from flowshop.uncertainty.sampler import Sampler

MOST_SAMPLES = 100
REPEATABLE_SECONDS = 1.0  # A repeatable job cannot use the clock, and does this much estimated work.


class Stability(NamedTuple):
    percent: float | None
    mean_regret: float | None
    samples: int
    undefined_samples: int


def disturb(kind: Disturbance, shop: Shop, sampler: Sampler, rng: np.random.Generator) -> Shop:
    nominal = sampler.nominal
    if kind == "model":
        draw = sampler.draw(rng, 1)
        shop, drawn = in_drawn_weather(shop, draw.skies[0]), draw.durations[0]
    elif kind == "units":
        factor = np.ones(len(nominal))
        slowed = rng.permutation(len(nominal))[: math.ceil(len(nominal) / 2)]
        factor[slowed] = rng.uniform(1.05, 1.25, len(slowed))
        drawn = nominal * factor[:, None]
    elif (nominal == np.rint(nominal)).all():
        whole = nominal.astype(np.int64)
        drawn = rng.integers((2 * whole + 2) // 3, (3 * whole + 1) // 2, endpoint=True).astype(float)
    else:
        drawn = nominal * rng.uniform(2 / 3, 3 / 2, nominal.shape)
    # Work drawn as 0 must stay work, or the unit would jump the crew's queue.
    drawn = np.where(nominal > 0, np.maximum(drawn, np.finfo(float).tiny), 0.0)
    return in_fair_weather(shop)._replace(durations=drawn)


def _sample_seconds(request: Request, shop: Shop) -> float:
    """A rough estimate from the size alone."""
    if request.search.algorithm == "reference":
        plain = not (features_of(shop) & Feature.COMMITMENTS or shop.lag.any())
        return 2e-3 + 3e-8 * shop.unit_count**4 * (1 if plain else 10)
    return short_search.estimated_seconds(shop)


def _wanted_samples(request: Request, shop: Shop) -> int:
    if request.analysis.stability_samples is not None:
        return request.analysis.stability_samples
    if request.search.repeatable:
        return min(MOST_SAMPLES, int(REPEATABLE_SECONDS / _sample_seconds(request, shop)))
    return MOST_SAMPLES


def seconds_needed(request: Request, shop: Shop, threads: int, at_most: float) -> float:
    """The time to set aside; none if not even one sample would fit."""
    each = _sample_seconds(request, shop)
    return 0.0 if each > at_most else min(at_most, each * math.ceil(_wanted_samples(request, shop) / threads))


def measure_stability(
    request: Request,
    shop: Shop,
    sampler: Sampler,
    order: Order,
    deadline: float,
    threads: Threads,
    monitor: Monitor,
) -> Stability:
    wanted, search = _wanted_samples(request, shop), request.search
    pairs: dict[int, tuple[float, float]] = {}

    def interrupted() -> bool:
        return monitor.stopped or stopwatch.now() > deadline

    def solve_anew(disturbed: Shop, rng: np.random.Generator) -> Order | None:
        if search.algorithm == "reference":
            return reference.solve_anew(disturbed, search, interrupted)
        return short_search.improve(disturbed, order, search.pinned, rng, interrupted)

    def work(first: int) -> None:
        for index in range(first, wanted, threads.size):
            if interrupted():
                return
            rng = generator(search.seed, Stream.DISTURBANCE, index)
            disturbed = disturb(request.disturbance, shop, sampler, rng)
            if (anew := solve_anew(disturbed, rng)) is not None:
                table = new_timetable(disturbed)
                kept_cost = nominal_cost(disturbed, order, table)
                pairs[index] = kept_cost, nominal_cost(disturbed, anew, table)

    threads.map(work, range(min(threads.size, wanted)), lambda: monitor.advance(len(pairs) / wanted))
    if not pairs:
        return Stability(None, None, 0, 0)
    kept, anew = np.array([pairs[index] for index in sorted(pairs)]).T
    defined = anew > 0
    percent = float(100 * np.mean((kept - anew)[defined] / anew[defined])) if defined.any() else None
    return Stability(percent, float(np.mean(kept - anew)), len(pairs), int((~defined).sum()))
