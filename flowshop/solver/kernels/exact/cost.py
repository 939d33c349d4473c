"""What an order costs, given its units' finishes: a sum of terms, each at its price in `Shop.prices`."""

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver.kernels.exact.clocks import edge, finish_at, project_clock
from flowshop.solver.kernels.jit import inline, kernel, subroutine
from flowshop.solver.shop import Charging, Shop


@inline
def periods_late(charging: Charging, moment: float, due: float, slack: float) -> float:
    """How many periods are charged for. The times are elapsed ones if `charging` says so."""
    if moment - due <= slack:
        return 0.0
    if charging.whole:
        return np.ceil((moment - due - slack) / charging.period)
    return (moment - due) / charging.period


@inline
def _charged(shop: Shop, unit: int, finish: float) -> float:
    moment = finish_at(shop.periods, project_clock(shop), finish) if shop.charging.elapsed else finish
    return periods_late(shop.charging, moment, shop.terms[unit].due, shop.tolerance[unit] + edge(moment))


@inline
def tardiness_at(shop: Shop, unit: int, finish: float) -> float:
    late = finish - shop.due[unit]
    return late if late > shop.tolerance[unit] else 0.0


@inline
def penalty_at(shop: Shop, unit: int, finish: float) -> float:
    if shop.charging.linear:
        return shop.weight[unit] * tardiness_at(shop, unit, finish)
    return min(shop.weight[unit] * _charged(shop, unit, finish), shop.terms[unit].cap)


@subroutine
def cost_of(shop: Shop, order: Order, finishes: Times) -> float:
    """For the units in `order`. The makespan counts from the shop's origin."""
    prices = shop.prices
    by_unit, makespan = 0.0, -np.inf
    for unit in order:
        penalty, late = penalty_at(shop, unit, finishes[unit]), tardiness_at(shop, unit, finishes[unit])
        by_unit += prices.penalty * penalty + prices.lateness * late
        makespan = max(makespan, finishes[unit])
    return by_unit + prices.makespan * makespan


@kernel
def fill_periods_late(shop: Shop, finishes: Times, periods: Times) -> None:
    """Both are [run, unit]."""
    for run in range(len(finishes)):
        for unit in range(shop.unit_count):
            periods[run, unit] = _charged(shop, unit, finishes[run, unit])
