"""The request as it is put together, and the cell that each part of it came from."""

import re
from datetime import date, datetime
from typing import Any

from flowshop import Finding
from schemas.workbook.description import Entry, SheetSpec
from schemas.workbook.records import Record, Spot
from schemas.workbook.times import TimeReader
from schemas.workbook.values import ValueReader

_TWIN = re.compile(r"_(date|at)$")
_POINTER = re.compile(r"(?<=is also at )/[\w/]+")
_AS_SETTINGS = {"problem.now or problem.now_date": "Now", "problem.calendar with a start_date": "Start"}


class Draft:
    times: TimeReader  # Once the units have been read.

    def __init__(self, values: ValueReader):
        self.values, self.report = values, values.report
        self.places: dict[str, Spot] = {}  # By JSON pointer. A moment's has no _date or _at.

    def value(self, spot: Spot, entry: Entry, *, elapsed: bool = False) -> Any:
        if entry.kind == "duration":
            return self.times.length(spot, elapsed=elapsed)
        if entry.kind == "moment" and entry.field:
            return self.times.moment(spot, entry.field)
        return self.values.read(spot, entry)

    def item(
        self, record: Record, spec: SheetSpec, pointer: str, without: tuple[str, ...] = ()
    ) -> dict[str, Any]:
        """A record as the object that the request has at `pointer`."""
        item: dict[str, Any] = {}
        self.places[pointer] = next(iter(record.values()))
        # From the last column to the first, so that what a lag counts is known before the lag is read.
        for entry in reversed(spec.columns):
            if (spot := record.get(entry.key)) and entry.key not in without:
                self.places[f"{pointer}/{entry.key}"] = spot
                elapsed = entry.key == "lag_after" and item.get("lag_counts") == "elapsed"
                put(item, entry.key, self.value(spot, entry, elapsed=elapsed))
        return dict(reversed(item.items()))

    def needed(self, record: Record, entry: Entry) -> Any:
        """A value without which its row has no place in the request."""
        spot, faults = record[entry.key], len(self.report.faults)
        value = self.values.read(spot, entry)
        if value is None and len(self.report.faults) == faults:
            self.values.fault("required", spot, ", but the row needs it.")
        return value

    def in_sheet(self, fault: Finding) -> Finding | None:
        """A fault of the request, moved to its cell. None if it is in none of the optional sheets."""
        if not (spot := self._spot(fault.path)):
            return None
        message = _POINTER.sub(lambda found: (self._spot(found[0]) or spot).name, fault.message)
        for field, setting in _AS_SETTINGS.items():
            message = message.replace(field, f"{setting} in the sheet Settings")
        return Finding(fault.code, spot.path, f"{spot.place}: {message}")

    def _spot(self, pointer: str) -> Spot | None:
        pointer = _TWIN.sub("", pointer)
        while pointer and pointer not in self.places:
            pointer = pointer.rpartition("/")[0]
        return self.places.get(pointer)


def put(item: dict[str, Any], key: str, value: Any) -> None:
    if value is None:
        return
    *steps, last = key.split("/")
    for step in steps:
        item = item.setdefault(step, {})
    if isinstance(value, date):
        last, value = last + ("_at" if isinstance(value, datetime) else "_date"), value.isoformat()
    item[last] = value


def get(item: Any, key: str) -> Any:
    for step in key.split("/"):
        item = item[int(step)] if isinstance(item, list) else (item or {}).get(step)
    return item
