"""What a unit costs if it ends at some time."""

import numpy as np

from flowshop.arrays import Times
from flowshop.solver.kernels.exact.clocks import edge, finish_at, project_clock
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.shop import Charging, Shop


@inline
def periods_late(charging: Charging, moment: float, due: float, slack: float) -> float:
    """What the weight is charged for. Both times are elapsed or plain, as `charging` says."""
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
def penalty_at(shop: Shop, unit: int, finish: float) -> float:
    late = finish - shop.due[unit]
    late = late if late > shop.tolerance[unit] else 0.0
    if shop.charging.linear:
        return (shop.weight[unit] + shop.charging.tie) * late
    penalty = min(shop.weight[unit] * _charged(shop, unit, finish), shop.terms[unit].cap)
    return penalty + shop.charging.tie * late


@kernel
def fill_periods_late(shop: Shop, finishes: Times, periods: Times) -> None:
    """Both are [run, unit]."""
    for run in range(len(finishes)):
        for unit in range(len(shop.due)):
            periods[run, unit] = _charged(shop, unit, finishes[run, unit])
