"""Lengths of time and moments on the optional sheets, in the problem's unit of time."""

from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from flowshop.description import Field
from flowshop.model.dates import says_more_than_its_day
from schemas.tables import dates, vocabulary
from schemas.tables.amounts import amount_of
from schemas.tables.cells import figure, kind_of
from schemas.tables.columns import Column, shown_by
from schemas.tables.headings import heading_of
from schemas.tables.numbers import neat
from schemas.tables.timescale import Timescale
from schemas.unit_tables.moments import DAY_SERIALS
from schemas.workbook.records import Spot
from schemas.workbook.values import ValueReader, is_empty

_ELAPSED_SECONDS = {"second": 1, "minute": 60, "hour": 3_600, "day": 86_400, "week": 604_800}


@dataclass(frozen=True, eq=False)
class _Cell(Column):
    """One cell in the place of a column, so that a question about converting it names its sheet and cell."""

    spot: Any = None

    @property
    def name(self) -> str:
        return str(self.spot.place)

    @property
    def path(self) -> str:
        return str(self.spot.path)


class TimeReader:
    def __init__(self, values: ValueReader, scale: Timescale, stated_unit: str | None):
        self._values, self._scale = values, scale
        # Where the units' times were converted, nothing says which of the two units a bare number is in.
        self._bare = stated_unit or (None if scale.converted else scale.unit)
        self._must_name = bool(scale.converted) and not stated_unit

    def length(self, spot: Spot, *, elapsed: bool = False, headed: bool = True) -> float | None:
        """An `elapsed` day has 24 hours and such a week 7 days. `headed`: the title may name the unit."""
        if spot.cell is None or is_empty(spot):
            return None
        shown = vocabulary.unit_after_number(shown_by(spot.format)) if spot.format else None
        unit = shown or (heading_of(spot.title).time_unit if headed else None)
        cell = _Cell(spot.column, spot.title, {}, spot=spot)
        if "%" in spot.format:
            return self._values.number(spot)
        if (
            amount := amount_of(spot.cell, unit, self._values.numbers, lambda: (spot.name, spot.place))
        ) is None:
            return None
        parts = [(number, self._factor(own, cell, elapsed) if number else 1) for number, own in amount]
        if len(parts) == 1 and parts[0][1] == 1:
            return parts[0][0]
        return neat(sum(number * factor for number, factor in parts))

    def _factor(self, unit: str | None, cell: _Cell, elapsed: bool) -> float:
        own = self._scale.unit
        if (unit and not own) or (not unit and self._must_name):
            message = (
                f"{cell.spot.content}, and it is not clear how that compares with the durations. Give the"
                " Time unit in the sheet Settings, or time_unit=day or the like."
            )
            self._values.report.ask("ambiguous_time_unit", cell.spot.path, message)
        unit = unit or self._bare
        if not elapsed or unit == own or not (unit and own):
            return self._scale.factor(unit, cell)
        if unit in _ELAPSED_SECONDS and own in _ELAPSED_SECONDS:
            return _ELAPSED_SECONDS[unit] / _ELAPSED_SECONDS[own]
        self._values.fault("unknown_time_unit", cell.spot, f", but an elapsed {unit} has no fixed length.")
        return 1

    def moment(self, spot: Spot, field: Field) -> date | float | None:
        values, scale = self._values, self._scale
        if spot.cell is None or is_empty(spot):
            return None
        if kind_of(spot.cell) in ("number", "span") and (
            values.as_written or not dates.compact_date(spot.cell)
        ):
            return self._plain_time(spot)
        moment = date_or_timestamp(spot, values)
        if not isinstance(moment, datetime) or values.as_written:
            return moment
        if scale.unit in ("hour", "minute"):
            if field.ends_day and moment.time() == time():
                message = (
                    f"{spot.place} has the time 00:00, the start of that day. For its end, leave it out."
                )
                values.report.warn("midnight", spot.path, message)
            return moment
        if says_more_than_its_day(moment, field.name):
            message = f"{spot.place} has a time of day, which was dropped since the durations count days."
            values.report.warn("time_of_day_dropped", spot.path, message)
        return moment.date()

    def _plain_time(self, spot: Spot) -> float | None:
        cell, values = spot.cell or 0, self._values
        if self._scale.dated and not values.as_written:
            if DAY_SERIALS[0] <= figure(cell) <= DAY_SERIALS[1]:
                values.fault("unformatted_dates", spot, ", like a date that lost its format. Write the date.")
                return None
            if ":" in str(cell):
                values.fault("invalid_date", spot, " without a day. Add the date.")
                return None
        return self.length(spot, headed=False)


def date_or_timestamp(spot: Spot, values: ValueReader) -> date | None:
    if spot.cell is None or not (day := values.day(spot)):
        return None
    if not values.as_written and dates.is_placeholder(spot.cell):
        values.fault("placeholder", spot, ", which stands for no date. Write the date, or empty the cell.")
        return None
    if not (moment := dates.with_time_of_day(spot.cell, day)):
        values.fault("invalid_date", spot, ", which is no real time.")
    return moment
