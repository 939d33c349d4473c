"""From the engine's result to JSON-ready data.

Written out by hand, because marshmallow would take seconds of the time limit for 100,000 operations.
"""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any

from flowshop import Calendar, Request, Result
from flowshop.result import UnitResult
from schemas.result_schema import FindingSchema, ResultSchema

__all__ = ["FindingSchema", "ResultSchema", "dump_result"]

Record = dict[str, Any]

_PERCENTILES = ("finish_p50", "finish_p80", "finish_p95")


def dump_result(result: Result, request: Request) -> Record:
    due = {unit.id: unit.due for unit in request.problem.units}
    dumped = {
        "permutation": list(result.permutation),
        "objective": _record(result.objective),
        "penalty": _record(result.penalty),
        "makespan": _record(result.makespan),
        "robustness": _record(result.robustness),
        "units": [_unit(unit, due[unit.id]) for unit in result.units],
        "stages": [_record(stage) for stage in result.stages],
        "drivers": [_record(driver) for driver in result.drivers],
        "baseline": _record(result.baseline)
        | {"penalty": _record(result.baseline.penalty), "makespan": _record(result.baseline.makespan)},
        "search": _record(result.search),
        "warnings": [_record(warning) for warning in result.warnings],
    }
    if request.problem.calendar is not None:
        _add_dates(dumped, request.problem.calendar)
    return dumped


def _record(item: object) -> Record:
    return {
        name: None if isinstance(value, float) and not math.isfinite(value) else value
        for name, value in vars(item).items()
    }


def _unit(unit: UnitResult, due: float | None) -> Record:
    record = _record(unit)
    record["due"] = due
    record["fuzzy_finish"] = list(unit.fuzzy_finish) if unit.fuzzy_finish else None
    operations = record.pop("operations")
    keys = operations[0]._fields if operations else ()
    record["operations"] = [dict(zip(keys, operation)) for operation in operations]  # noqa: B905
    return record


def _add_dates(result: Record, calendar: Calendar) -> None:
    units = result["units"]
    operations = [operation for unit in units for operation in unit["operations"]]
    for records in (operations, units, result["stages"]):
        _add_twins(records, "start", _iso(calendar.start_dates([record["start"] for record in records])))
        _add_twins(records, "finish", _finish_days(calendar, [record["finish"] for record in records]))
    for field in ("due", *_PERCENTILES):
        _add_twins(units, field, _finish_days(calendar, [unit[field] for unit in units]))
    corners = _finish_days(calendar, [time for unit in units for time in unit["fuzzy_finish"] or (None,) * 3])
    for index, unit in enumerate(units):
        if not unit["operations"]:  # There is no last day worked, and the day before its start would mislead.
            unit |= {f"{field}_date": unit["start_date"] for field in ("finish", *_PERCENTILES)}
        days = corners[3 * index : 3 * index + 3] if unit["operations"] else [unit["start_date"]] * 3
        unit["fuzzy_finish_date"] = days if unit["fuzzy_finish"] and all(days) else None
    for makespan in (result["makespan"], result["baseline"]["makespan"]):
        days = _finish_days(calendar, [time or 1 for time in makespan.values()])  # No work ends on day one.
        makespan |= {f"{field}_date": day for field, day in zip(list(makespan), days, strict=True)}


def _add_twins(records: Sequence[Record], field: str, days: Sequence[str | None]) -> None:
    twin = f"{field}_date"
    for record, day in zip(records, days, strict=True):
        record[twin] = day


def _finish_days(calendar: Calendar, times: list[Any]) -> list[str | None]:
    return _iso(calendar.finish_dates(times))


def _iso(days: Sequence[date | None]) -> list[str | None]:
    texts = {day: day.isoformat() if day else None for day in set(days)}
    return [texts[day] for day in days]
