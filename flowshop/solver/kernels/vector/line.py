"""Timing a line on vectors: each of 32 lanes appends one more unit, at max(unit ready, stage free)."""

from typing import Any, NamedTuple

import numpy as np

from flowshop.arrays import LANES, Costs, Lanes, Order, Ticks
from flowshop.solver.kernels.jit import inline
from flowshop.solver.kernels.lanes import (
    excess,
    fetch,
    filled,
    load,
    maximum,
    midway,
    minimum,
    plus,
    store,
    times,
    where_equal,
    where_positive,
)

PLAIN, GAPS, NO_WAIT = range(3)  # Kinds of timing, fastest first. GAPS knows lags and skipped work.
LANE_NUMBERS = np.arange(LANES, dtype=np.uint16)


class Blur(NamedTuple):
    """The rounded corners that stand in for uncertainty."""

    reach: int  # start = max(ready, free) + max(reach − |ready − free|, 0) / 4
    bend: Ticks  # [unit]: for this long after its due time the penalty is a parabola, and then linear.
    bent_weight: Costs  # [unit]: the parabola's factor, weight / (2 × bend).


class Grid(NamedTuple):
    """A shop in the lanes' number type, for ranking moves."""

    unit_count: int
    stage_count: int
    durations: Ticks  # [unit, stage], or [unit, stage, lane] for a block of scenarios.
    release: Ticks
    due: Ticks
    weight: Costs  # Per tick.
    lag: Ticks
    timing: int
    blur: Blur | None  # numba compiles once with and once without, so a line without it loses no speed.
    kinds: Order  # [unit], and one more entry for NOBODY. Units of one kind have the same changeovers.
    changeovers: Ticks  # [kind before, kind after, stage]; empty if there are none.


@inline
def in_lane(lane: int, own: Lanes, others: Lanes) -> Lanes:
    """`own` in that lane, and `others` in the rest."""
    numbers = load(LANE_NUMBERS, (0,))
    return where_equal(numbers, filled(numbers, lane), own, others)


@inline
def change_over(
    grid: Grid, previous: int, unit: int, before: Ticks, after: Ticks, lane: int | None = None
) -> None:
    """Make `after` the times at which the stages are prepared for `unit`, in one lane or in all."""
    changeovers = grid.changeovers[grid.kinds[previous], grid.kinds[unit]]
    for stage in range(grid.stage_count):
        prepared = plus(load(before, (stage,)), fetch(changeovers, stage, 0))
        store(after, (stage,), prepared if lane is None else in_lane(lane, prepared, load(after, (stage,))))


@inline
def _start(blur: Blur | None, ready: Lanes, free: Lanes) -> Lanes:
    start = maximum(ready, free)
    if blur is None:
        return start
    return maximum(start, midway(start, midway(ready, plus(free, filled(free, blur.reach)))))


@inline
def append(grid: Grid, durations: Ticks, units: Any, before: Ticks, after: Ticks) -> Lanes:
    """Schedule `units` once the stages are free at `before`; write `after` and return the finishes."""
    ready = finish = fetch(grid.release, units, 0)
    if grid.timing == PLAIN:
        for stage in range(grid.stage_count):
            finish = plus(_start(grid.blur, finish, load(before, (stage,))), fetch(durations, units, stage))
            store(after, (stage,), finish)
        return finish

    if grid.timing == NO_WAIT:
        offset = filled(ready, 0)
        for stage in range(grid.stage_count):
            duration = fetch(durations, units, stage)
            ready = where_positive(duration, maximum(ready, excess(load(before, (stage,)), offset)), ready)
            offset = where_positive(duration, plus(offset, plus(duration, fetch(grid.lag, stage, 0))), offset)

    for stage in range(grid.stage_count):
        duration, free = fetch(durations, units, stage), load(before, (stage,))
        end = plus(_start(grid.blur, ready, free), duration)
        store(after, (stage,), where_positive(duration, end, free))
        finish = where_positive(duration, end, finish)
        ready = where_positive(duration, plus(end, fetch(grid.lag, stage, 0)), ready)
    return finish


@inline
def append_four(
    grid: Grid, durations: Ticks, units: Order, before: Ticks, after: Ticks
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The penalties of the first four `units` under plain timing, at a quarter of the loads and stores."""
    a, b, c, d = units[0], units[1], units[2], units[3]
    end_a, end_b = fetch(grid.release, a, 0), fetch(grid.release, b, 0)
    end_c, end_d = fetch(grid.release, c, 0), fetch(grid.release, d, 0)
    for stage in range(grid.stage_count):
        end_a = plus(_start(grid.blur, end_a, load(before, (stage,))), fetch(durations, a, stage))
        end_b = plus(_start(grid.blur, end_b, end_a), fetch(durations, b, stage))
        end_c = plus(_start(grid.blur, end_c, end_b), fetch(durations, c, stage))
        end_d = plus(_start(grid.blur, end_d, end_c), fetch(durations, d, stage))
        store(after, (stage,), end_d)
    return (
        penalties(grid, a, end_a),
        penalties(grid, b, end_b),
        penalties(grid, c, end_c),
        penalties(grid, d, end_d),
    )


@inline
def _charged(blur: Blur | None, units: Any, weight: Lanes, late: Lanes) -> Lanes:
    if blur is None:
        return times(weight, late)
    bent = minimum(late, fetch(blur.bend, units, 0))
    return plus(
        times(weight, excess(late, bent)), times(times(fetch(blur.bent_weight, units, 0), bent), bent)
    )


@inline
def penalties(grid: Grid, units: Any, finish: Lanes) -> Lanes:
    return _charged(grid.blur, units, fetch(grid.weight, units, 0), excess(finish, fetch(grid.due, units, 0)))
