"""The published algorithm: NEH, then a tabu search over swaps of late units, with multimoves."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Flags, Order, Times
from flowshop.model import Search
from flowshop.result import StopReason
from flowshop.runtime import stopwatch
from flowshop.solver.paper.pricing import Interrupted, Pricer, criterion_of, nominal_criterion
from flowshop.solver.search.task import Outcome, Task
from flowshop.solver.shop import Shop


class Taboo(NamedTuple):
    """`unit` may be put on `position` again only by a move that costs less than `cost`."""

    unit: int
    position: int
    cost: float


def search(task: Task) -> Outcome:
    shop, monitor, settings, began = task.shop, task.monitor, task.request.search, stopwatch.now()
    budget, iterations = _budget(shop, settings), 0
    best = listed = np.arange(shop.unit_count)
    lowest = math.inf

    def interrupted() -> bool:
        now = stopwatch.now()
        monitor.advance(max(iterations / max(budget, 1), (now - began) / max(task.deadline - began, 1e-9)))
        return monitor.stopped or now >= task.deadline

    def offer(order: Order, cost: float) -> None:
        nonlocal best, lowest
        if cost < lowest:
            best, lowest = order.copy(), cost
        monitor.record(best, lowest + shop.origin * pricer.makespan, iterations)

    pricer = Pricer(shop, criterion_of(task.request, shop), interrupted)
    if task.resume_from is not None:
        offer(task.resume_from, pricer.adopt(task.resume_from))
    start = _by_urgency(pricer, settings.pinned)
    try:
        _insert_each(pricer, start, settings.pinned)
    except Interrupted:
        # Half of NEH can be worse than the plan that the user already has.
        for order in (start, listed):
            offer(order, pricer.adopt(order))
        return Outcome(best, 0, "stopped" if monitor.stopped else "time_limit")
    offer(start, pricer.adopt(start))

    reason: StopReason
    try:
        for order, cost in tabu_search(pricer, best, settings):
            iterations += 1
            offer(order, cost)
        reason = "max_iterations" if iterations == budget else "converged"
    except Interrupted:
        reason = "stopped" if monitor.stopped else "time_limit"
    # A closed form that has underflowed to 0 proves nothing about the simulated penalty.
    if lowest == 0 and task.request.objective in ("nominal_penalty", "fuzzy_penalty"):
        return Outcome(best, iterations, "optimal", proven_optimal=True)
    return Outcome(best, iterations, reason)


def solve_anew(shop: Shop, search: Search, interrupted: Callable[[], bool]) -> Order | None:
    """The deterministic variant's order for a disturbed shop, or None if interrupted."""
    pricer = Pricer(shop, nominal_criterion(shop), interrupted)
    try:
        best = neh(pricer, search.pinned)
        lowest = pricer.adopt(best)
        for order, cost in tabu_search(pricer, best, search):
            if cost < lowest:
                best, lowest = order, cost
    except Interrupted:
        return None
    return best


def neh(pricer: Pricer, pinned: int = 0) -> Order:
    order = _by_urgency(pricer, pinned)
    _insert_each(pricer, order, pinned)
    return order


def _by_urgency(pricer: Pricer, pinned: int) -> Order:
    """By falling work − due; units without a due time, and all units for a makespan, by falling work."""
    work = pricer.shop.durations[pinned:].sum(axis=1)
    slack = -work if pricer.makespan else pricer.shop.due[pinned:] - work
    return np.concatenate([np.arange(pinned), pinned + np.lexsort((-work, slack))])


def _insert_each(pricer: Pricer, order: Order, pinned: int) -> None:
    """Move each unit to its best place among those before it. `order` is complete at every moment."""
    place = 0
    for count in range(pinned + 1, len(order)):
        pricer.adopt(order[:count], place)
        unit, place = order[count], pricer.best_place(order[: count + 1], pinned)
        order[place + 1 : count + 1] = order[place:count]
        order[place] = unit


def _budget(shop: Shop, search: Search) -> int:
    return shop.unit_count**2 if search.max_iterations is None else search.max_iterations


def tabu_search(pricer: Pricer, order: Order, search: Search) -> Iterator[tuple[Order, float]]:
    """Yield the order and its cost after each iteration, until no later one can be new."""
    units = len(order)
    length = math.ceil(math.sqrt(units)) if search.tabu_length is None else search.tabu_length
    taboos: deque[Taboo] = deque(maxlen=length)
    limits = np.full((units, units), np.inf)
    pairs = _pairs(units, search.pinned)
    cost = pricer.adopt(order)
    seen, seen_at = None, 0
    for iteration in range(_budget(pricer.shop, search)):
        # The search has no randomness: once its state comes back, it would circle to the end of its budget.
        state = (order.tobytes(), tuple(taboos))
        if state == seen:
            return
        if iteration >= seen_at * 1.25 + 4:
            seen, seen_at = state, iteration
        late = pricer.late()
        moves = pairs[late[pairs[:, 0]] | late[pairs[:, 1]]]
        if not len(moves) or (cost == 0 and not pricer.makespan):
            return
        costs = pricer.swaps(order, moves, _limits(limits, taboos, order, moves), cost)
        if costs.min() < np.inf:
            order, cost = _move(pricer, order, _choose(moves, costs, cost), costs.min(), late, taboos)
        elif taboos:
            taboos.popleft()
        yield order, cost


def _pairs(units: int, pinned: int) -> Order:
    """All swaps, nearest first. That settles ties, and finds a good move early to cut the others off with."""
    distance, first = np.triu_indices(max(units - pinned, 0), 1)
    first = first - distance - 1 + pinned
    return np.column_stack([first, first + distance + 1])


def _limits(table: Times, taboos: deque[Taboo], order: Order, moves: Order) -> Times:
    """The cost at which each swap becomes forbidden. `table` [unit, position] is left as it was, infinite."""
    for unit, position, cost in taboos:
        table[unit, position] = min(table[unit, position], cost)
    first, second = moves.T
    limits = np.minimum(table[order[first], second], table[order[second], first])
    for unit, position, _ in taboos:
        table[unit, position] = np.inf
    return limits


def _choose(moves: Order, costs: Times, cost: float) -> list[list[int]]:
    """The best swap, then the improving ones, best first, whose ranges overlap none chosen before."""
    chosen = [moves[costs.argmin()].tolist()]
    improving = costs < cost
    moves, costs = moves[improving], costs[improving]
    while True:
        apart = (moves[:, 1] < chosen[-1][0]) | (moves[:, 0] > chosen[-1][1])
        moves, costs = moves[apart], costs[apart]
        if not len(moves):
            return chosen
        chosen.append(moves[costs.argmin()].tolist())


def _move(
    pricer: Pricer, order: Order, swaps: list[list[int]], single: float, late: Flags, taboos: deque[Taboo]
) -> tuple[Order, float]:
    """Make all the swaps if together they beat the first, which costs `single`; else only the first."""
    for made in (swaps, swaps[:1]):
        moved = order.copy()
        for first, second in made:
            moved[first], moved[second] = order[second], order[first]
        cost = pricer.adopt(moved)
        if len(made) == 1 or cost < single:
            break
    for first, second in made:
        position = first if late[second] else second  # Of two late units, the one brought forward is listed.
        taboos.append(Taboo(int(moved[position]), position, cost))
    return moved, cost
