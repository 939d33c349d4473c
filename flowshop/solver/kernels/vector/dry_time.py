"""Each scenario's weather for the ranker: its clock as two coarse tables, read with interpolation.

A table by tick, as for a stage's calendar, would take 256 kB for each scenario.
"""

import numpy as np

from flowshop.arrays import LANES, Records, Skies, Ticks
from flowshop.solver.kernels.exact import clocks
from flowshop.solver.kernels.exact.weather import draw_dry_days
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.shop import Shop

INTO, OUT_OF = range(2)  # From the outer time into a clock's own, and back.
CELL_BITS = 6
CELL = 1 << CELL_BITS  # In ticks.
CELLS = 2**16 // CELL + 1
# Work that ends with a day must not be blurred into the lost days that follow, so these come a little late.
GRACE = 1.5 * CELL


@kernel
def fill_dry_maps(shop: Shop, stage: int, skies: Skies, tick: float, dry: Records, maps: Ticks) -> None:
    """Fill `maps[INTO or OUT_OF, cell, lane]` for `skies[lane]`. `tick` is the length of a tick."""
    for lane in range(LANES):
        clock = (0, draw_dry_days(shop, stage, skies[lane], 2**16 * tick, 0.0, dry))
        zero = clocks.reading(dry, clock, 0.0)
        for cell in range(CELLS):
            ticks, grace = cell * CELL, min(cell * CELL, GRACE)
            into = (clocks.reading(dry, clock, ticks * tick) - zero) / tick
            out_of = clocks.finish_at(dry, clock, zero + (ticks - grace) * tick) / tick + grace
            maps[INTO, cell, lane] = min(into + 0.5, 2**16 - 1)
            maps[OUT_OF, cell, lane] = min(max(out_of, ticks) + 0.5, 2**16 - 1)


@inline
def look_up(table: Ticks, times: Ticks) -> None:
    """Map `times[lane]` through `table[cell, lane]`."""
    for lane in range(LANES):
        time = np.int64(times[lane])
        cell = np.uint64(time >> CELL_BITS)
        below, above = np.int64(table[cell, lane]), np.int64(table[cell + np.uint64(1), lane])
        times[lane] = below + ((above - below) * (time & (CELL - 1)) + CELL // 2 >> CELL_BITS)
