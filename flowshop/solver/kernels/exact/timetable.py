"""The arrays in which one order is timed."""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import Records, Skies, Times
from flowshop.solver.shop import CREW, PERIOD, Shop

# What became of an operation, and why: whichever of `unit_ready` and `crew_ready` is later held it up.
# Those two are on the stage's own clock less lost days, like the times of its crews and its queue.
NOTE = np.dtype(
    [
        ("unit_ready", "f8"),
        ("crew_ready", "f8"),
        ("start", "f8"),
        ("finish", "f8"),
        ("changeover", "f8"),
        ("previous", "i4"),  # The crew's unit before this one.
        ("crew", "i4"),
    ]
)
# A unit in a stage's queue. No unit behind it is ready before `others_ready`.
WAITING = np.dtype([("unit", "i8"), ("ready", "f8"), ("others_ready", "f8")])


class Timetable(NamedTuple):
    """For one order, which may hold only some of the units."""

    begin: Times  # [unit]: its release, or the later beginning that a no-wait plan commits to.
    arrival: Times  # [stage]: the same for its crews, on its own clock.
    ready: Times  # [unit]: when it can go on; once all stages are timed, its finish.
    notes: Records  # [stage, unit]: NOTE; set only where there is work.
    crews: Records  # [stage, crew]: CREW.
    queue: Records  # WAITING, for the stage at hand.
    corners: Times  # [shortest, nominal or longest, unit]: fuzzy finishes.
    sky: Skies  # The weather of the run at hand.
    dry: Records  # PERIOD: from the own time of the stage at hand to what its weather leaves of it.


def new_timetable(shop: Shop) -> Timetable:
    units, stages = shop.durations.shape
    return Timetable(
        begin=shop.release.copy(),
        arrival=shop.available.copy(),
        ready=np.empty(units),
        notes=np.empty((stages, units), NOTE),
        crews=np.empty(shop.last_work.shape, CREW),
        queue=np.empty(units, WAITING),
        corners=np.empty((3, units)),
        sky=np.zeros(len(shop.seasons), np.uint64),
        dry=np.empty(shop.seasons.shape[1] + 2, PERIOD),
    )
