"""An alternative as a change to the shop, so that it shares everything else with the problem itself."""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.model import Alternative, Problem
from flowshop.solver.features import with_short_cuts
from flowshop.solver.shop import CREW, NOBODY, Shop


class WhatIf(NamedTuple):
    alternative: Alternative
    crews: Order  # [stage]
    factors: Times  # [stage]: on its durations.
    passing: bool
    order: Order | None = None  # The best for this alternative, once it has been searched.

    @classmethod
    def of(cls, alternative: Alternative, problem: Problem) -> "WhatIf":
        changed = problem.with_crews_of(alternative)
        factors = {change.id: change.duration_factor for change in alternative.stages}
        return cls(
            alternative,
            crews=np.array([stage.crews for stage in changed.stages]),
            factors=np.array([factors.get(stage.id, 1.0) for stage in problem.stages], float),
            passing=changed.allows_passing,
        )

    def or_else(self, chosen: Order) -> Order:
        return chosen if self.order is None else self.order

    def changes(self, shop: Shop) -> bool:
        changed = (self.crews != shop.rules["crews"]) | (self.factors != 1)
        return bool(
            (changed & shop.durations.any(axis=0)).any() or (shop.rules["passing"][1:] != self.passing).any()
        )

    def applied_to(self, shop: Shop) -> Shop:
        rules, under_way = shop.rules.copy(), shop.under_way.copy()
        rules["crews"], rules["passing"][1:] = self.crews, self.passing
        last_work = np.full((len(rules), self.crews.max()), np.array((-np.inf, NOBODY, NOBODY), CREW))
        for stage, (before, after) in enumerate(zip(shop.rules["crews"], self.crews, strict=True)):
            kept = np.arange(before)
            if after < before:  # The crews that are at work stay, and are numbered anew.
                kept = np.sort(np.argsort(~np.isin(kept + 1, under_way[:, stage]), kind="stable")[:after])
                under_way[:, stage] = np.searchsorted(kept + 1, under_way[:, stage], "right")
            last_work[stage, : len(kept)] = shop.last_work[stage, kept]
        durations = shop.durations * self.factors
        return with_short_cuts(
            shop._replace(durations=durations, rules=rules, last_work=last_work, under_way=under_way)
        )
