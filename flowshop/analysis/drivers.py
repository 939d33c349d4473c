"""What each stage's uncertainty and each risk costs: the same runs again, with that one cause removed."""

import math

import numpy as np

from flowshop.arrays import Order, Times, aligned
from flowshop.kernels.exact.calm_stages import ORDINARY, add_penalties_with_calm_stages
from flowshop.kernels.exact.timetable import new_timetable
from flowshop.kernels.lanes import LANES
from flowshop.objectives import charged, finishes_in, total_penalties
from flowshop.shop import Shop
from flowshop.uncertainty import Draw, Sampler


def stage_savings(shop: Shop, runs: Times, order: Order) -> Times:
    """[stage], summed over the runs."""
    stages, ready = len(shop.lag), aligned((len(order), LANES), float)
    sums = np.zeros((math.ceil(stages / ORDINARY), LANES))
    add_penalties_with_calm_stages(shop, runs, order, new_timetable(shop), np.empty(len(order)), ready, sums)
    return (sums[:, ORDINARY:] - sums[:, :ORDINARY]).ravel()[:stages]


def risk_savings(shop: Shop, sampler: Sampler, draw: Draw, order: Order, totals: Times) -> Times:
    """[risk], summed over the runs, whose penalties are `totals`."""
    savings = np.zeros(len(draw.factors))
    for risk, factor in enumerate(draw.factors):
        struck = (factor != 1).any(axis=1)
        spared = draw.durations[struck]
        sampler.apply_risk(risk, spared, 1 / factor[struck])
        without = total_penalties(shop, charged(shop, finishes_in(shop, spared, order)))
        savings[risk] = (totals[struck] - without).sum()
    return savings
