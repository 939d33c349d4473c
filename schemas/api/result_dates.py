"""The twins of a result's times: each as a `_date`, and with hours or minutes also as an `_at`."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from flowshop import Calendar, Problem, Unit
from flowshop.description import fields_of
from flowshop.result import DetailedOperation, StageResult, UnitResult

Record = dict[str, Any]

_FINISHES = ("finish", "finish_p50", "finish_p80", "finish_p95")


def add_dates(result: Record, problem: Problem, calendar: Calendar) -> None:
    for ending in ("date", "at") if calendar.has_hours else ("date",):
        twins = _Twins(calendar, ending)
        twins.add_to(result)
        twins.restore_given(result, problem)


class _Twins:
    def __init__(self, calendar: Calendar, ending: str) -> None:
        self._calendar, self._ending = calendar, ending

    def add_to(self, result: Record) -> None:
        units, ending = result["units"], self._ending
        operations = [operation for unit in units for operation in unit["operations"]]
        for kind, records in (
            (DetailedOperation, operations),
            (UnitResult, units),
            (StageResult, result["stages"]),
        ):
            for field in fields_of(kind).values():
                if field.dimension == "moment" and not field.depth:
                    self._add(records, field.key, finishing=field.ends_day)
        self._add(units, "due", finishing=True)
        corners = self._texts([time for unit in units for time in unit["fuzzy_finish"] or (None,) * 3])
        for index, unit in enumerate(units):
            unit[f"fuzzy_finish_{ending}"] = None
            if not unit["operations"]:
                # There is no last day worked, and the day before its start would mislead.
                self._settle(unit, unit[f"start_{ending}"])
            elif all(own := corners[3 * index : 3 * index + 3]):
                unit[f"fuzzy_finish_{ending}"] = own
        for makespan in (
            each["makespan"] for each in (result, result["baseline"], *result.get("alternatives", ()))
        ):
            times = {field: time for field, time in makespan.items() if not field.endswith("_date")}
            texts = self._texts([time or 1e-6 for time in times.values()])  # No work ends as it begins.
            makespan |= {f"{field}_{ending}": text for field, text in zip(times, texts, strict=True)}

    def restore_given(self, result: Record, problem: Problem) -> None:
        """A moment outside working time has no plain time of its own, so it comes from the request."""
        given = {unit.id: unit for unit in problem.units}
        elapsed = problem.penalties is not None and problem.penalties.per != "working_time"
        for record in result["units"]:
            unit = given[record["id"]]
            if elapsed or (self._calendar.has_hours and isinstance(unit.due_date, datetime)):
                self._put(record, "due", unit.due_date, finishing=True)
            if unit.progress:
                self._restore_progress(record, unit)

    def _restore_progress(self, record: Record, unit: Unit) -> None:
        reports, operations = {report.stage: report for report in unit.progress}, record["operations"]
        start, finish = f"start_{self._ending}", f"finish_{self._ending}"
        following = operations[-1]
        for operation in reversed(operations):
            if report := reports.get(operation["stage"]):
                self._put(operation, "start", report.start_date, finishing=False)
                self._put(operation, "finish", report.finish_date, finishing=True)
            elif operation["status"] == "done":
                operation[start] = operation[finish] = following[start]
            following = operation
        record[start] = min(operations, key=lambda operation: operation["start"])[start]
        if all(operation["status"] == "done" for operation in operations):
            self._settle(record, max(operations[::-1], key=lambda operation: operation["finish"])[finish])

    def _settle(self, unit: Record, text: str | None) -> None:
        """For a unit whose finish is certain."""
        unit |= {f"{field}_{self._ending}": text for field in _FINISHES}
        unit[f"fuzzy_finish_{self._ending}"] = [text] * 3 if unit["fuzzy_finish"] and text else None

    def _put(self, record: Record, field: str, moment: date | None, finishing: bool) -> None:
        if moment is None:
            return
        calendar = self._calendar
        if calendar.has_hours and isinstance(moment, datetime):
            moment = calendar.moment_at(calendar.elapsed(moment))
        elif self._ending == "at":
            if calendar.is_working_day(moment) and field != "due":
                return  # When work began or ended on that day says more than its midnight.
            moment = calendar.moment_at(calendar.elapsed(moment, end=finishing))
        record[f"{field}_{self._ending}"] = moment.isoformat()[: 10 if self._ending == "date" else None]

    def _add(self, records: Sequence[Record], field: str, finishing: bool) -> None:
        twin = f"{field}_{self._ending}"
        for record, text in zip(
            records, self._texts([each[field] for each in records], finishing), strict=True
        ):
            record[twin] = text

    def _texts(self, times: list[Any], finishing: bool = True) -> list[str | None]:
        kind = "dates" if self._ending == "date" else "moments"
        moments = getattr(self._calendar, f"{'finish' if finishing else 'start'}_{kind}")(times)
        # By identity, since the two times of an hour that occurs twice compare as equal.
        distinct = dict(zip(map(id, moments), moments, strict=True))
        texts = {key: moment and moment.isoformat() for key, moment in distinct.items()}
        return [texts[id(moment)] for moment in moments]
