"""Laying a shop out for the vector kernels, in 16-bit ticks wherever its range allows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from flowshop.arrays import Order, Times, aligned
from flowshop.kernels.exact.schedule import QUIET, plan, run
from flowshop.kernels.exact.timetable import new_timetable
from flowshop.kernels.lanes import LANES
from flowshop.kernels.rankers import line
from flowshop.kernels.rankers.crews import Crews
from flowshop.kernels.rankers.lists import MOVE, Lists
from flowshop.kernels.rankers.neighbours import Neighbours
from flowshop.kernels.rankers.scenarios import Scenarios
from flowshop.shop import Shop, has_commitments, is_line

LAST_TICK = 2**16 - 1
HEADROOM = 2.0  # Room for orders that take this many times as long as the one measured.
FEWEST_TICKS = 8  # For a short operation; rounding would otherwise decide the ranking.
WHOLE_SCALES = (1, 2, 4, 8, 10, 20, 60, 100, 1000)  # Halves, decimals, minutes.


class Scale(NamedTuple):
    ticks_per_time: float
    narrow: bool
    exact: bool  # Nothing is rounded, and no order can run past the last tick.

    @property
    def tick_type(self) -> DTypeLike:
        return np.uint16 if self.narrow else np.float64

    @property
    def cost_type(self) -> DTypeLike:
        return np.float32 if self.narrow else np.float64

    def ticks(self, times: Times) -> line.Ticks:
        if not self.narrow:
            return np.array(times, float, order="C")
        return np.clip(np.rint(times * self.ticks_per_time), 0, LAST_TICK).astype(np.uint16, order="C")

    def work(self, durations: Times, has_work: NDArray[np.bool_]) -> line.Ticks:
        """Durations in ticks. Work never rounds to 0, which would mean that it is skipped."""
        ticks = self.ticks(durations)
        return np.maximum(ticks, (has_work * (1 if self.narrow else 1e-300)).astype(ticks.dtype), out=ticks)


WIDE = Scale(1.0, narrow=False, exact=True)


def choose_scale(shop: Shop, order: Order, longest: Times | None = None) -> Scale:
    """The finest 16-bit scale that holds the schedule, also with the `longest` durations; else float64."""
    table = new_timetable(shop)
    plan(shop, order, table, QUIET)
    if longest is not None:
        run(shop, longest, order, table, QUIET)
    work = shop.durations[shop.durations > 0]
    if not work.size or table.ready.max() < 1e-100:
        return WIDE
    finest = LAST_TICK / (HEADROOM * table.ready.max())
    if longest is None:
        safe = LAST_TICK / _latest_finish(shop)
        finest = max(finest, safe)
        dates = np.concatenate([shop.release, shop.available, shop.due[np.isfinite(shop.due)]])
        numbers = np.concatenate([work, shop.lag, shop.changeovers, dates[dates > 0]])
        for scale in WHOLE_SCALES:
            if scale <= finest and work.min() * scale > 0.5 and _all_whole(numbers * scale):
                return Scale(float(scale), narrow=True, exact=scale <= safe)
    if np.quantile(work, 0.25) * finest < FEWEST_TICKS:
        return WIDE
    return Scale(float(finest), narrow=True, exact=False)


def _latest_finish(shop: Shop) -> float:
    """No order ends later. On a plain path each operation is the first of its unit or of its stage."""
    durations, begin = shop.durations, max(shop.release.max(), shop.available.max())
    if shop.no_wait or not is_line(shop):
        changing = np.count_nonzero(shop.rules["named"] >= 0) * shop.changeovers.max(initial=0.0)
        return float(begin + durations.sum() + len(durations) * (shop.lag.sum() + changing))
    return float(begin + durations.max(axis=1).sum() + durations.max(axis=0).sum() + shop.lag.sum())


def _all_whole(numbers: Times) -> bool:
    return bool((abs(numbers - np.rint(numbers)) < 1e-9).all())


def _grid(shop: Shop, scale: Scale, no_wait: bool, makespan: bool = False) -> line.Grid:
    gaps = shop.lag[:-1].any() or not shop.durations.all()
    # Costs rank orders and are never reported, so weights are scaled to where float32 is safe. A due
    # date before the origin is moved to it, which changes every order's cost by the same amount.
    weight = np.where(np.isfinite(shop.due) & shop.durations.any(axis=1), shop.weight, 0.0)
    due = np.maximum(shop.due, 0.0)
    if makespan:
        weight, due = np.ones_like(weight), np.zeros_like(due)
    else:
        weight /= 2.0 ** np.frexp(weight.max())[1]
    if not is_line(shop):
        due += np.append(shop.lag, 0.0)[shop.last_stage]  # The crews' kernel adds the last lag too.
    return line.Grid(
        durations=scale.work(shop.durations, shop.durations > 0),
        release=scale.ticks(shop.release),
        due=scale.ticks(due),
        weight=weight.astype(scale.cost_type),
        lag=scale.ticks(shop.lag),
        timing=line.NO_WAIT if no_wait else line.GAPS if gaps else line.PLAIN,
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
        partners=np.zeros(LANES, np.int64),
        costs=aligned((LANES,), scale.cost_type),
    )


def _families(shop: Shop, scale: Scale) -> line.Ticks:
    """[unit, stage]; without stages if there are no changeovers."""
    return np.array(
        shop.families.T[:, : None if shop.changeovers.size else 0] + 1, scale.tick_type, order="C"
    )


def _crews(shop: Shop, scale: Scale) -> Crews:
    units, families = 0 if is_line(shop) else len(shop.due), _families(shop, scale)
    changeovers = shop.changeovers.copy()
    for rule, available in zip(shop.rules, shop.available, strict=True):
        # Ticks begin at the origin. A crew that is there earlier has done that much of its first changeover.
        changeovers[rule["table"] :][: rule["named"] + 1] += min(available, 0.0) * scale.narrow
    return Crews(
        rules=shop.rules if units else shop.rules[:0],
        changeovers=scale.ticks(changeovers),
        lag=scale.ticks(shop.lag),
        arrival=scale.ticks(shop.available),
        operations=np.count_nonzero(shop.durations, axis=0),
        families=np.add(aligned((*families.shape, LANES), scale.tick_type), families[:, :, None]),
        ready=aligned((units, LANES), scale.tick_type),
        queue=aligned((units, 3, LANES), scale.tick_type),
        state=aligned((shop.rules["crews"].max(), 2, LANES), scale.tick_type),
        scratch=aligned((2, LANES), scale.tick_type),
    )


def build_lists(shop: Shop, scale: Scale, makespan: bool = False) -> Lists:
    """Ranks moves under the shop's durations, as if no crew were continuous and units could wait."""
    units, stages = shop.durations.shape
    return Lists(
        grid=_grid(shop, scale, False, makespan),
        makespan=makespan,
        crews=_crews(shop, scale),
        families=_families(shop, scale),
        moves=np.zeros(LANES, MOVE),
        durations=aligned((units, stages, LANES), scale.tick_type),
        due=aligned((units, LANES), scale.tick_type),
        weight=aligned((units, LANES), scale.cost_type),
        positions=np.arange(units),
        costs=aligned((LANES,), scale.cost_type),
    )


