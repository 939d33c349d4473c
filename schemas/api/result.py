"""From the engine's result to JSON-ready data.

Written out by hand, because marshmallow would take seconds of the time limit for 100,000 operations.
"""

import math
from collections.abc import Sequence
from typing import Any

from flowshop import Request, Result
from flowshop.model.dates import with_plain_times
from flowshop.result import AlternativeResult, Baseline, UnitResult
from schemas.api.result_dates import add_dates
from schemas.api.result_schema import FindingSchema, ResultSchema

__all__ = ["FindingSchema", "ResultSchema", "dump_result"]

Record = dict[str, Any]


def dump_result(result: Result, request: Request) -> Record:
    problem = with_plain_times(request.problem)
    due = {unit.id: unit.due for unit in problem.units}
    # Older clients fail on keys that they do not know, so each comes only with its feature.
    unused = []
    if not problem.names_crews:
        unused += ["crew", "changeover"]
    if problem.now is None:
        unused.append("status")
    dumped = {
        "permutation": list(result.permutation),
        "objective": _record(result.objective),
        "penalty": _record(result.penalty),
        "makespan": _record(result.makespan),
        "robustness": _record(result.robustness),
        "units": [_unit(unit, due[unit.id], unused) for unit in result.units],
        "stages": [_record(stage) for stage in result.stages],
        "drivers": [_record(driver) for driver in result.drivers],
        "baseline": _compared(result.baseline),
        "search": _record(result.search),
        "warnings": [_record(warning) for warning in result.warnings],
    }
    if request.alternatives:
        dumped["alternatives"] = [
            _compared(each) | {"permutation": list(each.permutation)} for each in result.alternatives
        ]
    if problem.calendar is not None:
        add_dates(dumped, problem, problem.calendar)
        if problem.calendar.has_hours:
            dumped["time_unit"] = problem.calendar.time_unit
    if problem.penalties and problem.penalties.currency:
        dumped["currency"] = problem.penalties.currency
    return dumped


def _record(item: object) -> Record:
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in vars(item).items()
    }


def _compared(other: Baseline | AlternativeResult) -> Record:
    return _record(other) | {"penalty": _record(other.penalty), "makespan": _record(other.makespan)}


def _unit(unit: UnitResult, due: float | None, unused: Sequence[str]) -> Record:
    record = _record(unit)
    record["due"] = due
    record["fuzzy_finish"] = list(unit.fuzzy_finish) if unit.fuzzy_finish else None
    operations = record.pop("operations")
    keys = operations[0]._fields if operations else ()
    record["operations"] = [dict(zip(keys, operation)) for operation in operations]  # noqa: B905
    for key in set(unused) & set(keys):
        for operation in record["operations"]:
            del operation[key]
    return record
