"""Which unit goes next at a stage, and which crew takes it. No choice looks beyond its own moment."""

from typing import Any

import numpy as np

from flowshop.arrays import Order, Records
from flowshop.solver.kernels.exact import clocks
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline
from flowshop.solver.shop import Shop

EPSILON = np.finfo(float).eps


@inline
def later(a: float, b: float) -> float:
    """As `max`, but it compiles to a single instruction."""
    return a if a > b else b


@inline
def earlier(a: float, b: float) -> float:
    return a if a < b else b


@inline
def _slack(shop: Shop, moment: float) -> float:
    """Times this close are the same moment, or 0.1 + 0.2 against 0.3 would decide who goes first."""
    return shop.rounding * abs(moment) + EPSILON * abs(shop.origin)


@inline
def queue_units(shop: Shop, stage: int, order: Order, table: Timetable, days: int) -> int:
    """Queue the units that have work to start here, as listed; return how many."""
    queue, count, soonest = table.queue, 0, np.inf
    for unit in order:
        queue[count].unit, queue[count].ready = (
            unit,
            clocks.worked_by(shop, stage, table.dry, days, table.ready[unit]),
        )
        count += (shop.durations[unit, stage] > 0) & (shop.under_way[unit, stage] == 0)
    for place in range(count - 1, -1, -1):
        queue[place].others_ready = soonest
        soonest = earlier(queue[place].ready, soonest)
    return count


@inline
def bring_forward(shop: Shop, queue: Records, turn: int, free: float) -> None:
    """Move to `turn` the highest unit that is ready at `free`, or else the first to become ready."""
    chosen = place = turn
    moment = later(queue[turn].ready, free)
    sooner = moment - _slack(shop, moment)
    while later(queue[place].others_ready, free) < sooner:
        place += 1
        if queue[place].ready < sooner:
            chosen, moment = place, later(queue[place].ready, free)
            sooner = moment - _slack(shop, moment)
    unit, ready, soonest = queue[chosen].unit, queue[chosen].ready, queue[chosen].others_ready
    for place in range(chosen, turn, -1):
        moved, passed = queue[place], queue[place - 1]
        moved.unit, moved.ready, moved.others_ready = passed.unit, passed.ready, soonest
        soonest = earlier(passed.ready, soonest)
    queue[turn].unit, queue[turn].ready = unit, ready


@inline
def first_free(shop: Shop, stage: int, table: Timetable) -> float:
    free = table.crews[stage, 0].free
    for number in range(1, shop.rules[stage].crews):
        free = earlier(table.crews[stage, number].free, free)
    return free


@inline
def changeover_cell(rule: Any, before: int, after: int) -> int:
    """Where `Shop.changeovers` has the time between two families. Within one without a row it is 0."""
    cell = (1 + np.minimum(before, rule.named_rows)) * (rule.named + 1) + np.minimum(after, rule.named)
    takes_time = (before != after) | (after < rule.named_rows)
    zero = rule.named  # The first row's last cell: a family that is not named needs no initial changeover.
    return rule.table + zero + (cell - zero) * takes_time


@inline
def choose_crew(shop: Shop, stage: int, table: Timetable, unit: int, moment: float) -> tuple[int, float]:
    """Of the crews free at `moment`: the shortest changeover, then free longest, then the lowest number."""
    rule, slack = shop.rules[stage], _slack(shop, moment)
    crews, chosen, shortest = table.crews[stage], 0, np.inf
    if rule.named < 0:
        # Without a branch, which no processor could predict.
        longest, found = first_free(shop, stage, table) + slack, False
        for number in range(rule.crews - 1):
            found |= crews[number].free <= longest
            chosen += not found
        return chosen, 0.0
    for number in range(rule.crews):
        if crews[number].free <= moment + slack:
            time = shop.changeovers[changeover_cell(rule, crews[number].family, shop.families[stage, unit])]
            if time < shortest or (time == shortest and crews[number].free < crews[chosen].free - slack):
                chosen, shortest = number, time
    return chosen, shortest


@inline
def occupy(shop: Shop, stage: int, table: Timetable, number: int, unit: int, until: float) -> None:
    crew = table.crews[stage, number]
    crew.free, crew.unit, crew.family = until, unit, shop.families[stage, unit]
