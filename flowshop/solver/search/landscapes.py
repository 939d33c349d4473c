"""Laying a shop out for the vector kernels."""

import numpy as np

from flowshop.arrays import Times, aligned
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.kernels.lanes import LANES
from flowshop.solver.kernels.rankers import line
from flowshop.solver.kernels.rankers.charges import Charges
from flowshop.solver.kernels.rankers.heads import Neighbours
from flowshop.solver.kernels.rankers.lists import MOVE, Lists
from flowshop.solver.kernels.rankers.scenarios import Scenarios
from flowshop.solver.search.lines import changeovers_by_kind, goes_in_line
from flowshop.solver.search.stage_tables import crews_of, elapsed_by_tick, families_of
from flowshop.solver.search.stand_ins import after_work_under_way
from flowshop.solver.search.ticks import LAST_TICK, Scale
from flowshop.solver.shop import Shop, has_commitments


def _tie(shop: Shop, scale: Scale) -> float:
    """float32 would lose the trace that chooses between orders of equal cost."""
    return shop.charging.tie * (1e5 if scale.narrow else 1.0) / shop.charging.rate


def _stakes(shop: Shop, scale: Scale) -> Times:
    """The weight of each unit whose penalty depends on the order."""
    return np.where(np.isfinite(shop.due) & shop.durations.any(axis=1), shop.weight + _tie(shop, scale), 0.0)


def _cost_scale(shop: Shop, scale: Scale) -> float:
    """Costs rank orders and are never reported, so weights are scaled to where float32 is safe."""
    return float(2.0 ** -max(np.frexp(_stakes(shop, scale).max())[1], -1000))


def cost_per_penalty(shop: Shop, scale: Scale) -> float:
    return _cost_scale(shop, scale) * scale.ticks_per_time / shop.charging.rate


def _charges(shop: Shop, scale: Scale) -> Charges:
    factor = cost_per_penalty(shop, scale)
    terms = shop.terms.copy()
    terms["cap"] *= factor
    terms["due"][_stakes(shop, scale) == 0] = np.inf
    charging = shop.charging._replace(tie=_tie(shop, scale) * factor)
    return Charges(
        charging, terms, shop.weight * factor, elapsed_by_tick(shop, scale), 1 / scale.ticks_per_time
    )


def _grid(shop: Shop, scale: Scale, no_wait: bool, makespan: bool = False) -> line.Grid:
    gaps = shop.lag[:-1].any() or not shop.durations.all()
    # A due date before the origin is moved to it, which changes every order's cost by the same amount.
    weight, due = _stakes(shop, scale) * _cost_scale(shop, scale), np.maximum(shop.due, 0.0)
    if makespan:
        weight, due = np.ones_like(weight), np.zeros_like(due)
    kinds, changeovers = changeovers_by_kind(shop, scale)
    return line.Grid(
        durations=scale.work(shop.durations, shop.durations > 0),
        release=scale.ticks(shop.release),
        due=scale.ticks(due),
        weight=weight.astype(scale.cost_type),
        lag=scale.ticks(shop.lag),
        timing=line.NO_WAIT if no_wait else line.GAPS if gaps else line.PLAIN,
        blur=None,
        kinds=kinds,
        changeovers=changeovers,
    )


def build_neighbours(shop: Shop, scale: Scale, makespan: bool = False) -> Neighbours:
    """Ranks moves under the shop's durations; continuous crews are taken as ordinary ones."""
    units, stages = shop.durations.shape
    grid = _grid(shop, scale, shop.no_wait, makespan)
    heads = aligned((units + 1, stages, LANES), grid.lag.dtype)
    heads[0] = scale.ticks(shop.available)[:, None]
    return Neighbours(
        grid=grid,
        makespan=makespan,
        heads=heads,
        head_costs=aligned((units + 1, LANES), scale.cost_type),
        known=np.zeros(1, np.int64),
        front=aligned((stages, LANES), grid.lag.dtype),
        entry=aligned((stages, LANES), grid.lag.dtype),
        partners=np.zeros(LANES, np.int64),
        costs=aligned((LANES,), scale.cost_type),
    )


def build_lists(shop: Shop, scale: Scale, makespan: bool = False) -> Lists:
    """Ranks moves under the shop's durations, as if no crew were continuous and units could wait."""
    # Without the tie: the best of 32 moves would always be a trace of it, and the walk would stop climbing.
    shop = after_work_under_way(shop)._replace(charging=shop.charging._replace(tie=0.0))
    units, stages = shop.durations.shape
    return Lists(
        grid=_grid(shop, scale, False, makespan),
        makespan=makespan,
        crews=crews_of(shop, scale),
        charges=_charges(shop, scale),
        families=families_of(shop, scale),
        moves=np.zeros(LANES, MOVE),
        durations=aligned((units, stages, LANES), scale.tick_type),
        units=aligned((units, LANES), scale.tick_type),
        due=aligned((units, LANES), scale.tick_type),
        weight=aligned((units, LANES), scale.cost_type),
        positions=np.arange(units),
        costs=aligned((LANES,), scale.cost_type),
    )


def new_blocks(shop: Shop, scale: Scale, count: int) -> line.Ticks:
    return aligned((count, *shop.durations.shape, LANES), scale.tick_type)


def pack_block(shop: Shop, scale: Scale, durations: Times) -> line.Ticks:
    """32 runs as [unit, stage, lane]."""
    to_start = ((shop.durations > 0) & (shop.under_way == 0))[:, :, None]
    return scale.work(np.moveaxis(durations, 0, -1), to_start) * to_start


def build_scenarios(
    shop: Shop, scale: Scale, blocks: line.Ticks, tau: float, tail: float, dry_maps: line.Ticks | None = None
) -> Scenarios:
    """Ranks moves on `blocks` and their `dry_maps`, which it only reads, so that threads can share them."""
    (count, units, stages, _), settled = blocks.shape, after_work_under_way(shop)
    heads = aligned((count, units + 1 if goes_in_line(shop) else 1, stages, LANES), blocks.dtype)
    heads[:, 0] = scale.ticks(shop.available)[:, None]
    return Scenarios(
        grid=_grid(settled, scale, no_wait=False),
        blocks=blocks,
        tau=float(tau),
        tail=float(tail),
        heads=heads,
        known=np.zeros(count, np.int64),
        front=aligned((stages, LANES), blocks.dtype),
        penalties=aligned((2, count, units, LANES), scale.cost_type),
        totals=aligned((2, count, LANES), scale.cost_type),
        trial=np.arange(units),
        crews=crews_of(settled, scale, dry_maps),
        charges=_charges(settled, scale),
        committed=has_commitments(shop),
        stepwise=goes_in_line(shop) and not has_commitments(shop),
        shop=shop,
        table=new_timetable(shop),
        ticks_per_time=scale.ticks_per_time,
        last_tick=float(LAST_TICK if scale.narrow else np.inf),
    )
