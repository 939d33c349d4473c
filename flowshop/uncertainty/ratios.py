"""The empirical model: which quantiles of actual over planned apply to a piece of work."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from flowshop.arrays import Flags, Order, Times
from flowshop.model import RatioGroup, Uncertainty
from flowshop.time.calendar import SECONDS, Calendar
from flowshop.uncertainty.normal_scores import GRID, ScoreTable, scores_at

SIZE_STEPS = 16  # Of interpolation between two groups' sizes. With a jump, a longer plan could end sooner.


def stage_key(name: str) -> str:
    """Records and requests seldom agree on capitals and spaces."""
    return " ".join(name.casefold().split())


def size_factor(model: Uncertainty, calendar: Calendar | None) -> float | None:
    """Converts a request's durations to the model's unit. None if just one counts days, of unknown length."""
    if model.time_unit is None or calendar is None or model.time_unit == calendar.time_unit:
        return 1.0
    if "day" in (model.time_unit, calendar.time_unit):
        return None
    return SECONDS[calendar.time_unit] / SECONDS[model.time_unit]


def ratio_table(
    model: Uncertainty, stages: Sequence[str], stage_of: Order, sizes: Times | None
) -> ScoreTable:
    """Each operation's quantiles, by its stage and its planned size. Without `sizes`, by stage alone."""
    by_stage: dict[str | None, list[RatioGroup]] = defaultdict(list)
    for group in (RatioGroup(model.quantiles), *model.groups):
        by_stage[group.stage and stage_key(group.stage)].append(group)
    keys = [key if key in by_stage else None for key in map(stage_key, stages)]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys))}
    number_of = np.array([numbers[key] for key in keys], np.int64)[stage_of]

    rows: list[Times] = []
    levels, row_of = scores_at(model.levels), np.zeros(stage_of.shape, np.int64)
    for key, number in numbers.items():
        if (chosen := number_of == number).any():
            groups = _usable(by_stage[key], sizes is not None) or _usable(by_stage[None], sizes is not None)
            logs = np.array([np.interp(GRID, levels, np.log(group.quantiles)) for group in groups])
            steps, which = np.unique(_steps(groups, chosen, sizes), return_inverse=True)
            lower, part = steps // SIZE_STEPS, (steps % SIZE_STEPS / SIZE_STEPS)[:, None]
            row_of[chosen] = which + sum(len(part) for part in rows)
            rows.append(np.exp((1 - part) * logs[lower] + part * logs[np.minimum(lower + 1, len(logs) - 1)]))
    return ScoreTable(np.concatenate(rows), row_of)


def _usable(groups: list[RatioGroup], by_size: bool) -> list[RatioGroup]:
    sized = sorted((group for group in groups if group.planned), key=lambda group: group.planned or 0.0)
    return sized if by_size and sized else [group for group in groups if not group.planned]


def _steps(groups: list[RatioGroup], chosen: Flags, sizes: Times | None) -> Order:
    if sizes is None or len(groups) == 1:
        return np.zeros(np.count_nonzero(chosen), np.int64)
    centres = np.log([group.planned or 0.0 for group in groups])
    place = np.interp(np.log(np.maximum(sizes[chosen], 1e-300)), centres, np.arange(len(groups)))
    return np.rint(place * SIZE_STEPS).astype(np.int64)
