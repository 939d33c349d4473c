"""Finding the table in a sheet: its header, and the rows below it."""

import math
import re
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from statistics import median_low

from schemas.tables import numbers, vocabulary
from schemas.tables.cells import figure, is_figure, label, row_name
from schemas.tables.grid import Grid, Report, Sheet, cell_place, letter, refuse, tidy
from schemas.tables.header_rows import is_row_of_units, read_header
from schemas.tables.headings import heading_of, unit_in_title
from schemas.tables.known import NOTHING_KNOWN, Known
from schemas.tables.options import ImportOptions

_ROWS_SEARCHED = 100
_ROWS_NAMED = 12
_SPACED_NUMBERS = re.compile(r"[\d.]+( [\d.]+)+")


@dataclass(frozen=True)
class Table:
    header_row: int
    header: dict[int, str]
    rows: Grid
    notes: dict[int, str] = field(default_factory=dict)  # What further header rows say about a column.
    title_unit: str | None = None  # The unit of time that a title names.
    sheet: Sheet = field(default_factory=lambda: Sheet({}))

    @cached_property
    def columns(self) -> list[int]:
        return sorted(set(self.header).union(*self.rows.values()))


def find_header(grid: Grid) -> int | None:
    """The number of the row with the most different labels, above the first full row of figures."""
    top = dict(islice(grid.items(), _ROWS_SEARCHED))
    figures = {number: sum(map(is_figure, list(row.values())[1:])) for number, row in top.items()}
    counts = [count for count in figures.values() if count]
    usual = median_low(counts) if counts else math.inf
    # The second half's width, since titles such as "Start, 2027-03-01" may outnumber the units.
    width = median_low([len(row) for row in list(top.values())[len(top) // 2 :]] or [0])
    candidates: dict[int, tuple[int, bool, int]] = {}
    for number, row in top.items():
        cells = list(row.values())
        named = vocabulary.names_units(cells[0]) or any(heading_of(cell).role for cell in cells[1:])
        # Stages may be numbered, but below a header a row that begins with "House" is a unit.
        numbered = named and all(len(top[other]) < len(row) - 1 for other in candidates)
        if number - 1 in candidates and is_row_of_units(row) and len(row) <= len(top[number - 1]):
            continue
        if len(row) > 1 and (numbered or not figures[number]):
            candidates[number] = (len(set(cells)), named, number)
        elif figures[number] >= usual and len(row) >= width:
            break
    return max(candidates, key=candidates.__getitem__, default=None)


def find_table(sheet: Sheet, options: ImportOptions, report: Report, known: Known = NOTHING_KNOWN) -> Table:
    left_out = set(options.ignore_rows) | (sheet.hidden_rows if options.ignore_hidden_rows else set())
    grid = {number: row for number, row in sheet.grid.items() if number not in left_out}
    header_row = _header_row(grid, options, known)
    header = read_header(sheet, grid, header_row, options, report)
    report.reading["header_row"] = header.row
    rows, title_units = {}, set()
    for number, row in grid.items():
        if number in header.rows:
            continue
        if number < header_row:
            title_units.add(unit_in_title(" ".join(map(label, row.values()))))
            if sum(map(numbers.is_number, row.values())) > 1:
                report.leave_out_rows([number], "is above the header")
        elif row == grid[header_row]:
            report.leave_out_rows([number], "repeats the header")
        else:
            rows[number] = row
    if not rows:
        raise refuse(
            "empty", f"There are no units below the header in row {header_row}.", f"/rows/{header_row}"
        )
    _fill_merged_cells(sheet, rows, header.names, max(header.rows), report)
    _name_hidden_rows(sheet, rows, report)
    return Table(header.row, header.names, rows, header.notes, vocabulary.only_unit(title_units), sheet)


def _header_row(grid: Grid, options: ImportOptions, known: Known) -> int:
    if not grid:
        raise refuse("empty", "The file has no rows. It needs a header row and one row per unit.")
    if options.header_row is not None:
        if options.header_row not in grid:
            raise refuse("no_header", f"Row {options.header_row} is empty, so it cannot be the header.")
        return options.header_row
    top = dict(islice(grid.items(), _ROWS_SEARCHED))
    stages = set(map(tidy, known.stages))
    for number, row in top.items():
        others = [cell for cell in row.values() if tidy(label(cell)) not in stages]
        names_all = stages and len(row) > len(stages) and stages <= {tidy(label(c)) for c in row.values()}
        if names_all and not any(map(is_figure, others)):  # A row of one operation names a stage too.
            return number
    lone = {number: label(*row.values()) for number, row in top.items() if len(row) == 1}
    spaced = [number for number, text in lone.items() if _SPACED_NUMBERS.fullmatch(text)]
    if spaced and not any(is_figure(cell) for row in top.values() for cell in list(row.values())[1:]):
        message = (
            f"Row {spaced[0]} holds numbers separated by spaces, which is not a table that can be read. Put"
            " commas, semicolons or tabs between the cells, each unit in a row with its id first, and a"
            " header above that names the stages."
        )
        raise refuse("no_header", message, f"/rows/{spaced[0]}")
    if found := find_header(grid):
        return found
    if all(len(row) == 1 for row in grid.values()):
        message = "There is only one column. Cells must be separated by commas, semicolons, tabs or |."
    else:
        message = (
            f"No header was found; row {next(iter(grid))} is the first with cells. Add a row that names"
            " the id column and the stages, or point to it with header_row=NUMBER."
        )
    raise refuse("no_header", message)


def _fill_merged_cells(sheet: Sheet, rows: Grid, header: dict[int, str], above: int, report: Report) -> None:
    """A cell that spans several rows holds for each. A figure across several columns cannot be shared out."""
    present = sorted(rows)
    for merge in sheet.merges:
        first, column = merge.rows[0], merge.columns[0]
        if first <= above or (value := sheet.grid.get(first, {}).get(column)) is None:
            continue
        if first in rows and figure(value) and sum(index in merge.columns for index in header) > 1:
            text = (
                f"is merged across columns {letter(column)} to {letter(merge.columns[-1])}, so it is not"
                " clear which of them its number belongs to. Unmerge it, and give each its own."
            )
            report.fault_at("merged_cells", cell_place(column, first), text)
        for number in present[bisect_right(present, first) : bisect_right(present, merge.rows[-1])]:
            rows[number] = dict(sorted((rows[number] | {column: value}).items()))


def _name_hidden_rows(sheet: Sheet, rows: Grid, report: Report) -> None:
    if not (hidden := sorted(sheet.hidden_rows.intersection(rows))):
        return
    first = row_name(hidden[0], rows[hidden[0]])
    if len(hidden) == 1:
        message = f"{first} is hidden, and was read. Leave it out with ignore_rows={hidden[0]}."
    else:
        others = ", ".join(map(str, hidden[1:_ROWS_NAMED])) + ("…" if len(hidden) > _ROWS_NAMED else "")
        message = (
            f"{first} and {len(hidden) - 1:,} more ({others}) are hidden, and were read."
            " Leave them out with ignore_hidden_rows=true."
        )
    report.warn("hidden_rows", f"/rows/{hidden[0]}", message)
