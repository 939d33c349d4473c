"""Pricing the moves of the published algorithm, exactly, under each of its criteria.

A move leaves the units before it alone, so its walk starts from their stored finish times. It is given
up once a lower bound shows that the move is of no interest, which never changes the search's course.
"""

import math
from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order, Times
from flowshop.solver.kernels.exact.cost import tardiness_at
from flowshop.solver.kernels.exact.schedule import fuzzy_cost, nominal_cost
from flowshop.solver.kernels.exact.timetable import Timetable
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.paper.closed_forms import erlang_tardiness, normal_tardiness
from flowshop.solver.shop import Shop

NOMINAL, FUZZY, MAKESPAN, NORMAL, ERLANG = range(5)


class Criterion(NamedTuple):
    """A unit's mean finish is the sum, over the layers, of share × its finish with that layer's durations."""

    form: int
    layers: Times  # [layer, unit, stage]: three corners if fuzzy, else the nominal durations.
    shares: Times
    spread_factor: float
    rate: float
    tau: float
    stepwise: bool  # Otherwise (lags, continuity) each order is timed whole.


class Trail(NamedTuple):
    """The state of an order before each of its positions."""

    free: Times  # [position, layer, stage]
    squares: Times  # [position, stage]: Σp² on the critical path that ends at `free`.
    cost: Times
    mean: Times  # Of the finish of the unit at this position.
    tardiness: Times  # Of that unit, as the criterion sees it.


class Workspace(NamedTuple):
    current: Trail
    trial: Trail
    # The last r units of the current order cost at least floor[r] + slope[r] · free, whatever precedes them.
    floor: Times
    slope: Times
    known: Times  # [unit, slot]: a finish and its Erlang tardiness, which is slow and asked for often.


@inline
def _walk(
    shop: Shop,
    by: Criterion,
    work: Workspace,
    trail: Trail,
    order: Order,
    first: int,
    tail: int,
    cutoff: float,
) -> float:
    """Time `order` from position `first`; infinite if it costs at least `cutoff`.

    Its last `tail` units are those of the current order. The closed forms assume the plain problem.
    """
    layers, free, squares, known, slope = by.layers, trail.free, trail.squares, work.known, work.slope
    stages, cost = layers.shape[2], work.current.cost[first]
    for stage in range(stages):
        squares[first, stage] = work.current.squares[first, stage]
        for layer in range(len(layers)):
            free[first, layer, stage] = work.current.free[first, layer, stage]
    for position in range(first, len(order)):
        unit, left, bound = order[position], len(order) - position, cost
        if left <= tail:
            bound += work.floor[left]
            for layer in range(len(layers)):
                for stage in range(stages):
                    bound += slope[left, layer, stage] * free[position, layer, stage]
        if bound >= cutoff:
            return np.inf

        mean = finish = 0.0
        for layer in range(len(layers)):
            finish = shop.release[unit]
            for stage in range(stages):
                busy = free[position, layer, stage]
                if shop.durations[unit, stage] > 0:
                    busy = finish = max(finish, busy) + layers[layer, unit, stage]
                free[position + 1, layer, stage] = busy
            mean += by.shares[layer] * finish

        tardiness = tardiness_at(shop, unit, mean)
        if by.form == NORMAL:
            ready = own = 0.0
            for stage in range(stages):
                # Of two equally long paths, the more uncertain one counts.
                busy = free[position, 0, stage]
                own = max(squares[position, stage] if busy >= ready else 0.0, own if ready >= busy else 0.0)
                squares[position + 1, stage] = own = own + layers[0, unit, stage] * layers[0, unit, stage]
                ready = free[position + 1, 0, stage]
            if by.spread_factor * own > 0:
                expected, deviation = normal_tardiness(
                    mean, by.spread_factor * math.sqrt(own), shop.due[unit]
                )
                tardiness = expected + by.tau * deviation
        elif by.form == ERLANG:
            slot = int(finish) & (known.shape[1] - 1)
            if known[unit, slot, 0] != finish:
                expected, deviation = erlang_tardiness(by.rate * mean, by.rate, shop.due[unit])
                known[unit, slot, 0], known[unit, slot, 1] = finish, expected + by.tau * deviation
            tardiness = known[unit, slot, 1]

        cost = max(cost, finish) if by.form == MAKESPAN else cost + shop.weight[unit] * tardiness
        trail.cost[position + 1], trail.mean[position], trail.tardiness[position] = cost, mean, tardiness
    return cost


