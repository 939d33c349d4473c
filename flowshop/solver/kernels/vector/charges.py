"""Penalties with caps, whole periods or elapsed time, for the lanes of a ranker."""

from typing import Any, NamedTuple

import numpy as np

from flowshop.arrays import Records, Times
from flowshop.solver.kernels.exact.cost import periods_late
from flowshop.solver.kernels.jit import inline
from flowshop.solver.shop import Charging

SLACK = 1e-7  # Lateness up to this share of a period is rounding.


class Charges(NamedTuple):
    """Its weights, caps and tie are scaled like the grid's costs."""

    charging: Charging
    terms: Records
    weight: Times
    tie: float  # The price of lateness, for each period.
    elapsed: Times  # [tick]: the moment of a finish, if elapsed time is charged.
    time_per_tick: float


@inline
def charge(charges: Charges, unit: int, finish: Any) -> float:
    charging, terms = charges.charging, charges.terms[unit]
    moment = charges.elapsed[np.uint64(finish)] if charging.elapsed else finish * charges.time_per_tick
    periods = periods_late(charging, moment, terms.due, SLACK * charging.period)
    return min(charges.weight[unit] * periods, terms.cap) + charges.tie * periods
