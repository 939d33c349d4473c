"""Which shops the vector kernels can time unit by unit, and the changeovers of those."""

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver.kernels.exact.dispatch import changeover_cell
from flowshop.solver.kernels.rankers.line import Ticks
from flowshop.solver.search.ticks import Scale
from flowshop.solver.shop import NOBODY, Shop, is_line, plain_stages

MOST_CHANGEOVERS = 4_000_000


def _kinds(shop: Shop) -> tuple[Order, Order]:
    """One unit of each kind, and each unit's kind."""
    keys = np.ascontiguousarray(shop.families.T).view(f"V{8 * len(shop.rules)}").ravel()
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


def goes_in_line(shop: Shop) -> bool:
    """Whether it is a line but for changeovers, and these always follow the unit before on the list."""
    if not shop.changeovers.size:
        return is_line(shop)
    rules, changing = shop.rules.copy(), shop.rules["named"] >= 0
    rules["named"] = -1
    if not (plain_stages(rules).all() and shop.charging.linear and shop.durations[:, changing].all()):
        return False
    return len(_kinds(shop)[0]) ** 2 * len(rules) <= MOST_CHANGEOVERS


def changeovers_from_origin(shop: Shop, scale: Scale) -> Times:
    """Ticks begin at the origin. A crew that is there earlier has done that much of its first changeover."""
    changeovers = shop.changeovers.copy()
    for rule, available in zip(shop.rules, shop.available, strict=True):
        if rule["named"] >= 0 and scale.narrow:
            changeovers[rule["table"] :][: rule["named"] + 1] += min(available, 0.0)
    return changeovers


def changeovers_by_kind(shop: Shop, scale: Scale) -> tuple[Order, Ticks]:
    """As a `Grid` holds them; none unless the shop goes in line."""
    if not shop.changeovers.size or not goes_in_line(shop):
        return np.zeros(0, np.int64), np.zeros((0, 0, 0), scale.tick_type)
    (examples, kinds), ticks = _kinds(shop), scale.ticks(changeovers_from_origin(shop, scale))
    table = np.zeros((len(examples) + 1, len(examples), len(shop.rules)), scale.tick_type)
    for stage, rule in enumerate(shop.rules.view(np.recarray)):
        if rule.named >= 0:
            families = shop.families[stage, examples]
            cells = changeover_cell.py_func(rule, np.append(families, NOBODY)[:, None], families)  # type: ignore[attr-defined]
            table[:, :, stage] = ticks[cells]
    return np.append(kinds, len(examples)), table
