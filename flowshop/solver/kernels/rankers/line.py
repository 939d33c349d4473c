"""The recurrence on vectors: schedule one more unit in each of 32 lanes."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from flowshop.arrays import Order
from flowshop.solver.kernels.jit import inline
from flowshop.solver.kernels.lanes import (
    Lanes,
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
    where_positive,
)

Ticks = NDArray[Any]  # Times on a grid: uint16, or float64 where that is too coarse.
Costs = NDArray[Any]  # float32 beside uint16, else float64.

PLAIN, GAPS, NO_WAIT = range(3)  # GAPS: lags or skipped work.


class Blur(NamedTuple):
    """The rounded corners that stand in for uncertainty."""

    reach: int  # Where unit and stage are ready less far apart, a quarter of the rest is added to the start.
    bend: Ticks  # [unit]: for so long from its due time on, the penalty gathers pace.
    bent_weight: Costs  # [unit]: the weight over twice that.


class Grid(NamedTuple):
    """A shop in the lanes' number type, for ranking moves."""

    durations: Ticks  # [unit, stage], or [unit, stage, lane] for a block of scenarios.
    release: Ticks
    due: Ticks
    weight: Costs  # Per tick.
    lag: Ticks
    timing: int
    blur: Blur | None  # Known while compiling, so that sharp corners cost nothing.
    kinds: Order  # [unit], and last NOBODY. Units of one kind have the same changeovers.
    changeovers: Ticks  # [kind before, kind after, stage]; empty if there are none.


@inline
def change_over(grid: Grid, previous: int, unit: int, before: Ticks, after: Ticks) -> None:
    """Make `after` the times at which the stages are prepared for `unit`."""
    changeovers = grid.changeovers[grid.kinds[previous], grid.kinds[unit]]
    for stage in range(len(grid.lag)):
        store(after, (stage,), plus(load(before, (stage,)), fetch(changeovers, stage, 0)))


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
        for stage in range(len(grid.lag)):
            finish = plus(_start(grid.blur, finish, load(before, (stage,))), fetch(durations, units, stage))
            store(after, (stage,), finish)
        return finish

    if grid.timing == NO_WAIT:
        offset = filled(ready, 0)
        for stage in range(len(grid.lag)):
            duration = fetch(durations, units, stage)
            ready = where_positive(duration, maximum(ready, excess(load(before, (stage,)), offset)), ready)
            offset = where_positive(duration, plus(offset, plus(duration, fetch(grid.lag, stage, 0))), offset)

    for stage in range(len(grid.lag)):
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
    for stage in range(len(grid.lag)):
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
