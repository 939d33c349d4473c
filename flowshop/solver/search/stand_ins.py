"""Simpler shops that stand in for the real one while moves are ranked."""

import numpy as np

from flowshop.solver.kernels.exact.schedule import QUIET, run
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.shop import Charging, Shop, clock_in


def after_work_under_way(shop: Shop) -> Shop:
    """That work ends at the same time in every order, so it becomes releases and busy crews."""
    if not shop.rules["under_way"].any():
        return shop
    table, only = new_timetable(shop), shop._replace(durations=shop.durations * (shop.under_way > 0))
    table.crews[:] = shop.last_work
    run(only, only.durations, np.arange(len(shop.due)), table, QUIET)
    return shop._replace(
        durations=shop.durations - only.durations,
        release=table.ready,
        last_work=table.crews,
        under_way=np.zeros_like(shop.under_way),
    )


def as_line(shop: Shop) -> Shop:
    """One crew a stage, as fast as all of them are on average, with plain penalties and no changeovers."""
    shop, rules = after_work_under_way(shop), np.zeros_like(shop.rules)
    rules["crews"], rules["plain"], rules["named"] = 1, True, -1
    project, *own = (
        clock.share if (clock := clock_in(shop, at)) else 1.0 for at in (None, *range(len(rules)))
    )
    stretched = shop.durations / np.maximum(own, 1e-3)
    pooled = stretched / shop.rules["crews"]
    return shop._replace(
        durations=pooled,
        due=shop.due - (stretched - pooled).sum(axis=1),
        lag=shop.lag * np.where(shop.rules["lag_elapses"], project, 1.0),
        continuous=np.zeros_like(shop.continuous),
        rules=rules,
        changeovers=np.zeros(0),
        periods=shop.periods[:0],
        project_periods=0,
        charging=Charging(linear=True, elapsed=False, whole=False, period=1.0, rate=1.0),
    )
