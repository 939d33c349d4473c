"""A shop with its weather settled: left out, as it is on average, or as one run drew it.

The lost time becomes a part of the stages' own clocks, so that the shop has no weather left to draw.
"""

from collections.abc import Callable

import numpy as np

from flowshop.arrays import Skies
from flowshop.solver.features import with_short_cuts
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.kernels.exact.weather import draw_dry_days
from flowshop.solver.shop import PERIOD, Shop, clock_in
from flowshop.time.clock import Clock


def in_fair_weather(shop: Shop) -> Shop:
    if not shop.seasons.size:
        return shop
    rules = shop.rules.copy()
    rules["weather"] = 0
    seasons, midnights = shop.seasons[:0, :0].copy(), shop.midnights[:0, :0].copy()
    shop = with_short_cuts(shop._replace(rules=rules, seasons=seasons, midnights=midnights))
    if shop.charging.elapsed or rules["lag_elapses"].any() or rules["clock_end"].any():
        return shop
    return shop._replace(periods=shop.periods[:0], project_periods=0)


def in_usual_weather(shop: Shop) -> Shop:
    """Every day is shortened by the chance that it is lost."""

    def dry_time(stage: int) -> Clock:
        own = shop.rules["weather"][stage] >> np.arange(len(shop.seasons)) & 1 > 0
        midnights, share = shop.midnights[stage], (1 - shop.seasons["usual"][own]).prod(axis=0)
        clock = Clock.of(midnights[:-1], midnights[:-1] + share * np.diff(midnights), *midnights[[0, -1]])
        return clock.measured(0.0, -midnights[0])

    return _settled(shop, dry_time)


def in_drawn_weather(shop: Shop, sky: Skies) -> Shop:
    def dry_time(stage: int) -> Clock:
        dry = new_timetable(shop).dry
        count = draw_dry_days(shop, stage, sky, np.inf, 0.0, dry)
        return Clock(*(dry[field][:count] for field in Clock._fields))

    return _settled(shop, dry_time)


def _settled(shop: Shop, dry_time: Callable[[int], Clock]) -> Shop:
    """`dry_time` gives a stage's clock from its own time to what the weather leaves of it."""
    if not shop.seasons.size:
        return shop
    rules, available, last_work = shop.rules.copy(), shop.available.copy(), shop.last_work.copy()
    tables, known = [shop.periods], {}
    for stage in np.flatnonzero(rules["weather"]).tolist():
        rule = rules[stage]
        if (kind := (rule["weather"], rule["clock"])) not in known:
            dry, own, first = dry_time(stage), clock_in(shop, stage), sum(map(len, tables))
            dry = dry.measured(0.0, float(dry.reading(0.0)))
            tables.append(np.column_stack(own.then(dry) if own else dry).ravel().view(PERIOD))
            known[kind] = dry, first, first + len(tables[-1])
        dry, rule["clock"], rule["clock_end"] = known[kind]
        rule["now"], available[stage] = dry.reading([rule["now"], available[stage]])
        last_work["free"][stage] = dry.reading(last_work["free"][stage])
    periods = np.concatenate(tables)
    return in_fair_weather(
        shop._replace(rules=rules, available=available, last_work=last_work, periods=periods)
    )
