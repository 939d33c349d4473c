"""Simulated finishes of an order, and the figures that follow from them for each unit and run."""

import math

import numpy as np

from flowshop.arrays import Order, Skies, Times
from flowshop.model import Objective
from flowshop.solver.kernels.exact.cost import fill_periods_late
from flowshop.solver.kernels.exact.simulation import simulate
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.shop import Shop

TAIL_SHARE = 0.05


def finishes_in(
    shop: Shop, runs: Times, order: Order, skies: Skies | None = None, costs: Times | None = None
) -> Times:
    """[run, unit]. Without `skies` no day is lost. Each run's cost is written into `costs`, if given."""
    finishes = np.empty(runs.shape[:2])
    skies = np.zeros((len(runs), 0), np.uint64) if skies is None else skies
    simulate(shop, runs, skies, order, new_timetable(shop), finishes, np.empty(0) if costs is None else costs)
    return finishes


def tardiness(shop: Shop, finishes: Times) -> Times:
    late = finishes - shop.due
    np.maximum(late, 0.0, out=late)
    late *= late > shop.tolerance
    return late


def periods_late(shop: Shop, finishes: Times) -> Times:
    """The periods that each unit is charged for, before any cap; 0 exactly where it is on time."""
    if shop.charging.linear:
        return tardiness(shop, finishes)
    periods = np.empty(finishes.shape)
    fill_periods_late(shop, np.atleast_2d(finishes), np.atleast_2d(periods))
    return periods


def capped(shop: Shop, periods: Times) -> Times:
    if shop.charging.linear:
        return periods
    return np.minimum(periods, shop.terms["cap"] / np.maximum(shop.weight, 1e-200))


def charged(shop: Shop, finishes: Times) -> Times:
    """The periods that each unit pays for, after its cap. Times its weight, that is its penalty."""
    return capped(shop, periods_late(shop, finishes))


def total_penalties(shop: Shop, late: Times) -> Times:
    """`late` is as `charged` gives it."""
    # Not a matrix product: BLAS would start threads of its own, and round by their number.
    return np.einsum("...u,u->...", late, shop.weight)


def tail_mean(totals: Times) -> float:
    """The mean of the worst 5 %; the run on the border counts in part."""
    count = TAIL_SHARE * len(totals)
    rank = len(totals) - math.ceil(count)
    border = np.partition(totals, rank)[rank]
    return float(border + np.maximum(totals - border, 0).sum() / count)


def sampled_value(objective: Objective, tau: float, totals: Times, weighted_deviation: float) -> float:
    """`weighted_deviation` is the sum over units of weight × standard deviation of what is charged."""
    if objective == "tail_penalty":
        return tail_mean(totals)
    return float(totals.mean() + (tau * weighted_deviation if objective.endswith("deviation") else 0.0))
