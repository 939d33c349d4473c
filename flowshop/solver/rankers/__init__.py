"""The ways to price moves for the tabu search, and the choice among them.

A ranker lays a shop out for one kernel. The fast ones may round or simplify, since exact timing judges the
orders that they find. The first that supports all of a shop's features is taken, and else exact timing.
"""

from flowshop.arrays import Order
from flowshop.solver.rankers.chain import ChainRanker
from flowshop.solver.rankers.exact import ExactRanker
from flowshop.solver.rankers.line import LineRanker
from flowshop.solver.rankers.lists import ListRanker
from flowshop.solver.rankers.ranker import Ranker
from flowshop.solver.rankers.scenarios import ExactScenarioRanker, SampledRanker, VectorScenarioRanker
from flowshop.solver.shop import Shop

FOR_FIXED_DURATIONS: tuple[type[Ranker], ...] = (ChainRanker, LineRanker, ListRanker)
FOR_SCENARIOS: tuple[type[SampledRanker], ...] = (VectorScenarioRanker,)


def for_fixed_durations(shop: Shop, fixed: Order) -> type[Ranker]:
    return next((kind for kind in FOR_FIXED_DURATIONS if kind.accepts(shop, fixed)), ExactRanker)


def for_scenarios(shop: Shop, fixed: Order) -> type[SampledRanker]:
    return next((kind for kind in FOR_SCENARIOS if kind.accepts(shop, fixed)), ExactScenarioRanker)
