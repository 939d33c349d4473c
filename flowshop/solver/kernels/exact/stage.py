"""When an operation starts. This is the one rule for time, on which every reported plan and run rests.

    start = max(the unit is ready, the crew has taken it and changed over)

A stage needs only the times at which its units are ready, so stages are timed one after another. Within
a stage all times are on its own clock, which stands still while it is closed or the weather stops it.
"""

from typing import Any

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver.kernels.exact import clocks, dispatch
from flowshop.solver.kernels.exact.dispatch import earlier, later
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.exact.weather import draw_dry_days, stopped_by
from flowshop.solver.kernels.jit import inline, subroutine
from flowshop.solver.shop import NOBODY, Shop

FAIR: Any = np.int64(0)  # No periods of dry days: no weather. With a plain 0, numba would compile twice.


@inline
def _finish(
    shop: Shop, stage: int, table: Timetable, days: int, unit: int, until: float, earliest: float
) -> None:
    """Note the finish of work that ends when the stage's clock shows `until`, and when the unit can go on."""
    finish = ready = later(clocks.finishes(shop, stage, table.dry, days, until), earliest)
    # No lag after the last work, nor where the next has already begun.
    if shop.terms[unit].reported <= stage < shop.last_stage[unit]:
        ready = finish + shop.lag[stage]
        if shop.rules[stage].lag_elapses:
            periods, project = shop.periods, clocks.project_clock(shop)
            ready = clocks.reading(
                periods, project, clocks.finish_at(periods, project, finish) + shop.lag[stage]
            )
    table.notes[stage, unit].finish, table.ready[unit] = finish, later(ready, table.ready[unit])


@subroutine
def open_stage(shop: Shop, stage: int, durations: Times, order: Order, table: Timetable, days: int) -> None:
    """Set the crews to where they are, and let them end the work that is under way."""
    rule, dry = shop.rules[stage], (0, days)
    now = clocks.reading(table.dry, dry, rule.now)
    for number in range(rule.crews):
        table.crews[stage, number] = shop.last_work[stage, number]
        table.crews[stage, number].free = clocks.reading(table.dry, dry, shop.last_work[stage, number].free)
    if not rule.under_way:
        return
    for unit in order:
        if shop.under_way[unit, stage]:
            note, until = table.notes[stage, unit], now + durations[unit, stage]
            note.crew, note.previous, note.changeover = shop.under_way[unit, stage] - 1, NOBODY, 0.0
            note.unit_ready, note.crew_ready = -np.inf, now
            _finish(shop, stage, table, days, unit, until, shop.now)
            if until >= table.crews[stage, note.crew].free:
                dispatch.occupy(shop, stage, table, note.crew, unit, until)


@inline
def _draw_weather(shop: Shop, stage: int, durations: Times, order: Order, table: Timetable) -> int:
    """Draw the dry days for as long as the stage's work can last; return the number of their periods."""
    rule, ready, total, longest = shop.rules[stage], shop.now, 0.0, 0.0
    if not rule.weather or not stopped_by(shop, stage, table.sky):
        return FAIR
    for unit in order:
        work = durations[unit, stage] + rule.longest_changeover
        ready, total, longest = later(table.ready[unit], ready), total + work, later(work, longest)
    # Once all units are ready, no crew waits until the last one has begun.
    since = later(clocks.worked_by(shop, stage, table.dry, FAIR, ready), table.arrival[stage])
    return draw_dry_days(shop, stage, table.sky, since, total / rule.crews + longest, table.dry)


@subroutine
def _time_crews(
    shop: Shop, stage: int, durations: Times, order: Order, table: Timetable, noted: bool | np.bool_
) -> None:
    days = _draw_weather(shop, stage, durations, order, table)
    passing, arrival = shop.rules[stage].passing, clocks.reading(table.dry, (0, days), table.arrival[stage])
    open_stage(shop, stage, durations, order, table, days)
    for turn in range(dispatch.queue_units(shop, stage, order, table, days)):
        moment = later(dispatch.first_free(shop, stage, table), arrival)
        if passing:
            dispatch.bring_forward(shop, table.queue, turn, moment)
            moment = later(moment, table.queue[turn].ready)
        unit, ready = table.queue[turn].unit, table.queue[turn].ready
        number, changeover = dispatch.choose_crew(shop, stage, table, unit, moment)
        note, crew = table.notes[stage, unit], table.crews[stage, number]
        # With passing a crew does not know its next unit until that is ready, and cannot change over for it.
        note.unit_ready = ready + changeover * passing
        note.crew_ready = later(crew.free, arrival) + changeover
        start = later(note.unit_ready, note.crew_ready)
        until = start + durations[unit, stage]  # Work drawn as 0 is still work.
        _finish(shop, stage, table, days, unit, until, table.ready[unit])
        if noted:
            note.start = earlier(clocks.starts(shop, stage, table.dry, days, start), note.finish)
            note.crew, note.changeover = number, changeover
            note.previous = crew.unit if crew.free >= arrival else NOBODY
        dispatch.occupy(shop, stage, table, number, unit, until)


@inline
def _time_one_crew(
    shop: Shop, stage: int, durations: Times, order: Order, table: Timetable, noted: bool
) -> None:
    """The short cut for a plain stage, which has nothing to choose and no clock. It is many times as fast."""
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
