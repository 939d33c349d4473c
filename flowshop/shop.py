"""A problem as the arrays that kernels read."""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import Flags, Order, Records, Times
from flowshop.model import Changeover, Problem

NOBODY = -1  # In place of a unit or a family: the crew has not worked yet.

RULE = np.dtype(
    [
        ("crews", "i4"),
        ("passing", "?"),  # Never at the first stage.
        ("plain", "?"),  # One crew takes the units in turn, and nothing else has a say.
        ("named", "i4"),  # The families that the changeover table names; −1 without changeovers.
        ("table", "i8"),  # Where that table begins in `Shop.changeovers`.
    ],
    align=True,
)


class Shop(NamedTuple):
    """Times count from `origin`, so that a far epoch costs no precision."""

    durations: Times  # [unit, stage]; 0 is skipped work.
    release: Times
    due: Times  # Infinite for a unit that is never late.
    tolerance: Times  # Lateness up to this is rounding, and counts as on time.
    weight: Times
    available: Times
    lag: Times
    continuous: Flags
    no_wait: bool
    origin: float
    last_stage: Order  # [unit]: of those with work; −1 if there is none.
    rules: Records  # [stage]: RULE.
    families: Order  # [stage, unit]: numbered with the table's own first.
    changeovers: Times  # Each table is [NOBODY, the named, any other] × [the named, any other].
    rounding: float  # The share of a time by which the additions behind it can be off.


def is_line(shop: Shop) -> bool:
    """Whether every stage is one crew that takes the units in turn."""
    return bool(shop.rules["plain"].all())


def has_commitments(shop: Shop) -> bool:
    """Whether the plan fixes some starts in advance."""
    return bool(shop.no_wait or shop.continuous.any())


def timing_effort(shop: Shop) -> int:
    """The work of timing one order exactly, in plain operations. Choosing unit and crew takes far longer."""
    return len(shop.due) * int(np.where(shop.rules["plain"], 1, 12).sum())


def as_line(shop: Shop) -> Shop:
    """A rough likeness with one crew a stage, which works as fast as all of them and never changes over."""
    rules, pooled = np.zeros_like(shop.rules), shop.durations / shop.rules["crews"]
    rules["crews"], rules["plain"], rules["named"] = 1, True, -1
    due = shop.due - (shop.durations - pooled).sum(axis=1)
    plain = np.zeros_like(shop.continuous)
    return shop._replace(durations=pooled, due=due, continuous=plain, rules=rules, changeovers=np.zeros(0))


def build_shop(problem: Problem) -> Shop:
    units, stages = problem.units, problem.stages
    release = np.array([unit.release for unit in units], float)
    available = np.array([stage.available_from for stage in stages], float)
    due = np.array([np.inf if unit.due is None else unit.due for unit in units], float)
    origin = float(max(release.min(), available.min()))

    durations = np.array([unit.durations for unit in units], float)
    rules, families, changeovers = _crews(problem)

    # One rounding for each addition on a path through the schedule, and one in the input itself.
    dated = np.where(np.isfinite(due), due, origin)
    additions = len(units) * (2 if changeovers.size else 1) + 2 * len(stages)
    tolerance = np.finfo(float).eps * (additions * abs(dated - origin) + np.maximum(abs(dated), abs(origin)))
    return Shop(
        durations=durations,
        release=release - origin,
        due=due - origin,
        tolerance=tolerance,
        weight=np.array([unit.weight for unit in units], float),
        available=available - origin,
        lag=np.array([stage.lag_after for stage in stages], float),
        continuous=np.array([stage.continuous for stage in stages], bool),
        no_wait=bool(problem.no_wait),
        origin=origin,
        last_stage=np.where(durations > 0, np.arange(len(stages)), -1).max(axis=1),
        rules=rules,
        families=families,
        changeovers=changeovers,
        rounding=float(np.finfo(float).eps * additions),
    )


def _crews(problem: Problem) -> tuple[Records, Order, Times]:
    rules = np.zeros(len(problem.stages), RULE)
    rules["crews"], rules["named"] = [stage.crews for stage in problem.stages], -1
    rules["passing"][1:] = problem.allows_passing
    families, tables = np.zeros((len(rules), len(problem.units)), np.int64), [np.zeros(0)]
    for index, stage in enumerate(problem.stages):
        if stage.changeover and stage.changeover.takes_time:
            names = [unit.family_name for unit in problem.units]
            families[index], table = _changeover_table(stage.changeover, names)
            rules["named"][index], rules["table"][index] = table.shape[1] - 1, sum(map(len, tables))
            tables.append(table.ravel())
    rules["plain"] = (rules["crews"] == 1) & ~rules["passing"] & (rules["named"] < 0)
    return rules, families, np.concatenate(tables)


def _changeover_table(changeover: Changeover, names: list[str]) -> tuple[list[int], Times]:
    """Each unit's family as a number, and the times. Families that the request does not list share a row."""
    present = set(names)
    kept = [index for index, name in enumerate(changeover.families) if name in present]
    numbers = {changeover.families[index]: number for number, index in enumerate(kept)}
    table = np.full((len(kept) + 2, len(kept) + 1), float(changeover.default))
    table[0] = 0.0
    if changeover.initial:
        table[0, :-1] = np.array(changeover.initial, float)[kept]
    if changeover.times:
        table[1:-1, :-1] = np.array(changeover.times, float)[kept][:, kept]
    else:
        np.fill_diagonal(table[1:-1], 0.0)
    return [numbers.setdefault(name, len(numbers)) for name in names], table
