"""When an operation starts. This is the one rule for time; everything reported rests on `time_stage`.

    start = max(the unit is ready, the crew has taken it and changed over)

A stage needs only the times at which its units are ready, so stages are timed one after another. Within
a stage all times are on its own clock, which stands still while it is closed.
"""

from typing import Any

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.kernels.exact import clocks
from flowshop.kernels.exact.dispatch import (
    bring_forward,
    choose_crew,
    earlier,
    first_free,
    later,
    line_up,
    occupy,
)
from flowshop.kernels.exact.timetable import Timetable
from flowshop.kernels.jit import inline, subroutine
from flowshop.shop import NOBODY, Shop


@inline
def _finish(shop: Shop, stage: int, table: Timetable, unit: int, until: float, earliest: float) -> None:
    """Note the finish of work that lasts `until` then on the stage's clock, and send the unit on."""
    finish = ready = later(clocks.finish_at(shop, clocks.stage_clock(shop, stage), until), earliest)
    # No lag after the last work, nor where the next has already begun.
    if shop.terms[unit].reported <= stage < shop.last_stage[unit]:
        ready = finish + shop.lag[stage]
        if shop.rules[stage].lag_elapses:
            project = clocks.project_clock(shop)
            ready = clocks.reading(shop, project, clocks.finish_at(shop, project, finish) + shop.lag[stage])
    table.notes[stage, unit].finish, table.ready[unit] = finish, later(ready, table.ready[unit])


@subroutine
def open_stage(shop: Shop, stage: int, durations: Times, order: Order, table: Timetable) -> None:
    """Set the crews to where they are, and let them end the work that is under way."""
    rule = shop.rules[stage]
    for number in range(rule.crews):
        table.crews[stage, number] = shop.last_work[stage, number]
    for unit in order[: len(order) * rule.under_way]:
        if shop.under_way[unit, stage]:
            note, until = table.notes[stage, unit], rule.now + durations[unit, stage]
            note.crew, note.previous, note.changeover = shop.under_way[unit, stage] - 1, NOBODY, 0.0
            note.unit_ready, note.crew_ready = -np.inf, rule.now
            _finish(shop, stage, table, unit, until, shop.now)
            if until >= table.crews[stage, note.crew].free:
                occupy(shop, stage, table, note.crew, unit, until)


@subroutine
def _time_crews(
    shop: Shop, stage: int, durations: Times, order: Order, table: Timetable, noted: bool | np.bool_
) -> None:
    passing, arrival = shop.rules[stage].passing, table.arrival[stage]
    open_stage(shop, stage, durations, order, table)
    for turn in range(line_up(shop, stage, order, table)):
        moment = later(first_free(shop, stage, table), arrival)
        if passing:
            bring_forward(shop, table.queue, turn, moment)
            moment = later(moment, table.queue[turn].ready)
        unit, ready = table.queue[turn].unit, table.queue[turn].ready
        number, changeover = choose_crew(shop, stage, table, unit, moment)
        note, crew = table.notes[stage, unit], table.crews[stage, number]
        # With passing a crew does not know its next unit until that is ready, and cannot change over for it.
        note.unit_ready = ready + changeover * passing
        note.crew_ready = later(crew.free, arrival) + changeover
        start = later(note.unit_ready, note.crew_ready)
        until = start + durations[unit, stage]  # Work drawn as 0 is still work.
        _finish(shop, stage, table, unit, until, table.ready[unit])
        if noted:
            note.start = earlier(clocks.start_at(shop, clocks.stage_clock(shop, stage), start), note.finish)
            note.crew, note.changeover = number, changeover
            note.previous = crew.unit if crew.free >= arrival else NOBODY
        occupy(shop, stage, table, number, unit, until)


@inline
def _time_one_crew(
    shop: Shop, stage: int, durations: Times, order: Order, table: Timetable, noted: bool
) -> None:
    """A plain stage has nothing to choose and no clock, and goes many times as fast without asking."""
    free, previous, lag = table.arrival[stage], NOBODY, shop.lag[stage]
    nominal, drawn, notes = shop.durations[:, stage], durations[:, stage], table.notes[stage]
    for listed in order:
        unit: Any = np.uint64(listed)  # Spares every look-up the test for a negative index.
        if nominal[unit] > 0:
            ready = table.ready[unit]
            start = later(ready, free)
            finish = start + drawn[unit]
            table.ready[unit] = finish + lag if lag and stage < shop.last_stage[unit] else finish
            if noted:
                note = notes[unit]
                note.unit_ready, note.crew_ready, note.start, note.finish = ready, free, start, finish
                note.changeover, note.previous, note.crew = 0.0, previous, 0
            free, previous = finish, listed


@inline
def time_stage(
    shop: Shop, stage: int, durations: Times, order: Order, table: Timetable, noted: bool | np.bool_
) -> None:
    """Move `table.ready` past the stage. Unless `noted`, the notes may be left out."""
    if not shop.rules[stage].plain:
        _time_crews(shop, stage, durations, order, table, noted)
    elif noted:
        _time_one_crew(shop, stage, durations, order, table, True)
    else:
        _time_one_crew(shop, stage, durations, order, table, False)
