"""What guides the beam search: an estimate of the penalty that the units still to come will add.

The estimate is linear. A stage's price is the weight of the later units that would be late, since each
tick of delay costs that much. A unit's price is its cheapest remaining position in a relaxed problem,
where units share positions softly and pay for their own lateness and for the delay they cause.
"""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import Costs, Order, Times
from flowshop.solver.kernels.vector.heads import Neighbours, update_heads

ROUNDS = 20


class Guide(NamedTuple):
    delay: float = 0.7  # How much of a delay reaches the later units.
    size: float = 0.6  # How much a unit's own work counts as delay, rather than the idle time it leaves.
    tilt: float = 0.8  # Early stages matter more for the first positions, late stages for the last.
    blur: float = 2.0  # The vagueness of finish times, in mean durations.
    softness: float = 2.0  # How widely a unit spreads over positions.

    def varied(self, rng: np.random.Generator) -> "Guide":
        delay, size, tilt, blur, softness = self * np.exp(rng.normal(0, (0.2, 0.3, 0.1, 0.4, 0.3)))
        return Guide(delay, min(size, 1.0), min(tilt, 1.0), blur, softness)


def estimate_prices(land: Neighbours, order: Order, guide: Guide) -> tuple[Costs, Costs]:
    """[level, stage] and [level, unit], taking the time of each position from a good `order`."""
    grid = land.grid
    durations, weight = grid.durations.astype(np.float32), grid.weight
    units, stages = durations.shape
    land.known[0] = 0
    update_heads(land, order, units)
    fronts = land.heads[:, :, 0].astype(np.float32)
    starts, finishes = fronts[:-1, :1], fronts[1:].max(axis=1, keepdims=True)

    # From here on arrays are [position, unit].
    early = np.linspace(1, -1, units, dtype=np.float32)[:, None]
    slope = np.linspace(1, -1, stages, dtype=np.float32) * (stages > 1)
    stage_shares = (1 + np.float32(guide.tilt) * early * slope) / stages
    size = durations.mean(axis=1) + np.float32(guide.tilt) * early * (durations * slope).mean(axis=1)
    extra = size - size.mean(axis=1, keepdims=True)
    blur = np.float32(guide.blur * durations.mean())
    overdue = (finishes + extra - grid.due) / blur
    own_cost = weight * blur * (np.maximum(overdue, 0) + np.log1p(np.exp(-np.minimum(abs(overdue), 30))))
    late_weight = weight * (1 + np.tanh(overdue / 2)) / 2
    caused = np.float32(guide.size) * extra + np.maximum(grid.release - starts, 0)

    softness = np.float32(guide.softness * durations.mean() * weight.mean())
    pressure = late_weight[np.arange(units), order][:, None]
    rent = np.zeros_like(pressure)
    for _ in range(ROUNDS):
        behind = _sum_after(pressure)
        cost = own_cost + behind * caused + rent
        shares = np.exp(np.maximum((cost.min(axis=0) - cost) / softness, -30))
        shares /= shares.sum(axis=0)
        demand = shares.sum(axis=1, keepdims=True) + 1e-3
        rent += 1.5 * softness * np.log(demand)
        pressure += 0.15 * ((shares * late_weight).sum(axis=1, keepdims=True) / demand - pressure)

    cheapest_from = np.minimum.accumulate(cost[::-1])[::-1]
    unit_prices = np.vstack([cheapest_from[1:], cheapest_from[-1:]])
    # A little for every later unit, late or not, so that idle time is never free.
    stage_price = guide.delay * (behind + 0.03 * weight.mean() * _sum_after(np.ones_like(behind)))
    unit_prices += (stage_price - guide.size * behind) * size
    unit_prices -= unit_prices.mean(axis=1, keepdims=True)
    return (stage_price * stage_shares).astype(np.float32), unit_prices.astype(np.float32)


def _sum_after(values: Times) -> Times:
    return np.cumsum(values[::-1], axis=0)[::-1] - values
