"""The recurrence on vectors: schedule one more unit in each of 32 lanes."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from flowshop.kernels.jit import inline
from flowshop.kernels.lanes import (
    Lanes,
    excess,
    fetch,
    filled,
    load,
    maximum,
    plus,
    store,
    times,
    where_positive,
)

Ticks = NDArray[Any]  # Times on a grid: uint16, or float64 where that is too coarse.
Costs = NDArray[Any]  # float32 beside uint16, else float64.

PLAIN, GAPS, NO_WAIT = range(3)  # GAPS: lags or skipped work.


class Grid(NamedTuple):
    """A shop in the lanes' number type, for ranking moves."""

    durations: Ticks  # [unit, stage], or [unit, stage, lane] for a block of scenarios.
    release: Ticks
    due: Ticks
    weight: Costs  # Per tick.
    lag: Ticks
    timing: int


@inline
def append(grid: Grid, durations: Ticks, units: Any, before: Ticks, after: Ticks) -> Lanes:
    """Schedule `units` once the stages are free at `before`; write `after` and return the finishes."""
    ready = finish = fetch(grid.release, units, 0)
    if grid.timing == PLAIN:
        for stage in range(len(grid.lag)):
            finish = plus(maximum(finish, load(before, (stage,))), fetch(durations, units, stage))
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
        end = plus(maximum(ready, free), duration)
        store(after, (stage,), where_positive(duration, end, free))
        finish = where_positive(duration, end, finish)
        ready = where_positive(duration, plus(end, fetch(grid.lag, stage, 0)), ready)
    return finish


@inline
def penalties(grid: Grid, units: Any, finish: Lanes) -> Lanes:
    return times(fetch(grid.weight, units, 0), excess(finish, fetch(grid.due, units, 0)))
