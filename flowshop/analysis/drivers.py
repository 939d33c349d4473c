"""What each stage's uncertainty and each risk costs: the same runs again, with that one cause removed."""

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.kernels.exact.schedule import new_timetable
from flowshop.kernels.exact.simulation import add_penalties_with_calm_stages
from flowshop.kernels.lanes import LANES
from flowshop.objectives import finishes_in, tardiness, total_penalties
from flowshop.shop import Shop
from flowshop.uncertainty import Draw, Sampler


def stage_savings(shop: Shop, runs: Times, order: Order) -> Times:
    """[stage], summed over the runs."""
    stages, table, savings = len(shop.lag), new_timetable(shop), []
    for first in range(0, stages, LANES - 1):
        pair, front, sums = np.zeros((2, stages)), np.zeros((stages, LANES)), np.zeros(LANES)
        add_penalties_with_calm_stages(shop, runs, order, table, first, pair, front, sums)
        savings.append(sums[-1] - sums[:-1])
    return np.concatenate(savings)[:stages]


def risk_savings(shop: Shop, sampler: Sampler, draw: Draw, order: Order, totals: Times) -> Times:
    """[risk], summed over the runs, whose penalties are `totals`."""
    savings = np.zeros(len(draw.factors))
    for risk, factor in enumerate(draw.factors):
        struck = (factor != 1).any(axis=1)
        spared = draw.durations[struck]
        sampler.apply_risk(risk, spared, 1 / factor[struck])
        without = total_penalties(shop, tardiness(shop, finishes_in(shop, spared, order)))
        savings[risk] = (totals[struck] - without).sum()
    return savings
