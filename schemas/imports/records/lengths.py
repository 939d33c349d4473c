"""Durations in cells, brought to one unit of time."""

from dataclasses import dataclass

from schemas.imports.records.options import FitOptions
from schemas.imports.records.roles import Columns
from schemas.tables.amounts import SECONDS_IN, Amounts, read_amounts, refuse_impossible_work, written_numbers
from schemas.tables.columns import Column
from schemas.tables.grid import Report, refuse
from schemas.tables.table import Table
from schemas.tables.timescale import WEEKS_IN
from schemas.tables.values import NumberReader
from schemas.tables.working_time import WorkingTime


@dataclass(frozen=True)
class Lengths:
    by_role: dict[str, Amounts]
    week: WorkingTime

    @property
    def unit(self) -> str | None:
        """Minute, hour or day, whichever suits the planned times or, if they name no unit, the others."""
        for amounts in self.by_role.values():
            if named := amounts.units - {None}:
                return "minute" if named & {"second", "minute"} else "hour" if "hour" in named else "day"
        return None

    def of(self, role: str, unit: str | None) -> dict[int, float]:
        """That column's times in `unit`, by row. A number without a unit takes that of the others."""
        if (amounts := self.by_role.get(role)) is None:
            return {}
        others = {own for each in self.by_role.values() for own in each.units} - {None}
        unnamed = others.pop() if len(others) == 1 else unit
        values = {
            amount: float(
                sum(number * self._factor(own or unnamed, unit, amounts) for number, own in amount if number)
            )
            for amount in amounts.distinct
        }
        return {row: values[amount] for row, amount in amounts.by_row.items()}

    def _factor(self, given: str | None, wanted: str | None, amounts: Amounts) -> float:
        if given is None or wanted is None or given == wanted:
            return 1.0
        week = self.week.days_a_week
        days = {"shift": 1, "day": 1, "week": week, "month": week * WEEKS_IN["month"]}
        if (given in days) == (wanted in days):
            sizes = days if given in days else SECONDS_IN
            return sizes[given] / sizes[wanted]
        if not (hours := self.week.hours_a_day):
            message = (
                f"{amounts.column.name} is in {given}s, and other times are in {wanted}s. Say how long a day"
                " is, as with working_hours=08:00-16:00."
            )
            raise refuse("needs_working_hours", message, "/working_hours")
        seconds = SECONDS_IN | {name: count * hours * SECONDS_IN["hour"] for name, count in days.items()}
        return seconds[given] / seconds[wanted]


def read_lengths(
    columns: Columns, table: Table, week: WorkingTime, options: FitOptions, report: Report
) -> Lengths:
    timed = {role: columns[role] for role in ("planned", "actual", "elapsed") if role in columns}
    numbers = NumberReader(
        [cell for column in timed.values() for cell in written_numbers(column)], options, report
    )
    by_role: dict[str, Amounts] = {}
    for role, column in timed.items():
        stated = options.planned_unit if role == "planned" else options.actual_unit
        unit = column.heading.period or stated or options.time_unit or table.title_unit
        by_role[role] = read_amounts(column, unit, Column.place, numbers)
        refuse_impossible_work(by_role[role], Column.place, report, nines=not options.allow_extremes)
    return Lengths(by_role, week)
