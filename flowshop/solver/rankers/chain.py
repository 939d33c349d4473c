"""The ranker for a chain: a shop in which each unit finishes a constant delay after the one before it."""

from functools import cached_property

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver.features import Feature, features_of
from flowshop.solver.kernels.exact.schedule import QUIET, plan
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.kernels.vector.chain import LINK, Chain, raise_delays
from flowshop.solver.rankers.ranker import NONE_FIXED, Cooling, Ranker
from flowshop.solver.shop import Shop

MOST_UNITS = 1500  # The delays take 16 bytes for each pair of units.
MOST_UPDATES = 1e8  # Finding them takes a step for each pair and stage, and cannot be interrupted.
PLACE_SECONDS = 8e-9  # To price one place for a block.


class ChainRanker(Ranker):
    """Each step prices every place for a block of units."""

    supports = Feature.NO_WAIT | Feature.LAGS | Feature.CHANGEOVERS | Feature.MAKESPAN_COST
    steps_per_unit = 4
    rounds = False

    @classmethod
    def accepts(cls, shop: Shop, fixed: Order = NONE_FIXED) -> bool:
        features = features_of(shop, ignoring=fixed)  # The fixed units are timed exactly.
        # A single stage is a chain too, but without changeovers the line's kernel is better at it.
        needed = Feature.NO_WAIT if shop.stage_count > 1 else Feature.CHANGEOVERS
        fits = shop.unit_count <= MOST_UNITS and shop.unit_count * shop.durations.size <= MOST_UPDATES
        return features in cls.supports and needed in features and fits

    def landscape(self) -> Chain:
        shop, dated = self.shop, np.isfinite(self.shop.due)
        due = np.append(np.where(dated, np.maximum(shop.due, 0.0), 0.0), 0.0)
        links = np.zeros(shop.unit_count + 2, LINK)
        links["unit"][0] = shop.unit_count
        return Chain(
            *self._delays, due, self._weight, bool(shop.prices.makespan), links, np.zeros(1, np.int64)
        )

    def cooling(self, poor_guide: bool) -> Cooling:
        if self.shop.prices.makespan:
            return Cooling(hot=0.03, cold=0.003, kicking=0.2)
        return Cooling(hot=0.2, cold=0.01, kicking=0.4)

    def typical_cost(self) -> float:
        delay = float(abs(self._delays[0][0]).mean())
        return delay if self.shop.prices.makespan else delay * float(self._weight.mean())

    def step_seconds(self) -> float:
        return PLACE_SECONDS * (self.shop.unit_count + 2)

    @cached_property
    def _weight(self) -> Times:
        weight = np.where(np.isfinite(self.shop.due), self.shop.weight, 0.0)
        weight[self.fixed] = 0.0
        return np.append(weight, 0.0)

    @cached_property
    def _delays(self) -> tuple[Times, Times]:
        """As [before, after] and as [after, before].

        The fixed units get no delay. The unit after them waits instead, until their crews are free.
        """
        shop, fixed = self.shop, self.fixed
        units, table = shop.unit_count, new_timetable(shop)
        plan(shop, fixed, table, QUIET)
        crews, work = table.crews[:, 0], np.ascontiguousarray(shop.durations.T)
        ends = np.cumsum(work + shop.lag[:, None], axis=0) - shop.lag[:, None]
        delays = np.zeros((units + 1, units + 1))
        delays[units, :units] = shop.release
        raise_delays(
            shop.rules,
            shop.changeovers,
            np.column_stack([shop.families, crews["family"]]),
            ends - work,
            np.column_stack([ends, np.maximum(crews["free"], shop.available)]),
            delays,
        )
        # So far they lead from beginning to beginning.
        delays[:, :units] += ends[-1]
        delays[:units, :units] -= ends[-1][:, None]
        delays[fixed] = delays[units]
        delays[:, fixed] = 0.0
        return delays, np.ascontiguousarray(delays.T)
