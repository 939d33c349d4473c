"""Which records a fit can use. Those that cannot be true are faults; those that say nothing are left out."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import islice
from typing import get_args

from flowshop.checks.values import MAX_FAULTS, Faults, choice_flaw, number_flaw
from flowshop.description import ANY_NUMBER, Bounds
from flowshop.findings import Finding, InvalidRequest
from flowshop.fitting.spreads import LARGEST_RATIO
from flowshop.past_work import PastWork
from flowshop.time.calendar import TimeUnit

Place = Callable[[int, str], tuple[str, str]]  # From a record's index and a field to a path and a name.

DURATION = Bounds(0, 1e12)
_SHORTEST = 1e-12

_LEFT_OUT = {
    "no_plan": "the plan is 0, so there is no ratio of actual over planned",
    "no_time_taken": "the actual duration is 0, as for a milestone or work that was not recorded",
    "not_started": "the work has not begun",
}
_KEPT = {
    "repeated_record": "an earlier record says exactly the same, so it counts twice",
    "far_over_plan": f"the work took over {LARGEST_RATIO} times its plan, and counts as that much at most."
    " Check for a slip of the pen or of the unit of time",
}


def in_the_list(index: int, field: str) -> tuple[str, str]:
    return f"/{index}/{field}", f"Record {index + 1}"


def usable_work(
    work: Sequence[PastWork], time_unit: TimeUnit | None, place: Place
) -> tuple[list[PastWork], list[Finding]]:
    if faults := list(islice(_faults(work, time_unit, place), MAX_FAULTS)):
        raise InvalidRequest(faults)
    seen: set[PastWork] = set()
    usable, remarked = [], defaultdict(list)
    for index, task in enumerate(work):
        if code := _remark(task, seen):
            remarked[code].append(index)
        if code not in _LEFT_OUT:
            usable.append(task)
    warnings = [_warning(code, work[indices[0]], indices, place) for code, indices in remarked.items()]
    if not any(task.actual for task in usable):
        cause = (
            "There is no finished work with a plan and an actual duration above 0, so nothing can be fitted."
        )
        raise InvalidRequest(
            [Finding("empty", "", cause), *(each for each in warnings if each.code in _LEFT_OUT)]
        )
    return usable, warnings


def _faults(work: Sequence[PastWork], time_unit: TimeUnit | None, place: Place) -> Faults:
    if time_unit is not None and (flaw := choice_flaw(time_unit, get_args(TimeUnit))):
        yield flaw.at("/time_unit", "time_unit")
    for index, task in enumerate(work):
        for field, bounds in (
            ("planned", DURATION),
            ("actual", DURATION),
            ("elapsed", DURATION),
            ("start", ANY_NUMBER),
        ):
            value = getattr(task, field)
            if (value is not None or field == "planned") and (flaw := number_flaw(value, bounds)):
                path, name = place(index, field)
                yield flaw.at(path, f"{name}: {field}")


def _remark(task: PastWork, seen: set[PastWork]) -> str | None:
    if task.planned < _SHORTEST:
        return "no_plan"
    if (taken := task.taken or 0.0) < _SHORTEST:
        return "not_started" if task.actual is None else "no_time_taken"
    if task.unit is not None and task.start is not None:
        if task in seen:
            return "repeated_record"
        seen.add(task)
    return "far_over_plan" if taken > LARGEST_RATIO * task.planned else None


def _warning(code: str, task: PastWork, indices: list[int], place: Place) -> Finding:
    field = (
        "planned" if code == "no_plan" else "elapsed" if task.actual is None and task.elapsed else "actual"
    )
    path, name = place(indices[0], field)
    others = f" and {len(indices) - 1:,} more" if len(indices) > 1 else ""
    cause = f"left out, since {_LEFT_OUT[code]}" if code in _LEFT_OUT else _KEPT[code]
    return Finding(code, path, f"{name}{others}: {cause}.")
