"""A sheet as records: its header, which entry each column is, and the cells of each row."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from flowshop.checks import quoted, suggestion
from schemas.tables.cells import held, label
from schemas.tables.grid import MOST_CELLS, Cell, Grid, Report, Row, Sheet, letter, refuse
from schemas.tables.headings import heading_of, without_unit
from schemas.tables.vocabulary import tokens
from schemas.workbook.description import Entry, SheetSpec, by_name

_ROWS_SEARCHED = 20


class Spot(NamedTuple):
    """A cell, filled or not, and where it is."""

    sheet: str
    row: int
    column: int
    title: str
    cell: Cell | None = None
    format: str = ""

    @property
    def name(self) -> str:
        return f"{self.sheet}!{letter(self.column)}{self.row}"

    @property
    def path(self) -> str:
        return f"/cells/{self.name}"

    @property
    def place(self) -> str:
        title = f" ({quoted(self.title)})" if self.title else ""
        return f"Sheet {quoted(self.sheet)}, cell {letter(self.column)}{self.row}{title}"

    @property
    def content(self) -> str:
        return f"{self.place} is empty" if self.cell is None else f"{self.place} holds {held(self.cell)}"


Record = dict[str, Spot]  # By the keys of the entries that have a column.


@dataclass(frozen=True)
class Tab:
    """A sheet of the file, matched with its `spec`: where its header is, and which entry each column is."""

    name: str
    spec: SheetSpec
    sheet: Sheet
    header_row: int
    columns: dict[int, Entry]
    rows: Grid

    @property
    def header(self) -> Row:
        return self.sheet.grid[self.header_row]

    @property
    def missing(self) -> list[Entry]:
        return [each for each in self.spec.entries if each.required and each not in self.columns.values()]

    @property
    def unknown(self) -> list[int]:
        used = set(self.header).union(*self.rows.values())
        return [] if self.spec.has_own_columns else sorted(used - self.columns.keys())

    def spot(self, row: int, column: int, title: str | None = None) -> Spot:
        title = label(self.header.get(column, "")) if title is None else title
        cell = (self.rows.get(row) or self.sheet.grid.get(row, {})).get(column)
        return Spot(self.name, row, column, title, cell, self.sheet.formats.get(column, {}).get(row, ""))

    def record(self, row: int) -> Record:
        return {each.key: self.spot(row, at) for at, each in self.columns.items() if each.kind != "note"}

    def records(self) -> list[Record]:
        """Without the rows that hold only a note, or repeat the header."""
        found = (self.record(number) for number, row in self.rows.items() if row != self.header)
        return [record for record in found if any(spot.cell is not None for spot in record.values())]


def tab_of(name: str, sheet: Sheet, spec: SheetSpec) -> Tab:
    """Its header is the first of the top rows that names the most columns."""
    top = {number: columns_in(row, spec) for number, row in islice(sheet.grid.items(), _ROWS_SEARCHED)}
    header_row = max(top, key=lambda number: len(top[number]))
    rows = {number: row for number, row in sheet.grid.items() if number > header_row}
    return Tab(name, spec, sheet, header_row, top[header_row], _with_merged_cells(rows, sheet, name))


def columns_in(row: Row, spec: SheetSpec) -> dict[int, Entry]:
    known, found = by_name(spec.entries), dict[int, Entry]()
    for column, cell in islice(row.items(), len(spec.entries) if spec.has_own_columns else None):
        each = known.get(tokens(label(cell))) or _timed(label(cell), spec)
        if each and (each not in found.values() or each.kind == "note"):
            found[column] = each
    return found


def _timed(header: str, spec: SheetSpec) -> Entry | None:
    """Such as "Lag (weeks)". Calendar weeks or man-hours would mean something else."""
    heading = heading_of(header)
    if not heading.time_unit or heading.work_said - {heading.time_unit, "working", "from start", "nothing"}:
        return None
    return by_name(each for each in spec.entries if each.kind == "duration").get(tokens(without_unit(header)))


def _with_merged_cells(rows: Grid, sheet: Sheet, name: str) -> Grid:
    """A merged cell's value holds wherever it reaches."""
    numbers, width = list(rows), max(map(max, sheet.grid.values())) + 1
    filled, cells = dict(rows), 0
    for merge in sheet.merges:
        if (value := rows.get(merge.rows[0], {}).get(merge.columns[0])) is None:
            continue
        covered = dict.fromkeys(range(merge.columns[0], min(merge.columns.stop, width)), value)
        for number in numbers[bisect_left(numbers, merge.rows[0]) : bisect_right(numbers, merge.rows[-1])]:
            filled[number] = dict(sorted((filled[number] | covered).items()))
            if (cells := cells + len(filled[number])) > MOST_CELLS:
                raise refuse("over_limit", f"Sheet {quoted(name)} has too many merged cells. Unmerge them.")
    return filled


def check_tab(tab: Tab, report: Report) -> None:
    """Nothing on it may go unread without a word."""
    titles = [each.title for each in tab.spec.entries]
    for column in tab.unknown:
        spot = tab.spot(tab.header_row, column, "")
        if spot.cell is None:
            row = next(number for number, cells in tab.rows.items() if column in cells)
            spot = tab.spot(row, column)
            message = f"{spot.content}, but its column has no header. For a remark, head it Notes."
        elif tokens(label(spot.cell)) in by_name(tab.spec.entries):
            message = f"{spot.content}, which another column gives too. Keep one of them."
        else:
            message = f"{spot.content}, which is no known column.{offer(label(spot.cell), titles)}"
            message += " For remarks, head it Notes."
        report.fault("unknown_column", spot.path, message)
    if tab.missing and not (tab.unknown and tab.columns):  # Else it is likely to be the misspelt one.
        message = (
            f"Sheet {quoted(tab.name)} lacks the columns {', '.join(each.title for each in tab.missing)}."
            " Add them to its header or, if the sheet is no part of the plan, rename it."
        )
        report.fault("required", tab.spot(tab.header_row, 0).path, message)
    for number, above in tab.sheet.grid.items():
        if number < tab.header_row and len(above) > 1:
            spot = tab.spot(number, min(above), "")
            report.warn("ignored_row", spot.path, f"{spot.place} is above the header; its row was left out.")
    if hidden := sorted(tab.sheet.hidden_rows.intersection(tab.rows)):
        more = f", as were {len(hidden) - 1:,} more" if len(hidden) > 1 else ""
        message = f"Sheet {quoted(tab.name)}: row {hidden[0]} is hidden, and was read{more}."
        report.warn("hidden_rows", tab.spot(hidden[0], 0).path, message)


def offer(word: str, valid: Iterable[str]) -> str:
    listed = list(valid)
    return suggestion(word, listed) or f" Known are: {', '.join(listed)}."
