"""A sheet's cells, whatever file they came from, and the findings made about them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from flowshop import Finding, InvalidRequest
from flowshop.checks import MAX_FAULTS
from schemas.limits import Limits

# Room for titles, notes and columns to be ignored, beyond the limits on units and stages.
SPARE_ROWS, SPARE_COLUMNS = 1_000, 200
MOST_CELLS = 2_000_000
_WARNINGS_PER_KIND = 20


class Unusable(NamedTuple):
    """A cell that holds nothing a plan can use. In messages, `what` follows "the cell holds"."""

    what: str


class Tidied(str):
    """Text that `tidy` has changed, and what it was before."""

    original: str


# A date is a `datetime` if it has or shows a time of day. A `timedelta` is a cell such as 1:30.
Cell = str | float | date | timedelta | Unusable
Row = dict[int, Cell]  # By column, from 0. Empty cells are absent.
Grid = dict[int, Row]  # By the row number that a spreadsheet shows. Empty rows are absent.


class Merge(NamedTuple):
    rows: range
    columns: range


@dataclass(frozen=True)
class Sheet:
    """A grid, and what a workbook knows beyond the values."""

    grid: Grid
    merges: list[Merge] = field(default_factory=list)  # The grid has each value in its first cell only.
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    formats: dict[int, dict[int, str]] = field(default_factory=dict)  # Number formats, by column, then row.
    unread: bool = False  # Whether it is hidden, or another was asked for. Its grid is then empty.


class Place(NamedTuple):
    name: str  # Such as C5.
    description: str  # What a message calls the cell.


def cell_place(column: int, row: int) -> Place:
    name = f"{letter(column)}{row}"
    return Place(name, f"Cell {name}")


def letter(column: int) -> str:
    rest, last = divmod(column, 26)
    return (letter(rest - 1) if rest else "") + chr(ord("A") + last)


def tidy(text: str) -> str:
    """Text without the padding, line breaks and invisible marks that cells collect."""
    if not text.isascii():
        text = text.translate(dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad")))
    return " ".join(text.split())


def verbatim(text: str) -> str:
    """A workbook's text exactly as it was saved."""
    return text.original if isinstance(text, Tidied) else text


def refuse(code: str, message: str, path: str = "") -> InvalidRequest:
    return InvalidRequest([Finding(code, path, message)])


def collect(rows: Iterable[tuple[int, Row]], limits: Limits) -> Grid:
    """Stops at the first row beyond the limits, so that a huge sheet is never read to its end."""
    grid: Grid = {}
    cells, operations = 0, min(limits.units * limits.stages, limits.operations)
    for number, row in rows:
        if not row:
            continue
        cells += len(row)
        if len(grid) == operations + SPARE_ROWS or cells > MOST_CELLS:  # One row per operation.
            message = (
                f"The sheet has over {len(grid):,} rows with {cells:,} cells; the limit is"
                f" {limits.units:,} units, {limits.stages:,} stages and {operations:,} operations."
            )
            raise refuse("over_limit", message, "/rows")
        if len(row) > 4 * limits.stages + SPARE_COLUMNS:  # Each stage may have three spreads.
            message = f"Row {number} has {len(row):,} cells; the limit is {limits.stages:,} stages."
            raise refuse(
                "over_limit", f"{message} Are the units in columns? They belong in rows.", f"/rows/{number}"
            )
        grid[number] = row
    return grid


@dataclass
class Report:
    faults: list[Finding] = field(default_factory=list)
    reading: dict[str, str | int] = field(default_factory=dict)
    _warnings: list[Finding] = field(default_factory=list)
    _counts: Counter[str] = field(default_factory=Counter)

    def fault(self, code: str, path: str, message: str) -> None:
        self.faults.append(Finding(code, path, message))
        if len(self.faults) >= MAX_FAULTS:
            self.raise_faults()

    def ask(self, code: str, path: str, message: str) -> None:
        """Report a fault only once for its code, since one answer settles it for the whole file."""
        if not any(fault.code == code for fault in self.faults):
            self.fault(code, path, message)

    def warn(self, code: str, path: str, message: str) -> None:
        self._counts[code] += 1
        if self._counts[code] <= _WARNINGS_PER_KIND:
            self._warnings.append(Finding(code, path, message))

    def fault_at(self, code: str, place: Place, text: str) -> None:
        """In the message, `text` follows the cell's description."""
        self.fault(code, f"/cells/{place.name}", f"{place.description} {text}")

    def warn_at(self, code: str, place: Place, text: str) -> None:
        self.warn(code, f"/cells/{place.name}", f"{place.description} {text}")

    def leave_out_rows(self, rows: list[int], cause: str) -> None:
        if rows:
            others = f", as were {len(rows) - 1:,} more" if len(rows) > 1 else ""
            self.warn("ignored_row", f"/rows/{rows[0]}", f"Row {rows[0]} {cause} and was left out{others}.")

    def raise_faults(self) -> None:
        if self.faults:
            raise InvalidRequest(self.faults)

    @property
    def warnings(self) -> list[Finding]:
        unshown = {code: count - _WARNINGS_PER_KIND for code, count in self._counts.items()}
        return self._warnings + [
            Finding(code, "", f"There are {count:,} more warnings of the kind {code}.")
            for code, count in unshown.items()
            if count > 0
        ]