@kernel
def _bound_tails(shop: Shop, by: Criterion, work: Workspace, order: Order) -> None:
    """Fill `floor` and `slope` by sending each late unit's weight back along its critical path.

    Those paths stay paths whatever comes before them, and no tardiness is below mean − due (Jensen).
    """
    free, slope, excess = work.current.free, work.slope, 0.0
    for left in range(1, len(order) + 1):
        position = len(order) - left
        unit = order[position]
        late, weight = work.current.mean[position] - shop.due[unit], 0.0
        if late > shop.tolerance[unit]:
            weight = shop.weight[unit]
            excess += weight * late
        floor = excess
        for layer in range(len(by.layers)):
            carried = weight * by.shares[layer]
            for stage in range(shop.stage_count - 1, -1, -1):
                through, busy = slope[left - 1, layer, stage], free[position, layer, stage]
                if shop.durations[unit, stage] > 0:
                    if busy + by.layers[layer, unit, stage] >= free[position + 1, layer, stage]:
                        through, carried = through + carried, 0.0
                    else:
                        through, carried = 0.0, through + carried
                slope[left, layer, stage] = through
                floor -= through * busy
        work.floor[left] = floor


@kernel
def _time_whole(shop: Shop, by: Criterion, table: Timetable, order: Order) -> float:
    if by.form == FUZZY:
        return fuzzy_cost(shop, by.layers[0], by.layers[2], order, table)
    return nominal_cost(shop, order, table)


@kernel
def price_moves(
    shop: Shop,
    by: Criterion,
    work: Workspace,
    table: Timetable,
    order: Order,
    moves: Order,
    limits: Times,
    costs: Times,
    enough: float,
    best: float,
) -> float:
    """Price `moves`, rows of two positions, into `costs`; return the lowest cost, or `best` if that is lower.

    A row (a, b) swaps two positions; (a, −1) brings the last unit, which the current order lacks, to a.
    A move costs infinity unless it is below its own limit, and below `enough` or the best move before it.
    """
    for index in range(len(moves)):
        first, second = moves[index, 0], moves[index, 1]
        cutoff = min(limits[index], max(enough, best))
        if second < 0:
            for position in range(len(order) - 1, first, -1):
                order[position], order[position - 1] = order[position - 1], order[position]
        else:
            order[first], order[second] = order[second], order[first]
        if by.stepwise:
            cost = _walk(
                shop, by, work, work.trial, order, first, len(order) - 1 - max(first, second), cutoff
            )
        else:
            cost = _time_whole(shop, by, table, order)
        if second < 0:
            for position in range(first, len(order) - 1):
                order[position], order[position + 1] = order[position + 1], order[position]
        else:
            order[first], order[second] = order[second], order[first]
        costs[index] = cost if cost < cutoff else np.inf
        best = min(best, costs[index])
    return best


@kernel
def adopt(shop: Shop, by: Criterion, work: Workspace, table: Timetable, order: Order, first: int) -> float:
    """Make `order`, which is new from position `first` on, the current one; return its cost."""
    if by.stepwise:
        tail = min(first, 0)  # None; a literal 0 would compile `_walk` a second time.
        cost = _walk(shop, by, work, work.current, order, first, tail, np.inf)
        if by.form != MAKESPAN:
            _bound_tails(shop, by, work, order)
        return cost
    cost = _time_whole(shop, by, table, order)
    for position in range(len(order)):
        unit = order[position]
        work.current.tardiness[position] = tardiness_at(shop, unit, table.ready[unit])
    return cost
