"""The one way from a sheet to the stages and units of a problem: table, then layout, then figures."""

from dataclasses import dataclass
from typing import Any

from schemas.limits import Limits
from schemas.tables.cells import UNSAVED_FORMULA
from schemas.tables.columns import Roles, stated_roles
from schemas.tables.grid import SPARE_ROWS, Report, Sheet, letter, refuse
from schemas.tables.headings import without_unit
from schemas.tables.known import NOTHING_KNOWN, Known
from schemas.tables.layout import Layout
from schemas.tables.options import ImportOptions
from schemas.tables.table import Table, find_table
from schemas.tables.timescale import Timescale
from schemas.tables.working_time import working_time
from schemas.unit_tables.crews import add_crews
from schemas.unit_tables.operation_layout import check_size, operation_layout
from schemas.unit_tables.operation_table import operation_roles
from schemas.unit_tables.unit_layout import check_shape, unit_layout
from schemas.unit_tables.units import read_units


@dataclass(frozen=True)
class UnitTable:
    problem: dict[str, Any]  # As in a request: stages and units, and any calendar and penalties.
    layout: Layout
    scale: Timescale
    verbatim: bool

    @property
    def uncertainty(self) -> dict[str, str] | None:
        """A model that reads the table's spreads, if it has any."""
        fields = {part.field for part in self.layout.work} - {"durations"}
        return {"model": "normal" if fields == {"std_devs"} else "pert"} if fields else None

    @property
    def columns(self) -> list[dict[str, str]]:
        return [c.read_as(self.layout.roles.get(c.index, "ignored")) for c in self.layout.columns]


def read_unit_table(
    sheet: Sheet, options: ImportOptions, limits: Limits, report: Report, known: Known = NOTHING_KNOWN
) -> UnitTable:
    """Raise `InvalidRequest` with the table's faults. The request that it goes into may have more."""
    week = working_time(options, known, report)
    table = find_table(sheet, options, report, known)
    stated = stated_roles(table, options, report)
    _refuse_unsaved_formulas(table, stated)
    if roles := not known.verbatim and operation_roles(table, stated, options):
        layout = operation_layout(table, roles, limits, options, known, report)
    else:
        if len(table.rows) > limits.units + SPARE_ROWS:  # More than notes and totals can account for.
            check_size(len(table.rows), 0, limits)
        layout = unit_layout(table, stated, week.start, options, known, report)
        check_size(len(layout.ids), len(layout.stages), limits)
        check_shape(layout, table, report)
    units, penalties, scale = read_units(layout, table.title_unit, week, options, known, report)
    # "Frame (weeks)" would mislead above durations in days.
    short = [without_unit(s.id) if s.column in scale.converted else s.id for s in layout.stages]
    names = short if len(set(short)) == len(short) else [stage.id for stage in layout.stages]
    stages: list[dict[str, Any]] = [{"id": name} for name in names]
    add_crews(stages, layout, options, report)
    parts = {"stages": stages, "units": units, "calendar": scale.calendar(), "penalties": penalties}
    report.raise_faults()
    return UnitTable({name: part for name, part in parts.items() if part}, layout, scale, known.verbatim)


def _refuse_unsaved_formulas(table: Table, stated: Roles) -> None:
    """This check comes first, since no column can be judged without its values."""
    cells = [
        f"{letter(column)}{number}"
        for number, row in table.rows.items()
        for column, cell in row.items()
        if cell is UNSAVED_FORMULA and stated.get(column) != "ignored"
    ]
    if cells:
        more = f", and so do {len(cells) - 1:,} more" if len(cells) > 1 else ""
        message = (
            f"Cell {cells[0]} holds a formula without a saved result{more}. Open the workbook in a"
            " spreadsheet program, let it calculate (in LibreOffice with Ctrl+Shift+F9), and save it again."
            " If every result is 0, paste them as values."
        )
        raise refuse("unsaved_formulas", message, f"/cells/{cells[0]}")
