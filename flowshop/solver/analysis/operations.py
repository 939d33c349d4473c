"""All operations of a result in one table: those of the plan, and those that were reported."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowshop.arrays import Flags, Times
from flowshop.model.replanning import Fact
from flowshop.solver.analysis.plan import Plan
from flowshop.solver.shop import Shop, clock_in

STATUSES = np.array(["planned", "under_way", "done"], object)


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
