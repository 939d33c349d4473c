"""The critical path: one chain of tight constraints, traced back from the last finish."""

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.kernels.exact.schedule import Timetable
from flowshop.kernels.jit import inline, kernel
from flowshop.shop import Shop


@inline
def _unit_ready(shop: Shop, durations: Times, table: Timetable, unit: int, stage: int) -> tuple[int, float]:
    """The unit's previous stage with work (−1: none) and when that lets it go on."""
    for earlier in range(stage - 1, -1, -1):
        if shop.durations[unit, earlier] > 0:
            return earlier, table.start[unit, earlier] + durations[unit, earlier] + shop.lag[earlier]
    return -1, table.begin[unit]


@inline
def _crew_free(
    shop: Shop, durations: Times, order: Order, table: Timetable, position: int, stage: int
) -> tuple[int, float]:
    """The stage's previous position with work (−1: none) and when that ends."""
    for earlier in range(position - 1, -1, -1):
        unit = order[earlier]
        if shop.durations[unit, stage] > 0:
            return earlier, table.start[unit, stage] + durations[unit, stage]
    return -1, table.arrival[stage]


@inline
def _holds_up_crew(shop: Shop, order: Order, table: Timetable, stage: int) -> int:
    """The position whose unit decides when a continuous crew arrives; −1 if its availability does."""
    least, found = table.arrival[stage] - shop.available[stage], -1
    for position, unit in enumerate(order):
        if shop.durations[unit, stage] > 0:
            slack = table.start[unit, stage] - _unit_ready(shop, shop.durations, table, unit, stage)[1]
            if slack < least:
                least, found = slack, position
    return found


@inline
def _holds_up_unit(shop: Shop, order: Order, table: Timetable, position: int) -> int:
    """The stage whose crew decides when a no-wait unit begins; −1 if its release does."""
    unit = order[position]
    least, found = table.begin[unit] - shop.release[unit], -1
    for stage in range(len(shop.lag)):
        if shop.durations[unit, stage] > 0:
            slack = (
                table.start[unit, stage] - _crew_free(shop, shop.durations, order, table, position, stage)[1]
            )
            if slack < least:
                least, found = slack, stage
    return found


@kernel
def mark_critical(
    shop: Shop, durations: Times, order: Order, table: Timetable, plan: bool, counts: Times
) -> None:
    """Add 1 to `counts[unit, stage]` along the critical path of the run in `table`.

    In the `plan`, a continuous crew's or a no-wait unit's operations move as one, so the path can run
    backwards through them. In any other run their starts are given, and the path ends there.
    """
    position, stage, latest = -1, -1, -np.inf
    for candidate, unit in enumerate(order):
        last = _unit_ready(shop, durations, table, unit, len(shop.lag))[0]
        if table.finish[unit] > latest or (table.finish[unit] == latest and last >= 0):
            position, stage, latest = candidate, last, table.finish[unit]

    while position >= 0 and stage >= 0:
        unit = order[position]
        if plan and shop.no_wait:
            cause = _holds_up_unit(shop, order, table, position)
            for passed in range(max(min(cause, stage), 0), max(cause, stage) + 1):
                counts[unit, passed] += shop.durations[unit, passed] > 0
            position, stage = _crew_free(shop, durations, order, table, position, max(cause, 0))[0], cause
        elif plan and shop.continuous[stage]:
            cause = _holds_up_crew(shop, order, table, stage)
            for passed in range(max(min(cause, position), 0), max(cause, position) + 1):
                counts[order[passed], stage] += shop.durations[order[passed], stage] > 0
            position, stage = cause, _unit_ready(shop, durations, table, order[max(cause, 0)], stage)[0]
        else:
            counts[unit, stage] += 1
            earlier_stage, ready = _unit_ready(shop, durations, table, unit, stage)
            earlier_position, free = _crew_free(shop, durations, order, table, position, stage)
            if ready > free or (ready == free and earlier_position < 0):
                stage = earlier_stage
            else:
                position = earlier_position
