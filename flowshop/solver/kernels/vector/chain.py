"""Moves of whole blocks, where the time between two finishes depends on those two units alone.

That holds with no-wait, and on a single stage with changeovers. A move then shifts three stretches of
the order, each as a whole. That gives the makespan in constant time. It also gives a bound on the penalty,
as if every late unit stayed late and no other became so, and only moves that pass it are added up.
"""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import Order, Records, Times
from flowshop.solver.kernels.exact.dispatch import changeover_cell, later
from flowshop.solver.kernels.jit import inline, kernel
from flowshop.solver.kernels.moves import Move, Walk, draw_length, is_tabu

LONGEST_BLOCK = 30
ROUNDING = 1e-11  # A change of less than this share of the cost counts as none.

# One position of the order.
LINK = np.dtype(
    [
        ("unit", "i8"),
        ("delay", "f8"),  # From the finish before it.
        ("finish", "f8"),
        ("overdue", "f8"),
        ("weight", "f8"),
        ("late_weight", "f8"),  # The weight of the late units before it.
        ("cost", "f8"),  # Their penalties.
    ]
)


class Chain(NamedTuple):
    """One more unit, which takes no time, stands for both the beginning and the end."""

    delays: Times  # [before, after]: from finish to finish.
    delays_to: Times  # [after, before]
    due: Times
    weight: Times
    makespan: bool
    links: Records  # LINK: the beginning, then the order, then the end.
    known: Order  # A single number: `links` is up to date as far as this position.


@kernel
def raise_delays(
    rules: Records, changeovers: Times, families: Order, starts: Times, ends: Times, delays: Times
) -> None:
    """Raise `delays[before, after]` until the later unit, begun that much later, waits at no stage.

    The other arrays are [stage, unit], and their times count from each unit's own beginning.
    """
    for before in range(len(delays)):
        row = delays[before]
        for stage in range(len(rules)):
            rule, end, start, family = rules[stage], ends[stage, before], starts[stage], families[stage]
            if rule.named < 0:
                for after in range(len(start)):
                    row[after] = later(row[after], end - start[after])
                continue
            for after in range(len(start)):
                changeover = changeovers[changeover_cell(rule, family[before], family[after])]
                row[after] = later(row[after], end + changeover - start[after])


@inline
def _link_up(land: Chain, order: Order) -> float:
    links, units = land.links, len(order)
    for position in range(land.known[0], units + 1):
        before, link = links[position], links[position + 1]
        unit = link.unit = order[position] if position < units else units
        link.delay = land.delays[before.unit, unit]
        link.finish = before.finish + link.delay
        link.overdue, link.weight = link.finish - land.due[unit], land.weight[unit]
        link.late_weight = before.late_weight + before.weight * (before.overdue > 0)
        link.cost = before.cost + before.weight * max(before.overdue, 0.0)
    land.known[0] = units + 1
    return links[units + 1].finish if land.makespan else links[units + 1].cost


@inline
def _at_least(links: Records, begin: int, end: int, shift: float) -> float:
    """A bound on the change of the penalties if those links are shifted."""
    first, behind = links[np.uint64(begin)], links[np.uint64(end)]
    change, floor = shift * (behind.late_weight - first.late_weight), first.cost - behind.cost
    return change if change > floor else floor


@inline
def _change(links: Records, begin: int, end: int, shift: float) -> float:
    cost = 0.0
    for index in range(begin, end):
        link = links[np.uint64(index)]
        late = link.overdue + shift
        cost += link.weight * (late if late > 0 else 0.0)
    return cost - (links[end].cost - links[begin].cost)


@inline
def restart(land: Chain, order: Order) -> float:
    land.known[0] = 0
    return _link_up(land, order)


@inline
def best_place(land: Chain, walk: Walk, source: int, length: int, ceiling: float) -> Move:
    """The cheapest allowed move of a block that stays under `ceiling`."""
    cost, links, last_link = _link_up(land, walk.order), land.links, len(walk.order) + 1
    begin, end = source + 1, source + length + 1
    first, last = links[begin], links[end - 1]
    to_first, from_last = land.delays_to[first.unit], land.delays[last.unit]
    inner = last.finish - first.finish
    closed = land.delays[links[source].unit, links[end].unit] - first.delay - inner - links[end].delay
    lowest, choice, record = ceiling - cost, source, walk.state[0].best_cost - cost
    for forward in range(2):
        for at in range(end + 1 if forward else walk.pinned + 1, last_link + 1 if forward else begin):
            before, after = links[np.uint64(at - 1)], links[np.uint64(at)]
            entry = to_first[np.uint64(before.unit)]
            opened = entry + inner + from_last[np.uint64(after.unit)] - after.delay
            change = shift = opened + closed
            if not land.makespan:
                own = before.finish + entry - first.finish + closed * forward
                low, high, passed, rest = (end, at, closed, at) if forward else (at, begin, opened, end)
                for_passed, for_rest = (
                    _at_least(links, low, high, passed),
                    _at_least(links, rest, last_link, shift),
                )
                if _at_least(links, begin, end, own) + for_passed + for_rest > lowest:
                    continue
                change = _change(links, begin, end, own)
                if change + for_passed + for_rest > lowest:
                    continue
                change += _change(links, low, high, passed)
                if change + for_rest > lowest:
                    continue
                change += _change(links, rest, last_link, shift)
            if change <= lowest:
                target = at - 1 - length * forward
                if change < record or not is_tabu(walk, source, target):
                    lowest, choice = change, target
    if choice == source:
        return Move(source, source, length, np.inf)
    return Move(
        source, choice, length, cost + lowest if abs(lowest) > ROUNDING * cost else walk.state[0].cost
    )


@inline
def propose(land: Chain, walk: Walk, source: int, ceiling: float) -> Move:
    return best_place(land, walk, source, draw_length(walk, source, LONGEST_BLOCK), ceiling)


@inline
def settle(land: Chain, move: Move) -> None:
    land.known[0] = min(land.known[0], move.source, move.target)
