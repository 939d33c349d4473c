"""Which unit goes next at a stage, and which crew takes it. No choice looks beyond its own moment."""

from typing import Any

import numpy as np

from flowshop.arrays import Order, Records
from flowshop.kernels.exact.timetable import Timetable
from flowshop.kernels.jit import inline
from flowshop.shop import NOBODY, Shop

EPSILON = np.finfo(float).eps


@inline
def later(a: float, b: float) -> float:
    """One instruction, which `max` is not."""
    return a if a > b else b


@inline
def _slack(shop: Shop, moment: float) -> float:
    """Times this close are the same moment, or 0.1 + 0.2 against 0.3 would decide who goes first."""
    return shop.rounding * abs(moment) + EPSILON * abs(shop.origin)


@inline
def line_up(shop: Shop, stage: int, order: Order, table: Timetable) -> int:
    """Queue the units that have work here, as listed; return how many."""
    queue, count, soonest = table.queue, 0, np.inf
    for unit in order:
        queue[count].unit, queue[count].ready = unit, table.ready[unit]
        count += shop.durations[unit, stage] > 0
    for place in range(count - 1, -1, -1):
        queue[place].others_ready = soonest
        soonest = queue[place].ready if queue[place].ready < soonest else soonest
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
    unit, ready = queue[chosen].unit, queue[chosen].ready
    for place in range(chosen, turn, -1):
        queue[place] = queue[place - 1]
    queue[turn].unit, queue[turn].ready = unit, ready


@inline
def open_stage(shop: Shop, stage: int, table: Timetable) -> None:
    for number in range(shop.rules[stage].crews):
        crew = table.crews[stage, number]
        crew.free, crew.unit, crew.family = table.arrival[stage], NOBODY, NOBODY


@inline
def first_free(shop: Shop, stage: int, table: Timetable) -> float:
    free = table.crews[stage, 0].free
    for number in range(1, shop.rules[stage].crews):
        other = table.crews[stage, number].free
        free = other if other < free else free
    return free


@inline
def changeover_cell(rule: Any, before: int, after: int) -> int:
    """Where `Shop.changeovers` has the time between two families. The unnamed have none within one."""
    row = 0 if before == after >= rule.named else 1 + min(before, rule.named)
    return rule.table + row * (rule.named + 1) + min(after, rule.named)


@inline
def choose_crew(shop: Shop, stage: int, table: Timetable, unit: int, moment: float) -> tuple[int, float]:
    """Of the crews free at `moment`: the shortest changeover, then free longest, then the lowest number."""
    rule, slack = shop.rules[stage], _slack(shop, moment)
    chosen, shortest, since = 0, np.inf, np.inf
    for number in range(rule.crews):
        crew, changeover = table.crews[stage, number], 0.0
        if rule.named >= 0:
            changeover = shop.changeovers[changeover_cell(rule, crew.family, shop.families[stage, unit])]
        better = (changeover < shortest) | ((changeover == shortest) & (crew.free < since - slack))
        if better & (crew.free <= moment + slack):
            chosen, shortest, since = number, changeover, crew.free
    return chosen, shortest


@inline
def occupy(shop: Shop, stage: int, table: Timetable, number: int, unit: int, until: float) -> None:
    crew = table.crews[stage, number]
    crew.free, crew.unit, crew.family = until, unit, shop.families[stage, unit]
