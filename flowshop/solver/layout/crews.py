"""Crews, changeovers and work under way as arrays. Each function also fills in its part of the rules."""

import numpy as np
from numpy.typing import NDArray

from flowshop.arrays import Order, Records, Times
from flowshop.model import Changeover, Problem
from flowshop.model.horizon import Clocks
from flowshop.model.replanning import Fact
from flowshop.solver.shop import CREW, NOBODY


def lay_out_changeovers(problem: Problem, rules: Records) -> tuple[Order, Times]:
    rules["crews"], rules["named"] = [stage.crews for stage in problem.stages], -1
    rules["passing"][1:] = problem.allows_passing
    families, tables = np.zeros((len(rules), len(problem.units)), np.int64), [np.zeros(0)]
    for index, stage in enumerate(problem.stages):
        if stage.changeover and stage.changeover.takes_time:
            names = [unit.family_name for unit in problem.units]
            families[index], table = _changeover_table(stage.changeover, names)
            rules["named"][index] = table.shape[1] - 1
            rules["named_rows"][index] = table.shape[0] - 2
            rules["table"][index] = sum(map(len, tables))
            rules["longest_changeover"][index] = table.max()
            tables.append(table.ravel())
    return families, np.concatenate(tables)


def _changeover_table(changeover: Changeover, names: list[str]) -> tuple[list[int], Times]:
    """Each unit's family as a number, and the times. Families that the request does not list share a row."""
    present = set(names)
    kept = [index for index, name in enumerate(changeover.families) if name in present]
    numbers = {changeover.families[index]: number for number, index in enumerate(kept)}
    named_rows = len(kept) if changeover.times else 0
    table = np.full((named_rows + 2, len(kept) + 1), float(changeover.default))
    table[0] = 0.0
    if changeover.initial:
        table[0, :-1] = np.array(changeover.initial, float)[kept]
    if changeover.times:
        table[1:-1, :-1] = np.array(changeover.times, float)[kept][:, kept]
    return [numbers.setdefault(name, len(numbers)) for name in names], table


def lay_out_progress(
    facts: tuple[Fact, ...], families: Order, clocks: Clocks, origin: float, rules: Records
) -> tuple[Records, NDArray[np.int8]]:
    last_work = np.full((len(rules), rules["crews"].max()), np.array((-np.inf, NOBODY, NOBODY), CREW))
    under_way = np.zeros(families.T.shape, np.int8)
    for fact in sorted(facts, key=lambda fact: fact.finish or 0.0):
        if fact.finish is None:
            under_way[fact.unit, fact.stage] = fact.crew + 1
        elif fact.report and fact.crew < rules["crews"][fact.stage]:
            # NOBODY in place of the unit, so that the critical path does not run on into finished work.
            free = clocks.worked(fact.stage, fact.finish - origin)
            last_work[fact.stage, fact.crew] = free, NOBODY, families[fact.stage, fact.unit]
    rules["under_way"] = under_way.any(axis=0)
    return last_work, under_way