def new_blocks(shop: Shop, scale: Scale, count: int) -> line.Ticks:
    return aligned((count, *shop.durations.shape, LANES), scale.tick_type)


def pack_block(shop: Shop, scale: Scale, durations: Times) -> line.Ticks:
    """32 runs as [unit, stage, lane]."""
    return scale.work(np.moveaxis(durations, 0, -1), (shop.durations > 0)[:, :, None])


def build_scenarios(shop: Shop, scale: Scale, blocks: line.Ticks, tau: float, tail: float) -> Scenarios:
    """Ranks moves on `blocks`, which it only reads, so that threads can share them."""
    count, units, stages, _ = blocks.shape
    heads = aligned((count, units + 1 if is_line(shop) else 1, stages, LANES), blocks.dtype)
    heads[:, 0] = scale.ticks(shop.available)[:, None]
    return Scenarios(
        grid=_grid(shop, scale, no_wait=False),
        blocks=blocks,
        tau=float(tau),
        tail=float(tail),
        heads=heads,
        known=np.zeros(count, np.int64),
        front=aligned((stages, LANES), blocks.dtype),
        penalties=aligned((2, count, units, LANES), scale.cost_type),
        totals=aligned((2, count, LANES), scale.cost_type),
        trial=np.arange(units),
        crews=_crews(shop, scale),
        committed=has_commitments(shop),
        stepwise=is_line(shop) and not has_commitments(shop),
        shop=shop,
        table=new_timetable(shop),
        ticks_per_time=scale.ticks_per_time,
        last_tick=float(LAST_TICK if scale.narrow else np.inf),
    )
