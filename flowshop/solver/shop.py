"""A problem as the arrays that kernels read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowshop.arrays import Flags, Order, Records, Times
from flowshop.time.clock import Clock

NOBODY = -1  # In place of a unit or a family: the crew has not worked yet.

RULE = np.dtype(
    [
        ("crews", "i8"),
        ("passing", "?"),  # Never at the first stage.
        ("lag_elapses", "?"),
        ("under_way", "?"),  # Whether any work is.
        ("plain", "?"),  # One crew takes the units in turn, and nothing else has a say.
        ("named", "i8"),  # The families that the changeover table names; −1 without changeovers.
        ("table", "i8"),  # Where that table begins in `Shop.changeovers`.
        ("clock", "i8"),  # Where the stage's own clock begins in `Shop.periods`,
        ("clock_end", "i8"),  # and ends; the same without one.
        ("now", "f8"),  # On that clock.
        ("weather", "i8"),  # A bit for each entry that stops it.
        ("longest_changeover", "f8"),
    ],
    align=True,
)


TERMS = np.dtype(
    [
        ("due", "f8"),  # On the scale that is charged for: elapsed or plain time.
        ("cap", "f8"),
        ("reported", "i8"),  # The last stage at which the unit has started; −1 if none.
    ]
)
PERIOD = np.dtype([("opens", "f8"), ("closes", "f8"), ("counted", "f8")])  # One row of a `Clock`.
CREW = np.dtype([("free", "f8"), ("unit", "i4"), ("family", "i4")])  # Since when, and after which unit.
SEASON = np.dtype([("after_dry", "f8"), ("after_lost", "f8"), ("usual", "f8")])  # Chances of a lost day.


class Charging(NamedTuple):
    linear: bool  # Weight × tardiness, so that the rest is not needed.
    elapsed: bool
    whole: bool
    period: float  # The length of what a weight is charged for.
    rate: float  # Periods in a unit of plain time, on average.
    tie: float = 0.0  # In a search: a trace of cost for all lateness, to choose between equal orders.


class Shop(NamedTuple):
    """Times count from `origin`, so that a far epoch costs no precision."""

    durations: Times  # [unit, stage]; 0 is skipped work.
    release: Times
    due: Times  # Infinite for a unit that is never late.
    tolerance: Times  # Lateness up to this is rounding, and counts as on time.
    weight: Times
    available: Times  # On each stage's own clock.
    lag: Times
    continuous: Flags
    no_wait: bool
    origin: float
    last_stage: Order  # [unit]: of those with work; −1 if there is none.
    rules: Records  # [stage]: RULE.
    families: Order  # [stage, unit]: numbered with the table's own first.
    changeovers: Times  # Each table is [NOBODY, the named, any other] × [the named, any other].
    rounding: float  # The share of a time by which the additions behind it can be off.
    periods: Records  # PERIOD: the project's clock, then those of the stages.
    project_periods: int
    charging: Charging
    terms: Records  # [unit]: TERMS.
    now: float
    last_work: Records  # [stage, crew]: CREW, from the finished work.
    under_way: NDArray[np.int8]  # [unit, stage]: the crew that is at it, from 1; else 0.
    seasons: Records  # [weather, day]: SEASON, from the day of `now` on.
    midnights: Times  # [stage, day]: when each of those days begins on the stage's clock, and the last ends.
    first_day: int  # Its number from the project's start, so that every layout draws the same weather.


def plain_stages(rules: Records) -> Flags:
    features = (
        rules["crews"] > 1,
        rules["named"] >= 0,
        rules["clock_end"] > rules["clock"],
        rules["weather"],
    )
    return ~np.any([*features, rules["passing"], rules["lag_elapses"], rules["under_way"]], axis=0)


def is_line(shop: Shop) -> bool:
    """Whether every stage is one crew that takes the units in turn, and penalties are plain."""
    return bool(shop.rules["plain"].all()) and shop.charging.linear


def clock_in(shop: Shop, stage: int | None = None) -> Clock | None:
    """The project's clock or a stage's, counted from the origin."""
    first, end = (0, shop.project_periods) if stage is None else shop.rules[["clock", "clock_end"]][stage]
    return Clock(*(shop.periods[field][first:end] for field in Clock._fields)) if end > first else None


def has_commitments(shop: Shop) -> bool:
    """Whether the plan fixes some starts in advance."""
    return bool(shop.no_wait or shop.continuous.any())


def timing_effort(shop: Shop) -> int:
    """The work of timing one order exactly, in plain operations. Choosing unit and crew takes far longer."""
    days = np.count_nonzero(shop.rules["weather"]) * shop.seasons.shape[1] // 4
    return len(shop.due) * int(np.where(shop.rules["plain"], 1, 12).sum() + 6 * shop.charging.elapsed) + int(
        days
    )
