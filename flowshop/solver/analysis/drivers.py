"""What each stage's uncertainty, risk and weather costs: the same runs again, without that one cause."""

import math

import numpy as np

from flowshop.arrays import LANES, Order, Skies, Times, aligned
from flowshop.solver.kernels.exact.stage_drivers import ORDINARY, add_penalties_by_nominal_stage
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.penalties import charged, finishes_in, total_penalties
from flowshop.solver.shop import Shop
from flowshop.uncertainty.sampler import Draw, Sampler


def stage_savings(shop: Shop, runs: Times, order: Order, skies: Skies) -> Times:
    """[stage]: the penalty that is saved if it keeps its nominal durations, summed over the runs."""
    stages, ready = shop.stage_count, aligned((len(order), LANES), float)
    sums = np.zeros((math.ceil(stages / ORDINARY), LANES))
    add_penalties_by_nominal_stage(
        shop, runs, skies, order, new_timetable(shop), np.empty(len(order)), ready, sums
    )
    return (sums[:, ORDINARY:] - sums[:, :ORDINARY]).ravel()[:stages]


def risk_savings(shop: Shop, sampler: Sampler, draw: Draw, order: Order, totals: Times) -> Times:
    """[risk]: the same if it never occurs. `totals` has each run's penalty as it was drawn."""
    savings = np.zeros(len(draw.factors))
    for risk, factor in enumerate(draw.factors):
        struck = (factor != 1).any(axis=1)
        spared = draw.durations[struck]
        sampler.apply_risk(risk, spared, 1 / factor[struck])
        without = total_penalties(shop, charged(shop, finishes_in(shop, spared, order, draw.skies[struck])))
        savings[risk] = (totals[struck] - without).sum()
    return savings


def weather_savings(shop: Shop, draw: Draw, order: Order, totals: Times) -> Times:
    """[weather]: the same if it costs no day."""
    savings = np.zeros(draw.skies.shape[1])
    for entry in range(len(savings)):
        skies = draw.skies.copy()
        skies[:, entry] = 0
        without = total_penalties(shop, charged(shop, finishes_in(shop, draw.durations, order, skies)))
        savings[entry] = (totals - without).sum()
    return savings
