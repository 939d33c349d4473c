"""What every ranker tells the search."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from flowshop.arrays import Order
from flowshop.solver.features import Feature, features_of
from flowshop.solver.kernels.tabu import Landscape
from flowshop.solver.rankers.ticks import WIDE, Scale
from flowshop.solver.shop import Shop

NONE_FIXED = np.zeros(0, np.int64)
CREWS_SECONDS = 2.5e-8  # To time one operation among crews, exactly or in all lanes.
SINGLE_MOVES_PER_UNIT = 2  # They take about as long as pricing 32 places for one unit of a line.


class Cooling(NamedTuple):
    """How readily a walk accepts worse orders."""

    hot: float  # The share of worsening moves that are made at first.
    cold: float  # The same at the end of the cooling.
    kicking: float  # The share of the walk that follows: descents, each after a kick of the best order.


def iteration_seconds(shop: Shop) -> float:
    """A rough time for one pass over a line's units. It follows from the size, so that work is repeatable."""
    units, stages = shop.durations.shape
    return 4e-10 * units * (min(units, 32) * (5 * stages + 60) + units / 2 * (1.5 * stages + 15) + 600)


class Ranker(ABC):
    """Threads share a ranker and its tables. Each walk works in a landscape of its own."""

    supports: ClassVar[Feature]
    steps_per_unit: ClassVar[float] = SINGLE_MOVES_PER_UNIT  # In one iteration.

    def __init__(self, shop: Shop, scale: Scale = WIDE, fixed: Order = NONE_FIXED) -> None:
        """The `fixed` units stand first in every order."""
        self.shop, self.scale, self.fixed = shop, scale, fixed

    @classmethod
    def accepts(cls, shop: Shop, fixed: Order = NONE_FIXED) -> bool:
        return features_of(shop) in cls.supports

    @cached_property
    def features(self) -> Feature:
        return features_of(self.shop)

    @property
    def rounds(self) -> bool:
        """Whether its times differ from the exact ones."""
        return not self.scale.exact

    @abstractmethod
    def landscape(self) -> Landscape:
        """The kernel's tables, with fresh working space."""

    @abstractmethod
    def cooling(self, poor_guide: bool) -> Cooling:
        """For a walk that may reshape the order. `poor_guide`: this shop is far from the true objective."""

    @abstractmethod
    def typical_cost(self) -> float:
        """Of one unit that is late by one operation, on the landscape's scale. Walks begin that hot."""

    @abstractmethod
    def step_seconds(self) -> float:
        """A rough time for one step of a walk."""
