"""What a walk knows of its scenarios, whichever kernel times them. 32 scenarios are a block."""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import LANES, Costs, Order
from flowshop.solver.kernels.jit import inline, subroutine
from flowshop.solver.kernels.lanes import excess, filled, load, minus, plus, store, times, total

# The walk's order, and that after the move at hand. With plain 0 and 1, numba would compile callees twice.
CURRENT, TRIAL = np.arange(2)


class Sample(NamedTuple):
    tau: float  # The weight of each unit's deviation in the objective.
    tail: float  # The share of worst scenarios that the objective averages; 1 for all.
    stepwise: bool  # Whether a move leaves the units before it alone, so that they need no new timing.
    known: Order  # [block]: if so, up to which position the timing of the current order has been kept.
    trial: Order
    penalties: Costs  # [CURRENT or TRIAL, block, position, lane]
    totals: Costs  # [CURRENT or TRIAL, block, lane]: each scenario's cost.


@subroutine
def _tail_mean(totals: Costs, blocks: int, share: float) -> float:
    """The mean of the worst `share`: the least value of x + mean(max(total − x, 0)) / share."""
    zero = filled(load(totals, (0,)), 0)
    low, high, worst = 0.0, 0.0, share * blocks * LANES
    for block in range(blocks):
        high += total(load(totals, (block,))) / worst
    for _ in range(14):
        middle, above = (low + high) / 2, 0
        for block in range(blocks):
            for lane in range(LANES):
                above += totals[block, lane] > middle
        low, high = (middle, high) if above > worst else (low, middle)
    beyond = 0.0
    for block in range(blocks):
        beyond += total(excess(load(totals, (block,)), filled(zero, low)))
    return low + beyond / worst


@subroutine
def objective(sample: Sample, side: np.int64, blocks: int, first: int) -> float:
    """The objective on the first `blocks`, without the deviations of the units before `first`."""
    if sample.tail < 1:
        return _tail_mean(sample.totals[side], blocks, sample.tail)
    count, zero = blocks * LANES, filled(load(sample.totals, (side, 0)), 0)
    value = 0.0
    for block in range(blocks):
        value += total(load(sample.totals, (side, block))) / count
    for position in range(first, len(sample.trial) if sample.tau else 0):
        # Measured from one of the values, so that a large mean does not swamp the variance.
        anchor, sums, squares = filled(zero, sample.penalties[side, 0, position, 0]), zero, zero
        for block in range(blocks):
            offset = minus(load(sample.penalties, (side, block, position)), anchor)
            sums, squares = plus(sums, offset), plus(squares, times(offset, offset))
        value += sample.tau * np.sqrt(max(total(squares) / count - (total(sums) / count) ** 2, 0.0))
    return value


@inline
def adopt_trial(sample: Sample, first: int) -> None:
    for block in range(len(sample.known)):
        sample.known[block] = min(sample.known[block], first)
        store(sample.totals, (CURRENT, block), load(sample.totals, (TRIAL, block)))
        for position in range(first * sample.stepwise, len(sample.trial)):
            store(
                sample.penalties, (CURRENT, block, position), load(sample.penalties, (TRIAL, block, position))
            )
