"""From the engine's result to JSON-ready data.

Written out by hand, because marshmallow would take seconds of the time limit for 100,000 operations.
"""

import math
from dataclasses import is_dataclass
from typing import Any

from flowshop import Request, Result
from flowshop.model.dates import with_plain_times
from flowshop.result import DetailedOperation, Operation
from schemas.api.result_dates import add_dates
from schemas.api.result_schema import FindingSchema, ResultSchema

__all__ = ["FindingSchema", "ResultSchema", "dump_result"]

Record = dict[str, Any]


def dump_result(result: Result, request: Request) -> Record:
    problem = with_plain_times(request.problem)
    dumped = _record(result)
    # Older clients fail on keys that they do not know, so each comes only with its feature.
    if not request.alternatives:
        del dumped["alternatives"]
    unused = set()
    if not problem.names_crews:
        unused |= {"crew", "changeover"}
    if problem.now is None:
        unused.add("status")
    due = {unit.id: unit.due for unit in problem.units}
    for unit in dumped["units"]:
        unit["due"] = due[unit["id"]]
        operations = unit["operations"]
        for key in unused & set(operations[0] if operations else ()):
            for operation in operations:
                del operation[key]
    if problem.calendar is not None:
        add_dates(dumped, problem, problem.calendar)
        if problem.calendar.has_hours:
            dumped["time_unit"] = problem.calendar.time_unit
    if problem.penalties and problem.penalties.currency:
        dumped["currency"] = problem.penalties.currency
    return dumped


def _record(item: object) -> Record:
    return {name: _plain(value) for name, value in vars(item).items()}


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if not isinstance(value, tuple):
        return _record(value) if is_dataclass(value) else value
    if value and isinstance(value[0], Operation | DetailedOperation):  # Too many to look at each figure.
        keys = value[0]._fields
        return [dict(zip(keys, operation)) for operation in value]  # noqa: B905
    return [_plain(entry) for entry in value]
