"""The starts that a nominal plan fixes in advance: a no-wait unit's beginning, a continuous crew's arrival.

A simulated run keeps them whatever it draws, which is why no run knows the future.
"""

from flowshop.arrays import Order
from flowshop.solver.kernels.exact.dispatch import choose_crew, first_free, later, occupy, queue_units
from flowshop.solver.kernels.exact.stage import FAIR, open_stage
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline
from flowshop.solver.shop import Shop


@inline
def commit_units(shop: Shop, order: Order, table: Timetable) -> None:
    """Begin each unit just late enough that it never waits for a crew. One that has begun goes on at once."""
    durations, lag = shop.durations, shop.lag
    for unit in order:
        table.ready[unit] = shop.release[unit]
    for stage in range(len(lag)):
        open_stage(shop, stage, durations, order, table, FAIR)
    for unit in order:
        begin, offset, first = table.ready[unit], 0.0, shop.terms[unit].reported + 1
        for stage in range(first, len(lag)):
            if durations[unit, stage] > 0:
                note, free = (
                    table.notes[stage, unit],
                    later(first_free(shop, stage, table), table.arrival[stage]),
                )
                note.crew, changeover = choose_crew(shop, stage, table, unit, free)
                note.crew_ready = later(table.crews[stage, note.crew].free, table.arrival[stage]) + changeover
                begin = begin if first else later(begin, note.crew_ready - offset)
                offset += durations[unit, stage] + lag[stage]
        table.begin[unit] = shop.release[unit] if first else begin
        for stage in range(first, len(lag)):
            if durations[unit, stage] > 0:
                note = table.notes[stage, unit]
                begin = (later(begin, note.crew_ready) if first else begin) + durations[unit, stage]
                occupy(shop, stage, table, note.crew, unit, begin)
                begin += lag[stage]


@inline
def commit_crew(shop: Shop, stage: int, order: Order, table: Timetable) -> None:
    """Bring a continuous crew just late enough that it never waits for a unit."""
    queue, count = table.queue, queue_units(shop, stage, order, table, FAIR)
    if shop.rules[stage].passing:
        # Whichever ready unit the crew takes, it runs out of work at the same times: sort by readiness.
        for turn in range(1, count):
            unit, ready, place = queue[turn].unit, queue[turn].ready, turn
            while place and queue[place - 1].ready > ready:
                queue[place], place = queue[place - 1], place - 1
            queue[place].unit, queue[place].ready = unit, ready
    arrival, worked = shop.available[stage], 0.0
    for turn in range(count):
        arrival = later(arrival, queue[turn].ready - worked)
        worked += shop.durations[queue[turn].unit, stage]
    table.arrival[stage] = arrival
