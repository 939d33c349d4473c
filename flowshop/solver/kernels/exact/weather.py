"""Weather: a clock drawn for each run, from a stage's own time to the part of it that is not lost.

A day's weather follows from the run's key and the day's number alone. So a run needs no table of days,
and every stage, order and alternative meets the same weather in it.
"""

import numpy as np

from flowshop.arrays import Records, Skies
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.shop import Shop


@inline
def _chance(key: np.uint64, day: int) -> float:
    """Uniform on [0, 1): that step of Steele, Lea and Flood's SplitMix64."""
    mixed = key + np.uint64(day) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@inline
def stopped_by(shop: Shop, stage: int, sky: Skies) -> int:
    """A bit for each entry of weather that can stop the stage in this run."""
    entries = 0
    for entry in range(len(sky)):
        entries |= (sky[entry] != 0) << entry
    return entries & shop.rules[stage].weather


@kernel
def draw_dry_days(shop: Shop, stage: int, sky: Skies, since: float, work: float, dry: Records) -> int:
    """Fill `dry` with periods until they hold that much `work` after `since`; return their number."""
    midnights, entries = shop.midnights[stage], stopped_by(shop, stage, sky)
    dry[0].opens = dry[0].closes = dry[0].counted = midnights[0]
    count, day, lost, lost_time = 1, 0, 0, 0.0
    while day < len(midnights) - 1 and work >= 0:
        before, lost = lost, 0
        for entry in range(len(sky)):
            if entries >> entry & 1:
                season = shop.seasons[entry, day]
                likelihood = season.after_lost if before >> entry & 1 else season.after_dry
                lost |= (_chance(sky[entry], shop.first_day + day) < likelihood) << entry
        opens, closes, period = midnights[day], midnights[day + 1], dry[count]
        period.opens, period.closes, period.counted = opens, closes, opens - lost_time
        # Without a branch, which no processor could predict: the next day overwrites a lost one.
        count += (lost == 0) & (closes > opens)
        lost_time += (closes - opens) * (lost != 0)
        work -= (closes - opens) * ((lost == 0) & (opens >= since))
        day += 1
    dry[count].opens, dry[count].closes, dry[count].counted = (
        midnights[day],
        np.inf,
        midnights[day] - lost_time,
    )
    return count + 1
