"""The ranker for a line: one crew a stage, and every stage takes the units in the order of the list."""

from functools import cached_property

import numpy as np

from flowshop.arrays import LANES, Order, aligned
from flowshop.solver.features import Feature
from flowshop.solver.kernels.exact.dispatch import changeover_cell
from flowshop.solver.kernels.vector.heads import Neighbours
from flowshop.solver.kernels.vector.line import Grid
from flowshop.solver.rankers.grid import grid_of, typical_grid_cost
from flowshop.solver.rankers.ranker import NONE_FIXED, Cooling, Ranker, iteration_seconds
from flowshop.solver.rankers.stage_tables import changeovers_from_origin
from flowshop.solver.shop import NOBODY, Shop

MOST_CHANGEOVERS = 4_000_000  # In the table from each kind of unit to each other, at every stage.


def _kinds(shop: Shop) -> tuple[Order, Order]:
    """Units with the same family at every stage are of one kind. Return one of each, and each unit's kind."""
    keys = np.ascontiguousarray(shop.families.T).view(f"V{8 * shop.stage_count}").ravel()
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


class LineRanker(Ranker):
    """Each step prices 32 places for one unit or, with changeovers, for a block of units."""

    supports = Feature.GAPS | Feature.NO_WAIT | Feature.CHANGEOVERS | Feature.MAKESPAN_COST
    steps_per_unit = 1

    @classmethod
    def accepts(cls, shop: Shop, fixed: Order = NONE_FIXED) -> bool:
        if not super().accepts(shop):
            return False
        return not shop.changeovers.size or len(_kinds(shop)[0]) ** 2 * shop.stage_count <= MOST_CHANGEOVERS

    @cached_property
    def grid(self) -> Grid:
        shop, scale = self.shop, self.scale
        if not shop.changeovers.size:
            return grid_of(shop, scale)
        examples, kinds = _kinds(shop)
        ticks = scale.ticks(changeovers_from_origin(shop, scale))
        table = np.zeros((len(examples) + 1, len(examples), shop.stage_count), scale.tick_type)
        for stage, rule in enumerate(shop.rules.view(np.recarray)):
            if rule.named >= 0:
                families = shop.families[stage, examples]
                cells = changeover_cell.py_func(rule, np.append(families, NOBODY)[:, None], families)  # type: ignore[attr-defined]
                table[:, :, stage] = ticks[cells]
        return grid_of(shop, scale)._replace(kinds=np.append(kinds, len(examples)), changeovers=table)

    def landscape(self) -> Neighbours:
        shop, scale = self.shop, self.scale
        heads = aligned((shop.unit_count + 1, shop.stage_count, LANES), scale.tick_type)
        heads[0] = scale.ticks(shop.available)[:, None]
        return Neighbours(
            grid=self.grid,
            makespan=bool(shop.prices.makespan),
            heads=heads,
            head_costs=aligned((shop.unit_count + 1, LANES), scale.cost_type),
            known=np.zeros(1, np.int64),
            front=aligned((shop.stage_count, LANES), scale.tick_type),
            entry=aligned((shop.stage_count, LANES), scale.tick_type),
            partners=np.zeros(LANES, np.int64),
            costs=aligned((LANES,), scale.cost_type),
        )

    def cooling(self, poor_guide: bool) -> Cooling:
        if self.shop.changeovers.size:  # Most blocks fit nowhere else, so few worse moves are worth making.
            return Cooling(hot=0.2, cold=0.02, kicking=0.4)
        if self.grid.blur:  # The landscape is smooth, and kicks find little in it.
            return Cooling(hot=0.45, cold=0.12, kicking=0.05)
        # A poor guide should leave more of the starting order as it is.
        return Cooling(hot=0.3 if poor_guide else 0.6, cold=0.1, kicking=0.4)

    def typical_cost(self) -> float:
        return typical_grid_cost(self.grid)

    def step_seconds(self) -> float:
        return self.scale.slowdown * iteration_seconds(self.shop) / self.shop.unit_count
