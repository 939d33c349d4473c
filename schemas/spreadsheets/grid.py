"""A sheet's cells, whatever file they came from, and the findings made about them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from flowshop import Finding, InvalidRequest
from flowshop.checks import MAX_FAULTS
from schemas.limits import Limits

# Room for titles, notes and columns to be ignored, beyond the limits on units and stages.
SPARE_ROWS, SPARE_COLUMNS = 1_000, 200
_WARNINGS_PER_KIND = 20


class Unusable(NamedTuple):
    """A cell that holds nothing a plan can use. `what` continues "the cell holds"."""

    what: str


Cell = str | float | date | Unusable
Row = dict[int, Cell]  # By column, from 0. Empty cells are absent.
Grid = dict[int, Row]  # By the row number that a spreadsheet shows. Empty rows are absent.


def letter(column: int) -> str:
    rest, last = divmod(column, 26)
    return (letter(rest - 1) if rest else "") + chr(ord("A") + last)


def tidy(text: str) -> str:
    """Text without the padding, line breaks and invisible marks that cells collect."""
    if not text.isascii():
        text = text.translate(dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad")))
    return " ".join(text.split())


def refuse(code: str, message: str, path: str = "") -> InvalidRequest:
    return InvalidRequest([Finding(code, path, message)])


def collect(rows: Iterable[tuple[int, Row]], limits: Limits) -> Grid:
    """Stops at the first row beyond the limits, so that a huge sheet is never read to its end."""
    grid: Grid = {}
    for number, row in rows:
        if not row:
            continue
        if len(grid) == limits.units + SPARE_ROWS:
            raise refuse(
                "over_limit", f"The sheet has over {len(grid):,} rows; the limit is {limits.units:,} units."
            )
        if len(row) > limits.stages + SPARE_COLUMNS:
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

    def warn(self, code: str, path: str, message: str) -> None:
        self._counts[code] += 1
        if self._counts[code] <= _WARNINGS_PER_KIND:
            self._warnings.append(Finding(code, path, message))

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
