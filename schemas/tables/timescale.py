"""The problem's one unit of time, and how each unit in the file is converted to it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, NoReturn

from flowshop import InvalidRequest
from schemas.tables.amounts import Amount, Amounts
from schemas.tables.columns import Column
from schemas.tables.grid import Report
from schemas.tables.numbers import neat
from schemas.tables.vocabulary import TIME_UNITS
from schemas.tables.working_time import WorkingTime

_HOURS = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1}
WEEKS_IN = {"week": 1, "month": 365.25 / 12 / 7}
_OF_CALENDARS = ("minute", "hour", "day")


class Clues(NamedTuple):
    """What a table says about its unit of time."""

    work: list[Amounts]
    moments: list[Amounts]  # Due times and releases that are numbers.
    penalty: str | None  # The period that penalties are charged for.
    stated: str | None  # The unit that the user or the workbook's other sheets state.
    title: str | None  # The unit that a title above the table names.
    dated: bool  # Whether the problem has a calendar, or will have once its start is given.


@dataclass
class Timescale:
    working_time: WorkingTime
    report: Report
    dated: bool
    unit: str | None = None  # None if nothing names one.
    bare_work: str | None = None  # The unit of durations that name none.
    bare_moments: str | None = None  # The same for due times and releases.
    assumed: bool = False  # Whether nothing says what the durations are in.
    converted: set[Column] = field(default_factory=set)

    def factor(self, unit: str | None, column: Column) -> float:
        """How many of the problem's unit make one `unit`. Where that cannot be told, the user is asked."""
        if unit is None or self.unit is None or unit == self.unit:
            return 1
        self.converted.add(column)
        if "shift" in (unit, self.unit):
            message = (
                f"{column.name} cannot be converted, since a shift's length is not known. Write the times"
                " that are in shifts as hours or days, and say so in their headers."
            )
            self.report.ask("unknown_time_unit", column.path, message)
            return 1
        if (unit in _HOURS) != (self.unit in _HOURS) and not self.working_time.hours_a_day:
            self.ask_for_hours(column, unit)
        return self._hours(unit) / self._hours(self.unit)

    def _hours(self, unit: str) -> float:
        days = WEEKS_IN[unit] * self.working_time.days_a_week if unit in WEEKS_IN else 1
        return _HOURS.get(unit) or days * (self.working_time.hours_a_day or 8)

    def ask_for_hours(self, column: Column, unit: str) -> None:
        message = (
            f"{column.name} counts {unit}s, so the hours of a working day are needed."
            " Give working_hours=08:00-16:00, or whichever they are."
        )
        self.report.ask("needs_working_hours", "/working_hours", message)

    def ask_for_start(self, cause: str, path: str) -> None:
        if not self.working_time.start:
            message = f"{cause} the project's first day. Give start_date=YYYY-MM-DD."
            self.report.ask("needs_start_date", path, message)

    def convert(self, amounts: Amounts, bare: str | None) -> dict[int, float]:
        """The times in the problem's unit, by row. `bare` is the unit of those that name none."""
        factors = {unit: self.factor(unit or bare, amounts.column) for unit in amounts.units}
        for unit, factor in factors.items():
            if amounts.column in self.converted and (unit or bare) != self.unit:
                message = (
                    f"{amounts.column.name} has {unit or bare}s, which were converted to {self.unit}s:"
                    f" one is {factor:.4g}."
                )
                self.report.warn("converted_time", amounts.column.path, message)

        if set(factors.values()) <= {1} and all(len(amount) == 1 for amount in amounts.distinct):
            return {row: amount[0][0] for row, amount in amounts.by_row.items()}

        def value(amount: Amount) -> float:
            if len(amount) == 1 and factors.get(amount[0][1], 1) == 1:
                return amount[0][0]
            return neat(sum(number * factors.get(unit, 1) for number, unit in amount))

        values = {amount: value(amount) for amount in amounts.distinct}
        return {row: values[amount] for row, amount in amounts.by_row.items()}

    def calendar(self) -> dict[str, Any]:
        """The request's calendar. Without a start it is empty: days and hours then only convert units."""
        given = dict(self.working_time.calendar)
        if not self.working_time.start:
            if given.keys() - ({"working_days", "working_hours"} if self.converted else set()):
                self.ask_for_start("A calendar needs", "/start_date")
            return {}
        if self.unit in _HOURS:
            return given | {"time_unit": self.unit}
        given.pop("working_hours", None)
        return given


