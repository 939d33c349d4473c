"""A problem as the arrays that kernels read. `layout` fills them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowshop.arrays import Flags, Order, Records, Times
from flowshop.time.clock import Clock

NOBODY = -1  # In place of a unit or a family: the crew has not worked yet.

# How one stage works.
RULE = np.dtype(
    [
        ("crews", "i8"),
        ("passing", "?"),  # Never at the first stage, where units start in the order of the list.
        ("lag_elapses", "?"),
        ("under_way", "?"),  # Whether any work is under way here.
        ("undeclared", "?"),  # Whether the problem uses a field that `features` has not heard of.
        ("plain", "?"),  # Whether the short cut for one crew may time it; set by `features`.
        ("named", "i8"),  # How many families its changeover table names; −1 without changeovers.
        ("named_rows", "i8"),  # The same if it has a row for each of them, and else 0.
        ("table", "i8"),  # Where that table begins in `Shop.changeovers`.
        ("clock", "i8"),  # Where the stage's own clock begins in `Shop.periods`.
        ("clock_end", "i8"),  # Where it ends; equal to `clock` if the stage has none.
        ("now", "f8"),  # The moment of the progress report, on that clock.
        ("weather", "i8"),  # A bit for each entry of weather that stops it.
        ("longest_changeover", "f8"),
    ],
    align=True,
)
# What one unit's penalty depends on, where it is not simply weight × tardiness.
TERMS = np.dtype(
    [
        ("due", "f8"),  # In elapsed time if that is charged for, else in working time.
        ("cap", "f8"),
        ("reported", "i8"),  # The last stage at which the unit has started; −1 if none.
    ]
)
PERIOD = np.dtype([("opens", "f8"), ("closes", "f8"), ("counted", "f8")])  # One row of a `Clock`.
CREW = np.dtype([("free", "f8"), ("unit", "i4"), ("family", "i4")])  # When it is free, and its last unit.
# The chance that a day is lost: after a dry day, after a lost one, and whatever came before.
SEASON = np.dtype([("after_dry", "f8"), ("after_lost", "f8"), ("usual", "f8")])


class Charging(NamedTuple):
    """How lateness becomes a penalty. The defaults are weight × tardiness."""

    linear: bool = True  # Whether the short cut for weight × tardiness may be taken; set by `features`.
    elapsed: bool = False  # Whether nights and days off are charged for.
    whole: bool = False  # Whether a period that has begun counts in full.
    period: float = 1.0  # The length of time that a weight is charged for.
    rate: float = 1.0  # Such periods in a unit of working time, on average.


class Prices(NamedTuple):
    """The cost of an order is a sum of terms. This is what one unit of each term adds to it."""

    penalty: float = 0.0  # The units' penalties, added up.
    makespan: float = 0.0  # The last finish.
    lateness: float = 0.0  # The units' tardiness, added up. A search gives it a tiny price, to break ties.


PENALTY = Prices(penalty=1.0)
MAKESPAN = Prices(makespan=1.0)


class Shop(NamedTuple):
    """Times count from `origin`, so that large time stamps cost no precision."""

    unit_count: int
    stage_count: int
    durations: Times  # [unit, stage]; 0 is skipped work.
    release: Times  # [unit]
    due: Times  # [unit]; infinite for a unit that is never late.
    tolerance: Times  # [unit]: lateness up to this is rounding, and counts as on time.
    weight: Times  # [unit]
    available: Times  # [stage], on its own clock.
    lag: Times  # [stage]
    continuous: Flags  # [stage]
    no_wait: bool
    origin: float  # No work can start earlier.
    last_stage: Order  # [unit]: the last at which it has work; −1 if it has none.
    rules: Records  # [stage]: RULE.
    families: Order  # [stage, unit]: as numbers, beginning with those that the stage's table names.
    # All stages' tables in a row. Each has a column for every named family and one for any other, and a row
    # for a crew's first unit, for every named family if the request gives `times`, and for any other.
    changeovers: Times
    rounding: float  # The share of a time by which the additions behind it can be off.
    periods: Records  # PERIOD: the project's clock, then those of the stages.
    project_periods: int  # How many of them are the project's.
    charging: Charging
    terms: Records  # [unit]: TERMS.
    now: float
    last_work: Records  # [stage, crew]: CREW, as the finished work leaves it.
    under_way: NDArray[np.int8]  # [unit, stage]: the crew that is at it, from 1; else 0.
    seasons: Records  # [weather, day]: SEASON, from the day of `now` on.
    midnights: Times  # [stage, day]: when each of those days begins on the stage's clock, and the last ends.
    first_day: int  # Its number from the project's start, so that longer tables draw the same weather.
    prices: Prices = PENALTY


def clock_in(shop: Shop, stage: int | None = None) -> Clock | None:
    """The project's clock or a stage's, counted from the origin."""
    first, end = (0, shop.project_periods) if stage is None else shop.rules[["clock", "clock_end"]][stage]
    return Clock(*(shop.periods[field][first:end] for field in Clock._fields)) if end > first else None


def timing_effort(shop: Shop) -> int:
    """The work of timing one order exactly, counted in operations of a plain stage."""
    per_unit = np.where(shop.rules["plain"], 1, 12).sum() + 6 * shop.charging.elapsed
    # Each stage draws each day for every entry of weather that stops it. Work covers a part of the table.
    draws = sum(entries.bit_count() for entries in shop.rules["weather"].tolist())
    for_weather = draws * shop.seasons.shape[1] // 4
    return int(shop.unit_count * per_unit + for_weather)
