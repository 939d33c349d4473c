"""Running one beam search."""

from collections.abc import Callable

import numpy as np

from flowshop.arrays import LANES, Order, aligned
from flowshop.solver.features import Feature
from flowshop.solver.kernels.vector.beam import CHILD, WORD, Beam, descend
from flowshop.solver.kernels.vector.heads import Neighbours
from flowshop.solver.rankers import LineRanker, Ranker
from flowshop.solver.search.beam_guide import Guide, estimate_prices
from flowshop.solver.shop import Shop

SUPPORTS = Feature.GAPS | Feature.NO_WAIT
MOST_NODES = 24_000_000  # Over all levels and threads, at 6 bytes each.
MOST_UNITS = 1500  # The prices take some 50 bytes for each pair of units, on every thread.
WIDEST = 100_000
CALL_SECONDS = 0.01
PRICING_SECONDS = 4e-7  # Per pair of units, with room to spare.


def _node_seconds(units: int, stages: int) -> float:
    """A rough time to extend one partial order, on the scale of `iteration_seconds`."""
    return 4e-10 * (units / 2 * (10 * stages + 60) / LANES + 5 * stages + 200)


def width_for(shop: Shop, seconds: float, threads: int) -> int:
    units, stages = shop.durations.shape
    width = min(seconds / units / _node_seconds(units, stages), MOST_NODES / threads / units, WIDEST)
    return LANES * max(1, int(width / LANES))


def applies(ranker: Ranker, seconds: float) -> bool:
    """The beam builds on a line in 16 bits. `seconds` must cover its prices, which cannot be interrupted."""
    units = ranker.shop.unit_count
    if not isinstance(ranker, LineRanker) or ranker.features not in SUPPORTS:
        return False
    fits = units <= MOST_UNITS and seconds >= PRICING_SECONDS * units**2
    return fits and ranker.scale.narrow and bool(ranker.grid.weight.any())


def beam_search(
    land: Neighbours, order: Order, pinned: int, guide: Guide, width: int, interrupted: Callable[[], bool]
) -> Order:
    """A new order. `order` guides the beam, and is returned if it is interrupted."""
    units, stages = land.grid.durations.shape
    beam = new_beam(land, order, pinned, guide, width // LANES)
    step = max(1, int(CALL_SECONDS / (width * _node_seconds(units, stages))))
    nodes = 1
    for level in range(0, units, step):
        if interrupted():
            return order
        nodes = descend(beam, level, min(level + step, units), nodes)

    return trace_back(beam, int(beam.costs[units % 2].ravel()[:nodes].argmin()))


def trace_back(beam: Beam, node: int) -> Order:
    """The order that a node of the last level stands for."""
    order = np.empty(len(beam.units), np.int64)
    for level in reversed(range(len(order))):
        order[level], node = beam.units[level, node], beam.parents[level, node]
    return order


def new_beam(land: Neighbours, order: Order, pinned: int, guide: Guide, blocks: int) -> Beam:
    (units, stages), width = land.grid.durations.shape, blocks * LANES
    stage_prices, unit_prices = estimate_prices(land, order, guide)
    fronts = aligned((2, blocks, stages, LANES), np.uint16)
    fronts[0, 0] = land.heads[0]
    return Beam(
        grid=land.grid,
        pinned=pinned,
        stage_prices=stage_prices,
        unit_prices=unit_prices,
        fronts=fronts,
        costs=aligned((2, blocks, LANES), np.float32),
        placed=aligned((2, blocks, -(-units // WORD), LANES), np.uint16),
        keys=np.zeros((2, width), np.int64),
        unit_keys=np.random.default_rng(0).integers(0, 2**63, (units,)),
        parents=np.empty((units, width), np.int32),
        units=np.empty((units, width), np.uint16),
        children=np.empty(4 * width + LANES, CHILD),
        seen=np.empty(1 << (8 * width).bit_length(), np.int32),
        front=aligned((stages, LANES), np.uint16),
        scores=aligned((LANES,), np.float32),
        chosen=np.zeros(LANES, np.int64),
    )
