"""The ranker for crews, passing, clocks and the terms of penalties, under fixed durations."""

from functools import cached_property

import numpy as np

from flowshop.arrays import LANES, aligned
from flowshop.solver.features import Feature
from flowshop.solver.kernels.vector.line import Grid
from flowshop.solver.kernels.vector.lists import MOVE, Lists
from flowshop.solver.rankers.grid import charges_of, grid_of, typical_grid_cost
from flowshop.solver.rankers.ranker import CREWS_SECONDS, SINGLE_MOVES_PER_UNIT, Cooling, Ranker
from flowshop.solver.rankers.stage_tables import STAGE_BY_STAGE, crews_of, families_of
from flowshop.solver.shop import Shop
from flowshop.solver.stand_ins import after_work_under_way


class ListRanker(Ranker):
    """Each step times 32 whole lists, each after another random move."""

    supports = STAGE_BY_STAGE | Feature.PENALTY_TERMS | Feature.MAKESPAN_COST
    steps_per_unit = SINGLE_MOVES_PER_UNIT / LANES

    @cached_property
    def _remaining(self) -> Shop:
        # Without the tie-break: the best of 32 moves would always be a tiny one, and the walk never climb.
        return after_work_under_way(self.shop)._replace(prices=self.shop.prices._replace(lateness=0.0))

    @cached_property
    def _grid(self) -> Grid:
        return grid_of(self._remaining, self.scale)

    def landscape(self) -> Lists:
        shop, scale = self._remaining, self.scale
        by_position = (shop.unit_count, LANES)
        return Lists(
            grid=self._grid,
            makespan=bool(shop.prices.makespan),
            crews=crews_of(shop, scale),
            charges=charges_of(shop, scale),
            families=families_of(shop, scale),
            moves=np.zeros(LANES, MOVE),
            durations=aligned((shop.unit_count, shop.stage_count, LANES), scale.tick_type),
            units=aligned(by_position, scale.tick_type),
            due=aligned(by_position, scale.tick_type),
            weight=aligned(by_position, scale.cost_type),
            positions=np.arange(shop.unit_count),
            costs=aligned((LANES,), scale.cost_type),
        )

    def cooling(self, poor_guide: bool) -> Cooling:
        """The best of 32 unrelated moves is seldom much worse, so most are made."""
        if Feature.CAPS in self.features:  # It takes a kick to change which units are given up.
            return Cooling(hot=0.85, cold=0.3, kicking=0.6)
        return Cooling(hot=0.9, cold=0.3, kicking=0.25)

    def typical_cost(self) -> float:
        return typical_grid_cost(self._grid)

    def step_seconds(self) -> float:
        return CREWS_SECONDS * self.shop.durations.size
