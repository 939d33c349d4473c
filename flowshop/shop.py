"""A problem as the arrays that kernels read."""

from typing import NamedTuple

import numpy as np

from flowshop.arrays import Flags, Times
from flowshop.model import Problem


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


def build_shop(problem: Problem) -> Shop:
    units, stages = problem.units, problem.stages
    release = np.array([unit.release for unit in units], float)
    available = np.array([stage.available_from for stage in stages], float)
    due = np.array([np.inf if unit.due is None else unit.due for unit in units], float)
    origin = float(max(release.min(), available.min()))

    # One rounding for each addition on a path through the schedule, and one in the input itself.
    dated = np.where(np.isfinite(due), due, origin)
    additions = len(units) + 2 * len(stages)
    tolerance = np.finfo(float).eps * (additions * abs(dated - origin) + np.maximum(abs(dated), abs(origin)))
    return Shop(
        durations=np.array([unit.durations for unit in units], float),
        release=release - origin,
        due=due - origin,
        tolerance=tolerance,
        weight=np.array([unit.weight for unit in units], float),
        available=available - origin,
        lag=np.array([stage.lag_after for stage in stages], float),
        continuous=np.array([stage.continuous for stage in stages], bool),
        no_wait=bool(problem.no_wait),
        origin=origin,
    )
