"""Simpler shops that stand in for the real one while moves are ranked."""

import numpy as np

from flowshop.solver.features import with_short_cuts
from flowshop.solver.kernels.exact.schedule import QUIET, run
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.shop import MAKESPAN, PENALTY, Charging, Shop, clock_in


def after_work_under_way(shop: Shop) -> Shop:
    """The same shop once that work has ended, which it does at the same time in every order."""
    if not shop.rules["under_way"].any():
        return shop
    table, only = new_timetable(shop), shop._replace(durations=shop.durations * (shop.under_way > 0))
    table.crews[:] = shop.last_work
    run(only, only.durations, np.arange(shop.unit_count), table, QUIET)
    return shop._replace(
        durations=shop.durations - only.durations,
        release=table.ready,
        last_work=table.crews,
        under_way=np.zeros_like(shop.under_way),
    )


def without_commitments(shop: Shop) -> Shop:
    """The same shop where units may wait and crews may stand idle."""
    return shop._replace(no_wait=False, continuous=np.zeros_like(shop.continuous))


def as_line(shop: Shop) -> Shop:
    """The same shop with each stage's crews merged into one faster crew, and little else.

    Pauses stretch the work by their average share. Changeovers and the terms of penalties are left out.
    """
    shop = after_work_under_way(shop)
    rules, terms = np.zeros_like(shop.rules), shop.terms.copy()
    rules["crews"], rules["named"], terms["cap"] = 1, -1, np.inf
    project, *own = (
        clock.share if (clock := clock_in(shop, at)) else 1.0 for at in (None, *range(len(rules)))
    )
    stretched = shop.durations / np.maximum(own, 1e-3)
    merged = stretched / shop.rules["crews"]
    line = shop._replace(
        durations=merged,
        due=shop.due - (stretched - merged).sum(axis=1),  # A unit's own work still takes its full time.
        lag=shop.lag * np.where(shop.rules["lag_elapses"], project, 1.0),
        continuous=np.zeros_like(shop.continuous),
        rules=rules,
        changeovers=np.zeros(0),
        periods=shop.periods[:0],
        project_periods=0,
        charging=Charging(),
        terms=terms,
        prices=PENALTY if shop.prices.penalty else MAKESPAN,
    )
    return with_short_cuts(line)
