"""A shop's units in ticks, as all vector kernels read them."""

import numpy as np

from flowshop.arrays import Times
from flowshop.solver.kernels.vector import line
from flowshop.solver.kernels.vector.charges import Charges
from flowshop.solver.rankers.stage_tables import elapsed_by_tick
from flowshop.solver.rankers.ticks import Scale
from flowshop.solver.shop import Shop


def _tie(shop: Shop, scale: Scale) -> float:
    """The price of lateness, for each period. It is raised for float32, which would lose it."""
    return shop.prices.lateness * (1e5 if scale.narrow else 1.0) / shop.charging.rate


def _stakes(shop: Shop, scale: Scale) -> Times:
    """Each unit's weight; 0 if its penalty does not depend on the order."""
    return np.where(np.isfinite(shop.due) & shop.durations.any(axis=1), shop.weight + _tie(shop, scale), 0.0)


def _weight_factor(shop: Shop, scale: Scale) -> float:
    """A ranker's costs are never reported, so weights are scaled to where float32 is safe."""
    return float(2.0 ** -max(np.frexp(_stakes(shop, scale).max())[1], -1000))


def cost_per_penalty(shop: Shop, scale: Scale) -> float:
    """What a penalty of 1 comes to on the grid."""
    return _weight_factor(shop, scale) * scale.ticks_per_time / shop.charging.rate


def charges_of(shop: Shop, scale: Scale) -> Charges:
    factor = cost_per_penalty(shop, scale)
    terms = shop.terms.copy()
    terms["cap"] *= factor
    terms["due"][_stakes(shop, scale) == 0] = np.inf
    tie, elapsed = _tie(shop, scale) * factor, elapsed_by_tick(shop, scale)
    return Charges(shop.charging, terms, shop.weight * factor, tie, elapsed, 1 / scale.ticks_per_time)


def grid_of(shop: Shop, scale: Scale) -> line.Grid:
    """Without changeovers, which only a line keeps in its grid."""
    gaps = shop.lag[:-1].any() or not shop.durations.all()
    weight = _stakes(shop, scale) * _weight_factor(shop, scale)
    due = np.maximum(shop.due, 0.0)  # Moving it up to the origin changes every order's cost alike.
    if shop.prices.makespan:  # Kernels then take the largest penalty, which is the last finish.
        weight, due = np.ones_like(weight), np.zeros_like(due)
    return line.Grid(
        unit_count=shop.unit_count,
        stage_count=shop.stage_count,
        durations=scale.work(shop.durations, shop.durations > 0),
        release=scale.ticks(shop.release),
        due=scale.ticks(due),
        weight=weight.astype(scale.cost_type),
        lag=scale.ticks(shop.lag),
        timing=line.NO_WAIT if shop.no_wait else line.GAPS if gaps else line.PLAIN,
        blur=None,
        kinds=np.zeros(0, np.int64),
        changeovers=np.zeros((0, 0, 0), scale.tick_type),
    )


def typical_grid_cost(grid: line.Grid) -> float:
    return float(grid.durations.mean()) * (float(grid.weight.mean()) or 1.0)
