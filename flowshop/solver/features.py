"""What a shop has beyond one crew a stage, durations and weighted due dates.

Every short cut names the features that it supports, and is taken only for a shop that has no others. So
whatever has been forgotten takes exact timing: it is slower, but never wrong.
"""

from enum import Flag, auto

import numpy as np

from flowshop import model
from flowshop.arrays import Flags, Order
from flowshop.model.usage import KnownFields
from flowshop.solver.shop import MAKESPAN, PENALTY, Shop
from flowshop.time.working_hours import Closure, Shift


class Feature(Flag):
    RELEASES = auto()  # Some units can begin later than others.
    LAGS = auto()
    SKIPPED_WORK = auto()  # Also work that is finished.
    NO_WAIT = auto()
    CONTINUOUS_CREWS = auto()
    SEVERAL_CREWS = auto()
    PASSING = auto()
    CHANGEOVERS = auto()
    SKIPPED_CHANGEOVERS = auto()  # A unit skips a stage that has changeovers.
    STAGE_CLOCKS = auto()  # A stage's own calendar, or weather that has been settled.
    ELAPSED_LAGS = auto()
    WEATHER = auto()  # Drawn anew for each run.
    WORK_UNDER_WAY = auto()
    CAPS = auto()
    WHOLE_PERIODS = auto()
    ELAPSED_PENALTIES = auto()
    MAKESPAN_COST = auto()  # The cost is the makespan alone, in place of the penalties.
    OTHER_COSTS = auto()  # It is neither of the two alone.
    UNDECLARED = auto()  # A field that `_DECLARED` does not list. No short cut may support this.

    GAPS = RELEASES | LAGS | SKIPPED_WORK
    COMMITMENTS = NO_WAIT | CONTINUOUS_CREWS  # With these, the plan fixes some starts in advance.
    PENALTY_TERMS = CAPS | WHOLE_PERIODS | ELAPSED_PENALTIES


# The fields whose effect the features above cover. Add one only together with its feature, or if it has no
# bearing on times and costs.
_DECLARED = KnownFields(
    {
        model.Problem: "stages units no_wait calendar passing penalties now now_date",
        model.Stage: "id available_from available_from_date lag_after lag_counts continuous crews changeover"
        " calendar",
        model.Unit: "id durations due due_date weight release release_date optimistic pessimistic std_devs"
        " family penalty_cap progress",
        model.WorkReport: "stage start start_date finish finish_date remaining crew",
        model.Changeover: "default families times initial",
        model.Penalties: "per part currency",
        model.Calendar: "start_date working_days holidays country time_unit working_hours time_zone closures"
        " extra_working_days",
        model.StageCalendar: "working_days working_hours closures",
        Shift: "start end days",
        Closure: "first last",
    }
)
# Exact timing has two short cuts of its own: for a stage where one crew takes the units in turn, and for
# penalties that are weight × tardiness. This is what does not concern them, or what they handle.
_COSTS = Feature.MAKESPAN_COST | Feature.OTHER_COSTS
_PLAIN_STAGE = Feature.GAPS | Feature.COMMITMENTS | Feature.PENALTY_TERMS | _COSTS
# One crew a stage that takes the units in turn, and penalties that are weight × tardiness.
PLAIN_LINE = Feature.GAPS | Feature.COMMITMENTS | Feature.MAKESPAN_COST


def has_undeclared_fields(problem: model.Problem) -> bool:
    return bool(_DECLARED.other_uses(problem))


def features_of(shop: Shop, ignoring: Order | None = None) -> Feature:
    """With `ignoring`, those units' own releases, skipped work and work under way do not count."""
    used = _where_used(shop, ignoring).items()
    return Feature(sum(feature.value for feature, where in used if np.count_nonzero(where)))


def with_short_cuts(shop: Shop) -> Shop:
    """The same shop, with the short cuts of exact timing allowed wherever its features allow them."""
    rules = shop.rules.copy()
    rules["plain"] = True
    linear = True
    for feature, where in _where_used(shop).items():
        if np.count_nonzero(where):
            rules["plain"] &= feature in _PLAIN_STAGE or np.logical_not(where)
            linear &= feature not in Feature.PENALTY_TERMS | Feature.UNDECLARED
    return shop._replace(rules=rules, charging=shop.charging._replace(linear=linear))


def _where_used(shop: Shop, ignoring: Order | None = None) -> dict[Feature, Flags | bool]:
    """For each feature, a flag for each stage or one for the whole shop."""
    rules, prices = shop.rules, shop.prices._replace(lateness=0.0)
    units = slice(None) if ignoring is None else np.delete(np.arange(shop.unit_count), ignoring)
    first_start = max(shop.release[units].min(initial=np.inf), shop.available[0])
    skipped = ~shop.durations[units].all(axis=0)
    return {
        Feature.RELEASES: bool((shop.release[units] > first_start).any()),
        Feature.LAGS: bool(shop.lag[:-1].any()),
        Feature.SKIPPED_WORK: skipped,
        Feature.NO_WAIT: shop.no_wait,
        Feature.CONTINUOUS_CREWS: shop.continuous,
        Feature.SEVERAL_CREWS: rules["crews"] > 1,
        Feature.PASSING: rules["passing"],
        Feature.CHANGEOVERS: rules["named"] >= 0,
        Feature.SKIPPED_CHANGEOVERS: skipped & (rules["named"] >= 0),
        Feature.STAGE_CLOCKS: rules["clock_end"] > rules["clock"],
        Feature.ELAPSED_LAGS: rules["lag_elapses"],
        Feature.WEATHER: rules["weather"] != 0,
        Feature.WORK_UNDER_WAY: shop.under_way[units].any(axis=0),
        Feature.CAPS: bool(np.isfinite(shop.terms["cap"]).any()),
        Feature.WHOLE_PERIODS: shop.charging.whole,
        Feature.ELAPSED_PENALTIES: shop.charging.elapsed,
        Feature.MAKESPAN_COST: prices == MAKESPAN,
        Feature.OTHER_COSTS: prices not in (PENALTY, MAKESPAN),
        Feature.UNDECLARED: rules["undeclared"],
    }
