"""Laying a shop out as a chain, where each unit follows the one before it at a constant delay."""

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver.kernels.exact.schedule import QUIET, plan
from flowshop.solver.kernels.exact.timetable import new_timetable
from flowshop.solver.kernels.rankers.chain import LINK, Chain, hold_apart
from flowshop.solver.shop import Shop

MOST_UNITS = 1500  # The delays take 16 bytes for each pair of units,
MOST_UPDATES = 1e8  # and a step for each pair and stage, which cannot be interrupted.


def is_chain(shop: Shop, fixed: Order) -> bool:
    """Whether the delays are constant behind the `fixed` units, and no vector kernel would do better."""
    (units, stages), rules = shop.durations.shape, shop.rules
    if not (shop.no_wait if stages > 1 else shop.changeovers.size):
        return False
    if units > MOST_UNITS or units * shop.durations.size > MOST_UPDATES:
        return False
    if (rules["crews"] > 1).any() or shop.periods.size or shop.continuous.any() or not shop.charging.linear:
        return False
    release = np.delete(shop.release, fixed)
    together = release.max(initial=-np.inf) <= max(release.min(initial=np.inf), shop.available[0])
    return bool(together and np.delete(shop.durations, fixed, axis=0).all())


def delays_of(shop: Shop, fixed: Order) -> tuple[Times, Times]:
    """[before, after] and [after, before]. The fixed units take no time, and the next one makes up for it."""
    units, table = len(shop.due), new_timetable(shop)
    plan(shop, fixed, table, QUIET)
    crews, work = table.crews[:, 0], np.ascontiguousarray(shop.durations.T)
    ends = np.cumsum(work + shop.lag[:, None], axis=0) - shop.lag[:, None]
    delays = np.zeros((units + 1, units + 1))
    delays[units, :units] = shop.release
    hold_apart(
        shop.rules,
        shop.changeovers,
        np.column_stack([shop.families, crews["family"]]),
        ends - work,
        np.column_stack([ends, np.maximum(crews["free"], shop.available)]),
        delays,
    )
    delays[:, :units] += ends[-1]
    delays[:units, :units] -= ends[-1][:, None]
    delays[fixed] = delays[units]
    delays[:, fixed] = 0.0
    return delays, np.ascontiguousarray(delays.T)


def build_chain(shop: Shop, fixed: Order, delays: tuple[Times, Times], makespan: bool) -> Chain:
    dated, links = np.isfinite(shop.due), np.zeros(len(shop.due) + 2, LINK)
    weight = np.where(dated, shop.weight, 0.0)
    weight[fixed], links["unit"][0] = 0.0, len(shop.due)
    due = np.where(dated, np.maximum(shop.due, 0.0), 0.0)
    return Chain(*delays, np.append(due, 0.0), np.append(weight, 0.0), makespan, links, np.zeros(1, np.int64))
