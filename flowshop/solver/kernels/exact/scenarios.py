"""A block of scenarios by exact timing, one after another, where no vector kernel supports the shop."""

from typing import NamedTuple

from flowshop.arrays import LANES, Skies, Times
from flowshop.solver.kernels.exact.cost import cost_of, penalty_at
from flowshop.solver.kernels.exact.schedule import QUIET, plan, run, set_sky
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline
from flowshop.solver.kernels.sample import TRIAL, Sample
from flowshop.solver.shop import Shop


class ExactScenarios(NamedTuple):
    sample: Sample
    shop: Shop
    table: Timetable
    durations: Times  # [block, lane, unit, stage]
    skies: Skies  # [block, lane, weather]


@inline
def plan_trial(land: ExactScenarios) -> None:
    plan(land.shop, land.sample.trial, land.table, QUIET)


@inline
def run_block(land: ExactScenarios, block: int, first: int) -> None:
    shop, sample, table = land.shop, land.sample, land.table
    for lane in range(LANES):
        set_sky(table, land.skies[block, lane])
        run(shop, land.durations[block, lane], sample.trial, table, QUIET)
        sample.totals[TRIAL, block, lane] = cost_of(shop, sample.trial, table.ready)
        for position, unit in enumerate(sample.trial):
            sample.penalties[TRIAL, block, position, lane] = penalty_at(shop, unit, table.ready[unit])
