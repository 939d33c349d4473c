"""Every order of a few units, one after another."""

from flowshop.arrays import Order
from flowshop.solver.kernels.exact.landscape import Plans, restart
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.kernels.moves import copy_order


@inline
def _next_order(order: Order, pinned: int) -> bool:
    """Step to the next order in dictionary sequence; False after the last."""
    pivot = len(order) - 2
    while pivot >= pinned and order[pivot] > order[pivot + 1]:
        pivot -= 1
    if pivot < pinned:
        return False
    successor = len(order) - 1
    while order[successor] < order[pivot]:
        successor -= 1
    order[pivot], order[successor] = order[successor], order[pivot]
    for step in range(1, (len(order) - pivot + 1) // 2):
        order[pivot + step], order[-step] = order[-step], order[pivot + step]
    return True


@kernel
def try_orders(land: Plans, pinned: int, count: int, best: Order) -> bool:
    """Try `count` orders from `land.trial` on, keeping the cheapest in `best`; True when none is left."""
    lowest = restart(land, best)
    for _ in range(count):
        cost = restart(land, land.trial)
        if cost < lowest:
            lowest = cost
            copy_order(land.trial, best)
        if not _next_order(land.trial, pinned):
            return True
    return False
