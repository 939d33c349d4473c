"""Crews, passing, changeovers and clocks on vectors: 32 lists or 32 scenarios, stage by stage.

Each lane may give a crew another unit at the same turn. So a turn scans the list for all lanes at once,
from the first unit that some lane has not done, until no later unit can be ready sooner in any lane.
"""

from typing import Any, NamedTuple

import numpy as np

from flowshop.arrays import LANES, Lanes, Order, Records, Ticks
from flowshop.solver.kernels.exact.dispatch import changeover_cell
from flowshop.solver.kernels.jit import inline, subroutine
from flowshop.solver.kernels.lanes import (
    any_less,
    fetch,
    filled,
    load,
    maximum,
    minimum,
    never,
    plus,
    store,
    where_equal,
    where_less,
    where_positive,
)
from flowshop.solver.kernels.vector.dry_time import INTO, OUT_OF, look_up

# In the queue: when a unit is ready (never, once done), when the first behind it is, and its duration.
WAITING, OTHERS, DURATION = range(3)
FREE, FAMILY = range(2)
NEXT_FAMILY, CHANGEOVER = range(2)
AFTER_LAG, WEATHER = 2, 3  # Further columns of `stage_maps`, after INTO and OUT_OF.


class Crews(NamedTuple):
    """The stages, and the working space to time them. Family numbers are one higher, so that 0 is none."""

    rules: Records  # As in the shop, like the layout of `changeovers`.
    changeovers: Ticks
    lag: Ticks  # [stage]; 0 for an elapsed lag, which is one of the maps.
    arrival: Ticks
    operations: Order  # [stage]: how many units have work there.
    families: Ticks  # [unit, stage, lane]; empty without changeovers.
    last_work: Ticks  # [stage, crew, FREE or FAMILY], by rising FREE; work under way is in it.
    maps: Ticks  # [map, tick]: clocks as tables.
    dry_maps: Ticks  # [block, map, INTO or OUT_OF, cell, lane]: each scenario's weather.
    stage_maps: Order  # [stage, INTO, OUT_OF, AFTER_LAG or WEATHER]: which map; −1 for none.
    ready: Ticks  # [position, lane]
    finish: Ticks  # Likewise.
    times: Ticks  # Likewise, on the clock of the stage at hand: when ready, and then when finished.
    queue: Ticks  # [position, WAITING, OTHERS or DURATION, lane]
    state: Ticks  # [crew, FREE or FAMILY, lane]; sorted by FREE in each lane, unless there are changeovers.
    scratch: Ticks  # [NEXT_FAMILY or CHANGEOVER, lane]


@inline
def _first_free(crews: Crews, rule: Any) -> Lanes:
    free = load(crews.state, (0, FREE))
    for crew in range(1, rule.crews):
        free = minimum(free, load(crews.state, (crew, FREE)))
    return free


@inline
def _free_again(crews: Crews, count: int, finish: Lanes) -> Lanes:
    """Replace the earliest free time and keep them sorted; return the new earliest."""
    for crew in range(count - 1, 0, -1):
        other = load(crews.state, (crew, FREE))
        store(crews.state, (crew, FREE), maximum(other, finish))
        finish = minimum(other, finish)
    return finish


@inline
def _serve(crews: Crews, rule: Any, moment: Lanes, ready: Lanes, duration: Lanes, family: Lanes) -> Lanes:
    """Give the unit to the crew with the shortest changeover, then free longest; return the finish."""
    state, scratch = crews.state, crews.scratch
    store(scratch, (NEXT_FAMILY,), family)
    shortest = since = chosen = never(moment)
    for crew in range(rule.crews):
        free, before = load(state, (crew, FREE)), load(state, (crew, FAMILY))
        if _alike(before, state[crew, FAMILY, 0]) and _alike(family, scratch[NEXT_FAMILY, 0]):
            changeover = filled(moment, _changeover(crews, rule, crew, 0))
        else:
            for lane in range(LANES):
                scratch[CHANGEOVER, lane] = _changeover(crews, rule, crew, lane)
            changeover = load(scratch, (CHANGEOVER,))
        changeover = where_less(moment, free, never(moment), changeover)
        number = filled(moment, crew)
        chosen = where_equal(changeover, shortest, where_less(free, since, number, chosen), chosen)
        chosen = where_less(changeover, shortest, number, chosen)
        shortest, since = minimum(changeover, shortest), where_equal(chosen, number, free, since)
    finish = plus(maximum(plus(moment, shortest), ready), duration)
    chosen = where_positive(duration, chosen, never(moment))
    for crew in range(rule.crews):
        number = filled(moment, crew)
        store(state, (crew, FREE), where_equal(chosen, number, finish, load(state, (crew, FREE))))
        store(state, (crew, FAMILY), where_equal(chosen, number, family, load(state, (crew, FAMILY))))
    return finish


@inline
def _alike(vector: Lanes, value: Any) -> bool:
    same = filled(vector, value)
    return not any_less(minimum(vector, same), maximum(vector, same))


@inline
def _changeover(crews: Crews, rule: Any, crew: int, lane: int) -> Any:
    before, after = int(crews.state[crew, FAMILY, lane]) - 1, int(crews.scratch[NEXT_FAMILY, lane]) - 1
    return crews.changeovers[np.uint64(changeover_cell(rule, before, after))]


