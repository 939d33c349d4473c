"""The nominal plan of an order, and its operations in one table with those that were reported."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowshop.arrays import Flags, Order, Records, Times
from flowshop.model.replanning import Fact
from flowshop.solver.kernels.exact.critical_path import mark_critical
from flowshop.solver.kernels.exact.schedule import NOTED, fuzzy_cost, nominal_cost, plan
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.shop import Shop, clock_in

STATUSES = np.array(["planned", "under_way", "done"], object)


@dataclass(frozen=True)
class Plan:
    """Times count from the shop's origin; units are in listed order."""

    order: Order
    operations: Records  # [unit, stage]: the notes of exact timing; zeros where there is no work.
    finish: Times  # [unit]
    critical: Flags  # [unit, stage]
    penalty: float
    fuzzy_penalty: float | None
    fuzzy_finish: Times | None  # [corner, unit]


def make_plan(shop: Shop, order: Order, fuzzy: tuple[Times, Times] | None) -> Plan:
    """`fuzzy` has the shortest and the longest durations, for that model."""
    table, marks = new_timetable(shop), np.zeros(shop.durations.shape)
    fuzzy_penalty = fuzzy_finish = None
    if fuzzy:
        fuzzy_penalty = fuzzy_cost(shop, *fuzzy, order, table)
        fuzzy_finish = table.corners
    penalty = nominal_cost(shop, order, table)
    table.notes.fill(0)
    plan(shop, order, table, NOTED)
    mark_critical(shop, order, table, True, marks)
    return Plan(order, table.notes.T, table.ready, marks > 0, penalty, fuzzy_penalty, fuzzy_finish)


class Operations(NamedTuple):
    """[unit, stage], in the request's own times."""

    present: Flags
    start: Times
    finish: Times
    crew: NDArray[np.int64]  # From 1.
    changeover: Times
    status: NDArray[np.int64]  # In STATUSES.


def all_operations(shop: Shop, plan: Plan, facts: tuple[Fact, ...]) -> Operations:
    notes = plan.operations
    found = Operations(
        present=shop.durations > 0,
        start=notes["start"] + shop.origin,
        finish=notes["finish"] + shop.origin,
        crew=notes["crew"].astype(np.int64) + 1,
        changeover=notes["changeover"],
        status=np.zeros(notes.shape, np.int64),
    )
    for fact in facts:
        at = fact.unit, fact.stage
        found.present[at], found.start[at], found.crew[at] = True, fact.start, fact.crew + 1
        found.status[at] = 1 if fact.finish is None else 2
        if fact.finish is not None:
            found.finish[at] = fact.finish
    return found


def idle_time(shop: Shop, plan: Plan, operations: Operations, units: NDArray[np.int64], stage: int) -> float:
    """The waits of the stage's crews between those units, in the time that it works."""
    start, finish, crew, changeover = (column[units, stage] for column in operations[1:5])
    # Planned times come from the notes, which count from the origin: adding a large one would round them.
    planned, notes = operations.status[units, stage] == 0, plan.operations[units, stage]
    start = np.where(planned, notes["start"], start - shop.origin)
    finish = np.where(planned, notes["finish"], finish - shop.origin)
    if clock := clock_in(shop, stage):
        start, finish = clock.reading(start), clock.reading(finish)
    turns = np.lexsort((start, crew))
    before, after = turns[:-1], turns[1:]
    waits = (start[after] - changeover[after] - finish[before])[crew[after] == crew[before]]
    return float(np.maximum(waits, 0.0).sum())
