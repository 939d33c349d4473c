"""The rankers for an objective over scenarios: on vectors where they support the shop, and else exactly."""

from abc import abstractmethod
from collections.abc import Callable
from copy import copy
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from flowshop.arrays import LANES, aligned
from flowshop.solver.features import Feature, features_of
from flowshop.solver.kernels.exact.scenarios import ExactScenarios
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.kernels.sample import Sample
from flowshop.solver.kernels.vector.scenarios import Scenarios
from flowshop.solver.rankers.exact import exact_seconds, typical_exact_cost
from flowshop.solver.rankers.grid import charges_of, grid_of, typical_grid_cost
from flowshop.solver.rankers.line import LineRanker
from flowshop.solver.rankers.ranker import CREWS_SECONDS, Cooling, Ranker, iteration_seconds
from flowshop.solver.rankers.stage_tables import STAGE_BY_STAGE, crews_of, fill_weather_maps, new_weather_maps
from flowshop.solver.rankers.ticks import LAST_TICK, Scale
from flowshop.solver.shop import Shop
from flowshop.solver.stand_ins import after_work_under_way, without_commitments
from flowshop.uncertainty.sampler import Draw

MOST_BYTES = 120_000_000  # For the scenarios and, as much again for each thread, their times.
# Single random moves are mostly worse than the best of 32 is, so fewer of them are made.
REFINING = Cooling(hot=0.1, cold=0.015, kicking=0.05)


class SampledRanker(Ranker):
    """Each step tries one random move on blocks of 32 scenarios."""

    most_blocks: ClassVar[int]

    def __init__(self, shop: Shop, scale: Scale, tau: float = 0.0, tail: float = 1.0) -> None:
        """`tau` and `tail` are as in `Sample`."""
        super().__init__(shop, scale)
        self._tau, self._tail = float(tau), float(tail)
        self._tables = self._new_tables(0)

    @property
    def block_count(self) -> int:
        return len(self._tables[0])

    def add_blocks(
        self, count: int, draw: Callable[[int], Draw], threads: int, interrupted: Callable[[], bool]
    ) -> None:
        """Grow to `count` blocks, as far as memory and time allow. `draw` gives the runs of one block."""
        block_bytes = sum(table.nbytes for table in self._new_tables(1))
        count = max(1, min(count, self.most_blocks, MOST_BYTES // (1 + threads) // block_bytes))
        if count <= (known := self.block_count):
            return
        tables = self._new_tables(count)
        for table, old in zip(tables, self._tables, strict=True):
            table[:known] = old
        for block in range(known, count):
            self._fill(draw(block), *(table[block] for table in tables))
            self._tables = [table[: block + 1] for table in tables]
            if interrupted():
                return

    def first_blocks(self, count: int) -> Self:
        fewer = copy(self)
        fewer._tables = [table[:count] for table in self._tables]
        return fewer

    def cooling(self, poor_guide: bool) -> Cooling:
        return REFINING

    def _new_sample(self, cost_type: DTypeLike, stepwise: bool) -> Sample:
        return Sample(
            tau=self._tau,
            tail=self._tail,
            stepwise=stepwise,
            known=np.zeros(self.block_count, np.int64),
            trial=np.arange(self.shop.unit_count),
            penalties=aligned((2, self.block_count, self.shop.unit_count, LANES), cost_type),
            totals=aligned((2, self.block_count, LANES), cost_type),
        )

    @abstractmethod
    def _new_tables(self, blocks: int) -> list[NDArray[Any]]:
        """Room for the durations and for the weather of that many blocks."""

    @abstractmethod
    def _fill(self, runs: Draw, durations: NDArray[Any], weather: NDArray[Any]) -> None:
        """Write the runs into one block of those tables."""


class VectorScenarioRanker(SampledRanker):
    """It takes work under way as planned, and reads the weather from coarse tables."""

    supports = STAGE_BY_STAGE | Feature.PENALTY_TERMS | Feature.COMMITMENTS | Feature.WEATHER
    most_blocks = 256

    def __init__(self, shop: Shop, scale: Scale, tau: float = 0.0, tail: float = 1.0) -> None:
        super().__init__(shop, scale, tau, tail)
        # In a run, commitments are only releases and arrivals, which the kernel takes from each order's plan.
        self._committed = bool(features_of(shop) & Feature.COMMITMENTS)
        self._remaining = without_commitments(after_work_under_way(shop))
        self._is_line = LineRanker.accepts(without_commitments(shop))
        self._grid = (
            LineRanker(self._remaining, scale).grid if self._is_line else grid_of(self._remaining, scale)
        )

    def landscape(self) -> Scenarios:
        shop, scale = self.shop, self.scale
        blocks, weather_maps = self._tables
        positions = shop.unit_count + 1 if self._is_line else 1
        heads = aligned((self.block_count, positions, shop.stage_count, LANES), scale.tick_type)
        heads[:, 0] = scale.ticks(shop.available)[:, None]
        crews = crews_of(self._remaining, scale, weather_maps)
        return Scenarios(
            sample=self._new_sample(scale.cost_type, stepwise=self._is_line and not self._committed),
            grid=self._grid._replace(release=self._grid.release.copy()),  # Commitments are written there.
            blocks=blocks,
            heads=heads,
            front=aligned((shop.stage_count, LANES), scale.tick_type),
            crews=crews._replace(rules=crews.rules[:0]) if self._is_line else crews,
            charges=charges_of(self._remaining, scale),
            committed=self._committed,
            shop=shop,
            table=new_timetable(shop),
            ticks_per_time=scale.ticks_per_time,
            last_tick=float(LAST_TICK if scale.narrow else np.inf),
        )

    def typical_cost(self) -> float:
        return typical_grid_cost(self._grid)

    def step_seconds(self) -> float:
        shop = self.shop
        one_block = (
            iteration_seconds(shop) / shop.unit_count
            if self._is_line
            else CREWS_SECONDS * shop.durations.size
        )
        return one_block * self.scale.slowdown * self.block_count**0.5  # Most moves are dropped early.

    def _new_tables(self, blocks: int) -> list[NDArray[Any]]:
        durations = aligned((blocks, *self.shop.durations.shape, LANES), self.scale.tick_type)
        return [durations, new_weather_maps(self.shop, self.scale, blocks)]

    def _fill(self, runs: Draw, durations: NDArray[Any], weather: NDArray[Any]) -> None:
        to_start = ((self.shop.durations > 0) & (self.shop.under_way == 0))[:, :, None]
        durations[:] = self.scale.work(np.moveaxis(runs.durations, 0, -1), to_start) * to_start
        fill_weather_maps(self.shop, self.scale, runs.skies, weather)


class ExactScenarioRanker(SampledRanker):
    """It times the scenarios one by one, and so affords only few."""

    supports = ~Feature(0)
    most_blocks = 8

    def landscape(self) -> ExactScenarios:
        sample = self._new_sample(np.float64, stepwise=False)
        return ExactScenarios(sample, self.shop, new_timetable(self.shop), *self._tables)

    def typical_cost(self) -> float:
        return typical_exact_cost(self.shop)

    def step_seconds(self) -> float:
        return LANES * exact_seconds(self.shop) * self.block_count**0.5

    def _new_tables(self, blocks: int) -> list[NDArray[Any]]:
        durations = np.empty((blocks, LANES, *self.shop.durations.shape))
        return [durations, np.empty((blocks, LANES, len(self.shop.seasons)), np.uint64)]

    def _fill(self, runs: Draw, durations: NDArray[Any], weather: NDArray[Any]) -> None:
        durations[:], weather[:] = runs.durations, runs.skies
