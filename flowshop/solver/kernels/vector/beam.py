"""Beam search: build many orders at once from the front, one in each lane, and keep the most promising."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowshop.arrays import LANES, Costs, Ticks
from flowshop.solver.kernels.jit import inline, kernel, subroutine
from flowshop.solver.kernels.lanes import (
    all_above,
    bit,
    filled,
    load,
    minus,
    plus,
    store,
    times,
    where_positive,
)
from flowshop.solver.kernels.vector.line import Grid, append, penalties

WORD = 16
SAMPLE = 128
CHILD = np.dtype([("score", "f4"), ("parent", "i4"), ("unit", "i4")])


class Beam(NamedTuple):
    """A node is a partial order. The first axis of a node's arrays alternates from level to level."""

    grid: Grid
    pinned: int
    stage_prices: Costs  # [level, stage]: what it costs the units to come if the stage is free a tick later.
    unit_prices: Costs  # [level, unit]: what a unit will cost if it is still to come after this level.
    fronts: Ticks  # [2, block, stage, lane]
    costs: Costs  # [2, block, lane]
    placed: NDArray[np.uint16]  # [2, block, word, lane]: one bit for each unit.
    keys: NDArray[np.int64]  # [2, node]: a hash of the units placed.
    unit_keys: NDArray[np.int64]
    parents: NDArray[np.int32]  # [level, node]
    units: NDArray[np.uint16]  # [level, node]
    children: NDArray[Any]  # CHILD records, a few for each node.
    seen: NDArray[np.int32]  # A hash table of children; its length is a power of 2.
    front: Ticks  # [stage, lane]
    scores: Costs  # [lane]
    chosen: NDArray[np.int64]  # [lane]


@subroutine
def _keep_best(children: NDArray[Any], count: int, wanted: int) -> tuple[int, float]:
    """Keep about `wanted` of the children, judged on a sample; return how many, and the cut-off score."""
    stride, low, high = max(count // SAMPLE, 1), np.inf, -np.inf
    for index in range(0, count, stride):
        low, high = min(low, children[index].score), max(high, children[index].score)
    for _ in range(12):
        middle, below = (low + high) / 2, 0
        for index in range(0, count, stride):
            below += children[index].score <= middle
        low, high = (low, middle) if below * stride >= wanted else (middle, high)
    kept = 0
    for index in range(count):
        children[kept] = children[index]
        kept += children[index].score <= high and 4 * kept < 5 * wanted
    return kept, high


@inline
def _expand(beam: Beam, level: int, nodes: int) -> int:
    """Score every node with every unit that it lacks; return how many children were kept."""
    grid, side, width = beam.grid, level % 2, beam.parents.shape[1]
    count, cutoff = 0, 1e38  # Finite, because infinity marks a unit that is already placed.
    for block in range((nodes + LANES - 1) // LANES):
        placed, base = beam.placed[side, block], load(beam.costs, (side, block))
        for unit in range(grid.unit_count):
            done = bit(load(placed, (unit // WORD,)), unit % WORD)
            base = minus(base, times(filled(base, beam.unit_prices[level, unit]), done))
        for unit in range(level + 1 if level < beam.pinned else grid.unit_count):
            done = bit(load(placed, (unit // WORD,)), unit % WORD)
            if all_above(done, 0):
                continue
            finish = append(grid, grid.durations, unit, beam.fronts[side, block], beam.front)
            score = minus(penalties(grid, unit, finish), filled(base, beam.unit_prices[level, unit]))
            for stage in range(grid.stage_count):
                score = plus(
                    score, times(filled(base, beam.stage_prices[level, stage]), load(beam.front, (stage,)))
                )
            score = where_positive(done, filled(base, np.inf), plus(base, score))
            if all_above(score, cutoff):
                continue
            store(beam.scores, (0,), score)
            for lane in range(min(LANES, nodes - block * LANES)):
                child = beam.children[count]
                child.score, child.parent, child.unit = beam.scores[lane], block * LANES + lane, unit
                count += beam.scores[lane] < cutoff
            if count + LANES > len(beam.children):
                count, cutoff = _keep_best(beam.children, count, 2 * width)
    return count


@inline
def _drop_twins(beam: Beam, level: int, count: int) -> int:
    """Of the children that have placed the same units keep the best, or they would fill the beam."""
    children, keys, seen, kept = beam.children, beam.keys[level % 2], beam.seen, 0
    for slot in range(len(seen)):
        seen[slot] = -1
    for index in range(count):
        child = children[index]
        key = keys[child.parent] ^ beam.unit_keys[child.unit]
        slot = key & (len(seen) - 1)
        twin = children[max(seen[slot], 0)]
        if seen[slot] < 0 or keys[twin.parent] ^ beam.unit_keys[twin.unit] != key:
            seen[slot], children[kept] = kept, child
            kept += 1
        elif child.score < twin.score:
            children[seen[slot]] = child
    return kept


@inline
def _grow(beam: Beam, level: int, nodes: int) -> None:
    """Make the first children the next level's nodes."""
    grid, old, new = beam.grid, level % 2, 1 - level % 2
    for block in range((nodes + LANES - 1) // LANES):
        for lane in range(LANES):
            node = block * LANES + lane
            child = beam.children[min(node, nodes - 1)]
            home, seat = child.parent // LANES, child.parent % LANES
            for stage in range(grid.stage_count):
                beam.front[stage, lane] = beam.fronts[old, home, stage, seat]
            for word in range(beam.placed.shape[2]):
                beam.placed[new, block, word, lane] = beam.placed[old, home, word, seat]
            beam.placed[new, block, child.unit // WORD, lane] |= 1 << (child.unit % WORD)
            beam.keys[new, node] = beam.keys[old, child.parent] ^ beam.unit_keys[child.unit]
            beam.parents[level, node], beam.units[level, node] = child.parent, child.unit
            beam.scores[lane], beam.chosen[lane] = beam.costs[old, home, seat], child.unit
        finish = append(grid, grid.durations, beam.chosen, beam.front, beam.fronts[new, block])
        store(beam.costs, (new, block), plus(load(beam.scores, (0,)), penalties(grid, beam.chosen, finish)))


@kernel
def descend(beam: Beam, begin: int, end: int, nodes: int) -> int:
    """Place one more unit for each level from `begin` to `end`; return the number of nodes."""
    width = beam.parents.shape[1]
    for level in range(begin, end):
        nodes = _drop_twins(beam, level, _expand(beam, level, nodes))
        if nodes > width:
            nodes = _keep_best(beam.children, nodes, 3 * width // 4)[0]
        _grow(beam, level, nodes)
    return nodes
