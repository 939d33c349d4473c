"""The critical path: a walk back from the last finish, along the notes of what held each operation up."""

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.shop import NOBODY, Shop


@inline
def _stage_before(shop: Shop, unit: int, stage: int) -> int:
    """The unit's previous stage with work; −1 if there is none."""
    stage -= 1
    while stage >= 0 and not shop.durations[unit, stage] > 0:
        stage -= 1
    return stage


@inline
def _cross_unit(shop: Shop, table: Timetable, unit: int, stage: int, counts: Times) -> tuple[int, int]:
    """Mark a no-wait unit as far as the stage whose crew decides its beginning; return what held that up."""
    least, cause = table.begin[unit] - shop.release[unit], -1
    for other in range(shop.stage_count):
        note = table.notes[other, unit]
        if shop.durations[unit, other] > 0 and note.start - note.crew_ready < least:
            least, cause = note.start - note.crew_ready, other
    for passed in range(max(min(cause, stage), 0), max(cause, stage) + 1):
        counts[unit, passed] += shop.durations[unit, passed] > 0
    return (table.notes[cause, unit].previous if cause >= 0 else NOBODY), cause


@inline
def _cross_crew(
    shop: Shop, order: Order, table: Timetable, unit: int, stage: int, counts: Times
) -> tuple[int, int]:
    """Mark a continuous crew's work as far as the unit that decides its arrival; return what held that up."""
    notes, least, cause = table.notes[stage], table.arrival[stage] - shop.available[stage], NOBODY
    for other in order:
        wait = max(notes[other].crew_ready - notes[other].unit_ready, 0.0)
        if shop.durations[other, stage] > 0 and wait < least:
            least, cause = wait, other
    # Notes lead only to earlier units, so find out which of the two is the later one.
    passed = unit
    while passed != cause and passed != NOBODY:
        passed = notes[passed].previous
    passed, first = (unit, cause) if passed == cause else (cause, unit)
    while passed != NOBODY:
        counts[passed, stage] += 1
        passed = NOBODY if passed == first else notes[passed].previous
    return cause, (_stage_before(shop, cause, stage) if cause != NOBODY else -1)


@kernel
def mark_critical(shop: Shop, order: Order, table: Timetable, planned: bool, counts: Times) -> None:
    """Add 1 to `counts[unit, stage]` along the critical path of the noted run in `table`.

    As `planned`, a continuous crew's or a no-wait unit's operations move as one, so the path can run
    backwards through them. In any other run their starts are given, and the path ends there.
    """
    unit, stage, latest = NOBODY, -1, -np.inf
    for other in order:
        if table.ready[other] > latest or (table.ready[other] == latest and shop.last_stage[other] >= 0):
            unit, stage, latest = other, shop.last_stage[other], table.ready[other]

    while unit != NOBODY and stage >= 0:
        if planned and shop.no_wait and shop.terms[unit].reported < 0:
            unit, stage = _cross_unit(shop, table, unit, stage, counts)
        elif planned and shop.continuous[stage]:
            unit, stage = _cross_crew(shop, order, table, unit, stage, counts)
        else:
            counts[unit, stage] += 1
            note = table.notes[stage, unit]
            if note.unit_ready > note.crew_ready or (
                note.unit_ready == note.crew_ready and note.previous == NOBODY
            ):
                stage = _stage_before(shop, unit, stage)
            else:
                unit = note.previous
