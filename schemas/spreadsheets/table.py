"""Finding the table in a sheet: its header row, and which rows below it are units."""

import math
from dataclasses import dataclass
from datetime import date
from statistics import median_low

from flowshop.checks import quoted
from schemas.spreadsheets import dates, numbers, vocabulary
from schemas.spreadsheets.grid import Cell, Grid, Report, Row, Unusable, refuse
from schemas.spreadsheets.options import ImportOptions

_ROWS_SEARCHED = 100


@dataclass(frozen=True)
class Table:
    header_row: int
    header: dict[int, str]
    rows: Grid

    @property
    def columns(self) -> list[int]:
        return sorted(set(self.header).union(*self.rows.values()))


def label(cell: Cell) -> str:
    """A cell as an id: 101, never 101.0."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, Unusable):
        return cell.what
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def is_figure(cell: Cell) -> bool:
    return numbers.is_number(cell) or isinstance(cell, Unusable) or bool(dates.readings(cell))


def find_header(grid: Grid) -> int | None:
    """Of the rows down to the first full row of figures, the one with the most different labels."""
    top = dict(list(grid.items())[:_ROWS_SEARCHED])
    figures = {number: sum(map(is_figure, list(row.values())[1:])) for number, row in top.items()}
    counts = [count for count in figures.values() if count]
    usual = median_low(counts) if counts else math.inf
    # The second half's width, since titles such as "Start, 2027-03-01" may outnumber the units.
    width = median_low([len(row) for row in list(top.values())[len(top) // 2 :]] or [0])
    candidates: dict[int, tuple[int, bool, int]] = {}
    for number, row in top.items():
        cells = list(row.values())
        named = vocabulary.names_units(cells[0]) or any(map(vocabulary.role_of, cells[1:]))
        # Stages may be numbered, but below a header a row that begins with "House" is a unit.
        numbered = named and all(len(top[other]) < len(row) - 1 for other in candidates)
        if len(row) > 1 and (numbered or not figures[number]):
            candidates[number] = (len(set(cells)), named, number)
        elif figures[number] >= usual and len(row) >= width:
            break
    return max(candidates, key=candidates.__getitem__, default=None)


def find_table(grid: Grid, options: ImportOptions, report: Report) -> Table:
    grid = {number: row for number, row in grid.items() if number not in options.ignore_rows}
    if not grid:
        raise refuse("empty", "The file has no rows. It needs a header row and one row per unit.")
    header_row = find_header(grid) if options.header_row is None else options.header_row
    if header_row not in grid:
        if options.header_row is not None:
            message = f"Row {options.header_row} is empty, so it cannot be the header."
        elif all(len(row) == 1 for row in grid.values()):
            message = "There is only one column. Cells must be separated by commas, semicolons, tabs or |."
        else:
            message = (
                f"No header was found; row {next(iter(grid))} is the first with cells. Add a row that names"
                " the id column and the stages, or point to it with header_row=NUMBER."
            )
        raise refuse("no_header", message)
    assert header_row is not None
    report.reading["header_row"] = header_row
    rows = {}
    for number, row in grid.items():
        if number < header_row and sum(map(numbers.is_number, row.values())) > 1:
            report.warn(
                "ignored_row", f"/rows/{number}", f"Row {number} is above the header and was left out."
            )
        elif number > header_row and row == grid[header_row]:
            report.warn(
                "ignored_row", f"/rows/{number}", f"Row {number} repeats the header and was left out."
            )
        elif number > header_row:
            rows[number] = row
    if not rows:
        raise refuse(
            "empty", f"There are no units below the header in row {header_row}.", f"/rows/{header_row}"
        )
    return Table(header_row, {column: label(cell) for column, cell in grid[header_row].items()}, rows)


def without_doubtful_rows(table: Table, id_column: int, options: ImportOptions, report: Report) -> Table:
    """Report notes and totals, and set them aside so that the columns can be judged without them."""
    rows: Grid = {}
    last_row = max(table.rows)
    for number, row in table.rows.items():
        name = row.get(id_column, "")
        if number in options.unit_rows:
            rows[number] = row
        elif isinstance(name, str) and vocabulary.role_of(name) and _heads_are_ids(table):
            message = (
                f"The table looks transposed: row {number} is called {quoted(name)}. Put each unit in a row"
                f" and each stage in a column. If the row is a unit, give unit_rows={number}."
            )
            raise refuse("transposed", message, f"/rows/{number}")
        elif doubt := _doubt(row, id_column, rows, last=number == last_row):
            keep = f"read it as a unit with unit_rows={number}" if id_column in row else "fill in its id"
            message = (
                f"Row {number} ({quoted(label(next(iter(row.values()))))}) {doubt}. Leave it out with"
                f" ignore_rows={number}, or {keep}."
            )
            report.fault("ambiguous_row", f"/rows/{number}", message)
        else:
            rows[number] = row
    if not rows:
        report.raise_faults()
    return Table(table.header_row, table.header, rows)


def _heads_are_ids(table: Table) -> bool:
    return not any(map(vocabulary.role_of, table.header.values()))


def _doubt(row: Row, id_column: int, above: Grid, *, last: bool) -> str | None:
    if not any(is_figure(cell) for column, cell in row.items() if column != id_column):
        return "has no numbers, so it may be a note or a heading"
    if id_column not in row:
        return "has no id, so it may be a row of totals"
    if vocabulary.names_total(row[id_column]):
        return "looks like a row of totals"
    if last and len(above) > 2:
        sums = [
            math.isclose(figure(cell), sum(figure(other.get(column, 0)) for other in above.values()))
            for column, cell in row.items()
            if column != id_column and figure(cell) > 0
        ]
        if sum(sums) >= max(2, len(sums) - 2):  # Due dates and weights are seldom added up.
            return "is the sum of the rows above it"
    return None


def figure(cell: Cell) -> float:
    """A cell's number, roughly and 0 if it has none: good enough to spot totals."""
    if isinstance(cell, str):
        return min(numbers.readings(cell).values(), default=0.0)
    return cell if isinstance(cell, int | float) and abs(cell) < 1e300 else 0.0
