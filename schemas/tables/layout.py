"""Where in a table the units, the stages and their figures are, whichever way it is laid out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from flowshop.checks import quoted
from schemas.tables.cells import label
from schemas.tables.columns import Column, Roles, with_role
from schemas.tables.grid import Cell, Place, Report, Unusable, cell_place, verbatim
from schemas.tables.known import Known
from schemas.tables.options import ImportOptions

Units = dict[int, dict[str, Any]]  # Each unit as in a request, by the number of its first row.


class Work(NamedTuple):
    """A column of times. Those for the same field and operation are added up."""

    column: Column
    field: str  # The unit's field that it fills: "durations", or a spread.
    stage: int | Mapping[int, int]  # The index of the stage: one for the whole column, or one for each row.
    per_piece: bool = False

    def stage_of(self, row: int) -> int:
        return self.stage if isinstance(self.stage, int) else self.stage[row]


class NamedStage(NamedTuple):
    id: str
    cell: str  # Where it is named.
    column: Column | None = None  # If it has one of its own.


@dataclass(frozen=True)
class Layout:
    columns: list[Column]
    roles: Roles
    ids: dict[int, str]  # By the first row of each unit, in the order of the current plan.
    first_row: Mapping[int, int]  # For each row, the first row of the unit that it belongs to.
    stages: list[NamedStage]
    work: list[Work]
    facts: list[Column]  # Those about a whole unit. Its latest due time and earliest release count.
    crews: Mapping[int, int]  # By stage, where the table shows several.

    def place(self, column: Column, row: int) -> Place:
        name = f"{column.letter}{row}"
        unit = self.ids[self.first_row[row]]
        return Place(name, f"Cell {name} (unit {quoted(unit)}, {quoted(column.header)})")

    def with_role(self, *roles: str) -> list[Column]:
        return with_role(self.facts, self.roles, *roles)

    def without_cell(self, *columns: Column) -> Iterator[int]:
        """The first rows of the units that have no cell in any of them."""
        filled = {self.first_row[row] for column in columns for row in column.cells}
        return (row for row in self.ids if row not in filled)


def read_name(cell: Cell, column: int, row: int, known: Known, report: Report) -> str:
    if isinstance(cell, Unusable):
        report.fault_at("wrong_type", cell_place(column, row), f"holds {cell.what}, not an id.")
    return verbatim(label(cell)) if known.verbatim else str(label(cell))


def which_per_piece(columns: list[Column], runs: list[Column], options: ImportOptions) -> dict[Column, bool]:
    """Those whose header says per piece. If none does, `quantity_column` applies to the times in `runs`."""
    said = [column for column in columns if "each" in column.heading.work_said]
    return {column: column in (said or (runs if options.quantity_column else ())) for column in columns}
