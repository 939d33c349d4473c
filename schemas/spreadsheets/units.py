"""The rows of a table as the units of a problem."""

from datetime import date
from typing import Any

from flowshop.checks import quoted
from schemas.spreadsheets import dates, vocabulary
from schemas.spreadsheets.columns import Column
from schemas.spreadsheets.grid import Report, Unusable
from schemas.spreadsheets.options import ImportOptions
from schemas.spreadsheets.table import Table, figure, label
from schemas.spreadsheets.values import DateReader, NumberReader

Units = dict[int, dict[str, Any]]  # By row number.

_WHEN_EMPTY = {"due": "the unit is never late", "weight": "its weight is 1"}
# Spreadsheets count days from 1900, so these are the years 2009 to 2064 in a cell that lost its date format.
_DAY_SERIALS = (40_000, 60_000)


def read_units(
    table: Table, columns: list[tuple[Column, str]], options: ImportOptions, report: Report
) -> list[dict[str, Any]]:
    ids = next(column for column, role in columns if role == "id")
    units: Units = {row: {"id": _id(table, ids, row, report), "durations": []} for row in table.rows}
    dated = [column for column, role in columns if role in ("due", "release") and _holds_dates(column)]
    numeric = [
        (column, role) for column, role in columns if role not in ("id", "ignored") and column not in dated
    ]
    numbers = NumberReader([cell for column, _ in numeric for cell in column.cells.values()], options, report)
    days = DateReader([cell for column in dated for cell in column.cells.values()], options, report)
    for column, role in columns:
        if role == "stage":
            _read_durations(units, column, numbers, report)
        elif column in dated:
            _read_dates(units, column, role, days, options, report)
        elif role not in ("id", "ignored"):
            _read_numbers(units, column, role, numbers, report)
            _check_meaning(units, column, role, options, report)
    return list(units.values())


def _id(table: Table, ids: Column, row: int, report: Report) -> str:
    cell = table.rows[row].get(ids.index, "")
    if isinstance(cell, Unusable):
        report.fault(
            "wrong_type", f"/cells/{ids.letter}{row}", f"Cell {ids.letter}{row} holds {cell.what}, not an id."
        )
    return label(cell)


def _holds_dates(column: Column) -> bool:
    cells = column.cells.values()
    return any(map(dates.readings, cells)) or (bool(cells) and all(map(dates.compact_date, cells)))


def _place(units: Units, column: Column, row: int) -> tuple[str, str]:
    name = f"{column.letter}{row}"
    return name, f"Cell {name} (unit {quoted(units[row]['id'])}, {quoted(column.header)})"


def _read_durations(units: Units, column: Column, numbers: NumberReader, report: Report) -> None:
    known: dict[object, float | None] = {}  # A column of a thousand cells has few different ones.
    for row, unit in units.items():
        cell = column.cells.get(row)
        if cell is None:
            name, place = _place(units, column, row)
            report.warn("empty_duration", f"/cells/{name}", f"{place} is empty, so this work is skipped.")
        elif known.get(cell) is None:
            known[cell] = numbers.read(cell, *_place(units, column, row))
        unit["durations"].append(known.get(cell, 0))


def _read_numbers(units: Units, column: Column, role: str, numbers: NumberReader, report: Report) -> None:
    for row, cell in column.cells.items():
        units[row][role] = numbers.read(cell, *_place(units, column, row), money=role == "weight")
    _warn_of_empty_cells(units, column, role, report)


def _read_dates(
    units: Units, column: Column, role: str, days: DateReader, options: ImportOptions, report: Report
) -> None:
    if not options.start_date and not any(fault.code == "needs_start_date" for fault in report.faults):
        row, cell = next(iter(column.cells.items()))
        message = (
            f"{column.name} holds dates ({quoted(label(cell))} in {column.letter}{row}), which need the"
            " project's first day. Give start_date=YYYY-MM-DD."
        )
        report.fault("needs_start_date", f"/cells/{column.letter}{row}", message)
    for row, cell in column.cells.items():
        day: date | None = days.read(cell, *_place(units, column, row))
        units[row][f"{role}_date"] = day and day.isoformat()
    _warn_of_empty_cells(units, column, role, report)


def _warn_of_empty_cells(units: Units, column: Column, role: str, report: Report) -> None:
    for row in units:
        if row not in column.cells and role in _WHEN_EMPTY:
            name, place = _place(units, column, row)
            report.warn(f"empty_{role}", f"/cells/{name}", f"{place} is empty, so {_WHEN_EMPTY[role]}.")


def _check_meaning(units: Units, column: Column, role: str, options: ImportOptions, report: Report) -> None:
    """Numbers that were read without trouble, yet may not mean what they seem to."""
    path = f"/columns/{column.letter}"
    if role == "weight":
        if vocabulary.words(column.header).startswith("prio"):
            message = (
                f"{column.name} was read as the penalty per time unit late: a higher number is more urgent."
            )
            report.warn("priority_as_weight", path, message)
        return
    values = [unit[role] for unit in units.values() if unit.get(role) is not None]
    if values and all(_DAY_SERIALS[0] <= value <= _DAY_SERIALS[1] for value in values):
        row, cell = next(iter(column.cells.items()))
        message = (
            f"{column.name} holds numbers such as {figure(cell):g} ({column.letter}{row}), which look like"
            " dates that lost their format. If so, format the column as dates and save the file again."
        )
        # As working days they would lie over 150 years ahead; as minutes they may be meant.
        (report.fault if options.start_date else report.warn)("unformatted_dates", path, message)
