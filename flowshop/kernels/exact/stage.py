"""When an operation starts. This is the one rule for time; everything reported rests on `time_stage`.

    start = max(the unit is ready, the crew has taken it and changed over)

A stage needs only the times at which its units are ready, so stages are timed one after another.
"""

from typing import Any

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.kernels.exact.dispatch import (
    bring_forward,
    choose_crew,
    first_free,
    later,
    line_up,
    occupy,
    open_stage,
)
from flowshop.kernels.exact.timetable import Timetable
from flowshop.kernels.jit import inline, subroutine
from flowshop.shop import NOBODY, Shop


@inline
def _operate(shop: Shop, stage: int, table: Timetable, unit: int, start: float, duration: float) -> float:
    """Return the finish. Work drawn as 0 is still work."""
    finish = start + duration
    table.ready[unit] = finish + shop.lag[stage] if stage < shop.last_stage[unit] else finish
    return finish


@subroutine
def _time_crews(shop: Shop, stage: int, durations: Times, order: Order, table: Timetable) -> None:
    passing = shop.rules[stage].passing
    open_stage(shop, stage, table)
    for turn in range(line_up(shop, stage, order, table)):
        moment = first_free(shop, stage, table)
        if passing:
            bring_forward(shop, table.queue, turn, moment)
            moment = later(moment, table.queue[turn].ready)
        unit, ready = table.queue[turn].unit, table.queue[turn].ready
        note = table.notes[stage, unit]
        note.crew, changeover = choose_crew(shop, stage, table, unit, moment)
        crew = table.crews[stage, note.crew]
        # With passing a crew does not know its next unit until that is ready, and cannot change over for it.
        note.unit_ready, note.crew_ready = ready + changeover * passing, crew.free + changeover
        note.start, note.changeover, note.previous = (
            later(note.unit_ready, note.crew_ready),
            changeover,
            crew.unit,
        )
        note.finish = _operate(shop, stage, table, unit, note.start, durations[unit, stage])
        occupy(shop, stage, table, note.crew, unit, note.finish)


@inline
def _time_one_crew(
    shop: Shop, stage: int, durations: Times, order: Order, table: Timetable, noted: bool
) -> None:
    """With nothing to choose, the same goes several times as fast."""
    free, previous = table.arrival[stage], NOBODY
    for listed in order:
        unit: Any = np.uint64(listed)  # Spares every look-up the test for a negative index.
        if shop.durations[unit, stage] > 0:
            ready = table.ready[unit]
            start = later(ready, free)
            finish = _operate(shop, stage, table, unit, start, durations[unit, stage])
            if noted:
                note = table.notes[stage, unit]
                note.unit_ready, note.crew_ready, note.start, note.finish = ready, free, start, finish
                note.changeover, note.previous, note.crew = 0.0, previous, 0
            free, previous = finish, listed


@inline
def time_stage(
    shop: Shop, stage: int, durations: Times, order: Order, table: Timetable, noted: bool | np.bool_
) -> None:
    """Move `table.ready` past the stage. Unless `noted`, the notes may be left out."""
    if not shop.rules[stage].plain:
        _time_crews(shop, stage, durations, order, table)
    elif noted:
        _time_one_crew(shop, stage, durations, order, table, True)
    else:
        _time_one_crew(shop, stage, durations, order, table, False)