@inline
def _in_turn(crews: Crews, stage: int, durations: Ticks, order: Order) -> None:
    rule, free = crews.rules[stage], load(crews.state, (0, FREE))
    for position, unit in enumerate(order):
        ready, duration = load(crews.times, (position,)), fetch(durations, unit, stage)
        if rule.named < 0:
            finish = plus(maximum(ready, free), duration)
            free = _free_again(crews, rule.crews, where_positive(duration, finish, free))
        else:
            finish = _serve(crews, rule, free, ready, duration, fetch(crews.families, unit, stage))
            free = _first_free(crews, rule)
        store(crews.times, (position,), finish)


@inline
def _passing(crews: Crews, stage: int, durations: Ticks, order: Order) -> None:
    rule, free = crews.rules[stage], load(crews.state, (0, FREE))
    queue, count, changing = crews.queue, rule.crews, rule.named >= 0
    done = soonest = never(free)
    zero, one = filled(free, 0), filled(free, 1)
    for position in range(len(order) - 1, -1, -1):
        duration = fetch(durations, order[position], stage)
        waiting = where_positive(duration, load(crews.times, (position,)), done)
        store(queue, (position, WAITING), waiting)
        store(queue, (position, OTHERS), soonest)
        store(queue, (position, DURATION), duration)
        soonest = minimum(soonest, waiting)

    first = 0
    for _ in range(crews.operations[stage]):
        start = filled(free, first)
        moment, place, duration, here, last = done, done, zero, start, first
        while True:
            possible = maximum(load(queue, (last, WAITING)), free)
            place = where_less(possible, moment, here, place)
            duration = where_less(possible, moment, load(queue, (last, DURATION)), duration)
            moment = minimum(possible, moment)
            if not any_less(maximum(load(queue, (last, OTHERS)), free), moment):
                break
            last, here = last + 1, plus(here, one)

        if changing:
            family, here = one, start
            for position in range(first, last + 1):
                family = where_equal(place, here, fetch(crews.families, order[position], stage), family)
                here = plus(here, one)
            finish = _serve(crews, rule, moment, moment, duration, family)
            free = _first_free(crews, rule)
        else:
            finish = plus(moment, duration)
            free = _free_again(crews, count, finish)

        here, open_found = start, False
        for position in range(first, last + 1):
            waiting = where_equal(place, here, done, load(queue, (position, WAITING)))
            store(queue, (position, WAITING), waiting)
            store(crews.times, (position,), where_equal(place, here, finish, load(crews.times, (position,))))
            open_found |= any_less(waiting, done)
            first, here = first + (not open_found), plus(here, one)
        first = min(first, len(order) - 1)


@inline
def _look_up(crews: Crews, stage: int, step: int) -> None:
    if crews.stage_maps[stage, step] >= 0:
        table, times = crews.maps[crews.stage_maps[stage, step]], crews.times
        for position in range(len(times)):
            for lane in range(LANES):
                times[position, lane] = table[np.uint64(times[position, lane])]


@inline
def _look_up_weather(crews: Crews, block: int, stage: int, step: int) -> None:
    if crews.stage_maps[stage, WEATHER] >= 0:
        table = crews.dry_maps[block, crews.stage_maps[stage, WEATHER], step]
        for position in range(len(crews.times)):
            look_up(table, crews.times[position])
        for crew in range(crews.rules[stage].crews * (step == INTO)):
            look_up(table, crews.state[crew, FREE])


@inline
def _keep(crews: Crews, stage: int, durations: Ticks, order: Order, lag: Lanes, kept: Ticks) -> None:
    """Copy the times, in the lanes that have work at this stage."""
    for position, unit in enumerate(order):
        time = plus(load(crews.times, (position,)), lag)
        store(kept, (position,), where_positive(fetch(durations, unit, stage), time, load(kept, (position,))))


@subroutine
def time_stages(crews: Crews, durations: Ticks, order: Order, block: Any) -> None:
    """Fill `crews.finish`, from the releases in `crews.ready`."""
    for position in range(len(order)):
        store(crews.finish, (position,), load(crews.ready, (position,)))
    for stage in range(len(crews.lag)):
        arrival, last_work = fetch(crews.arrival, stage, 0), crews.last_work[stage]
        for crew in range(crews.rules[stage].crews):
            store(crews.state, (crew, FREE), maximum(arrival, fetch(last_work, crew, FREE)))
            store(crews.state, (crew, FAMILY), fetch(last_work, crew, FAMILY))
        for position in range(len(order)):
            store(crews.times, (position,), load(crews.ready, (position,)))
        _look_up(crews, stage, INTO)
        _look_up_weather(crews, block, stage, INTO)
        if crews.rules[stage].passing:
            _passing(crews, stage, durations, order)
        else:
            _in_turn(crews, stage, durations, order)
        _look_up_weather(crews, block, stage, OUT_OF)
        _look_up(crews, stage, OUT_OF)
        _keep(crews, stage, durations, order, filled(arrival, 0), crews.finish)
        _look_up(crews, stage, AFTER_LAG)
        _keep(crews, stage, durations, order, fetch(crews.lag, stage, 0), crews.ready)