def settle_timescale(clues: Clues, working_time: WorkingTime, report: Report) -> Timescale:
    scale = Timescale(working_time, report, clues.dated)
    named = _named(clues.work)
    if bare := next((amounts.column for amounts in clues.work if None in amounts.units), None):
        scale.bare_work = clues.stated or _unit_of_bare_work(bare, clues, scale)
    units = named | ({scale.bare_work} if scale.bare_work else set())
    scale.bare_moments = clues.stated or next(iter(units), None)
    if not clues.stated and (len(units) > 1 or (clues.dated and units - set(_OF_CALENDARS))):
        for amounts in clues.moments:
            if None in amounts.units:
                offers = units | {"day"} if clues.dated else units
                _ask(amounts.column, f"the durations are in {_listed(units)}", offers, report)
    scale.unit = (
        clues.stated
        if clues.stated in _OF_CALENDARS
        else min(units, key=TIME_UNITS.index, default=clues.stated)
    )
    if clues.dated and scale.unit not in _OF_CALENDARS:
        scale.unit = "minute" if scale.unit == "second" else "day"
    if clues.work and scale.unit in _HOURS:
        first = next((each for each in clues.work if scale.unit in each.units), clues.work[0]).column
        if clues.dated and not working_time.hours_a_day:
            scale.ask_for_hours(first, scale.unit or "")
    return scale


def _named(columns: list[Amounts]) -> set[str]:
    return {unit for amounts in columns for unit in amounts.units if unit}


def _listed(units: set[str]) -> str:
    return " and ".join(f"{unit}s" for unit in TIME_UNITS if unit in units)


def _unit_of_bare_work(column: Column, clues: Clues, scale: Timescale) -> str | None:
    named, of_moments, report = _named(clues.work), _named(clues.moments), scale.report
    if clues.title:
        return _assume(clues.title, "as the title says", column, report)
    if named:
        if len(named) == 1 and named in ({"day"}, of_moments):
            return _assume(next(iter(named)), "like the others", column, report)
        cell, unit = next(
            (f"{each.column.letter}{row}", unit)
            for each in clues.work
            for row, amount in each.by_row.items()
            for number, unit in amount
            if number and unit and unit != "day"
        )
        _ask(column, f"cell {cell} is in {unit}s", named | {"day"}, report)
    of_penalty = {clues.penalty} if clues.penalty and not clues.dated else set()
    hints = of_moments | of_penalty
    if len(hints) == 1 and (hints <= set(_OF_CALENDARS) or of_moments == of_penalty):
        return _assume(next(iter(hints)), "like the due times or penalties", column, report)
    if hints and not clues.dated:
        _ask(column, f"the due times or penalties count {_listed(hints)}", hints | {"day"}, report)
    if scale.working_time.hours_a_day:
        _ask(column, "working hours are given", set(_OF_CALENDARS), report)
    scale.assumed = True
    return "day" if clues.dated else None


def _assume(unit: str, reason: str, column: Column, report: Report) -> str:
    if unit != "day":
        message = (
            f"Durations that name no unit, as in column {column.letter}, were read as {unit}s, {reason}."
        )
        report.warn("assumed_time_unit", column.path, message)
    return unit


def _ask(column: Column, cause: str, units: set[str], report: Report) -> NoReturn:
    offers = " or ".join(f"time_unit={unit}" for unit in ("day", "week", "hour", "minute") if unit in units)
    message = (
        f"{column.name} has numbers without a unit of time, while {cause}. Give {offers or 'time_unit=day'}."
    )
    report.ask("ambiguous_time_unit", "/time_unit", message)
    raise InvalidRequest(report.faults)  # Whatever else could be asked about time depends on the answer.
