"""Faults of the finished problem, each moved to the cell or the option that it came from."""

import re
from collections.abc import Iterable

from flowshop import Finding, InvalidRequest, Problem
from flowshop.warnings.proportions import Overrun, distant_times, overrun
from schemas.tables.grid import Report
from schemas.tables.layout import Layout
from schemas.tables.options import ImportOptions
from schemas.unit_tables.estimates import FIELD_OF_ROLE
from schemas.unit_tables.unit_table import UnitTable

_INSIST = "If it is meant, give allow_extremes=true."
_OPTION_OF_TERM = {"per": "penalty_per", "part": "penalty_part"}
_CELLS_NAMED = 3


def in_table(fault: Finding, table: UnitTable) -> Finding:
    """The fault with the path of its cell or option. One about no part of the table stays as it is."""
    layout, cell = table.layout, None
    rows = list(layout.ids)
    match fault.path.split("/")[1:]:
        case ["problem", "stages", _, "crews"]:
            return Finding(fault.code, "/crews", fault.message)
        case ["problem", "stages", stage] | ["problem", "stages", stage, "id"]:
            cell = layout.stages[int(stage)].cell
        case ["problem", "units", unit, field, stage] if field in ("durations", *FIELD_OF_ROLE.values()):
            cell = _cell_of_work(layout, rows[int(unit)], field, int(stage))
        case ["problem", "units", unit, *field] if len(field) < 2:
            cell = _cell_of_fact(
                layout, rows[int(unit)], re.sub("_date|_at|penalty_", "", "".join(field) or "id")
            )
        case ["problem", "calendar" | "penalties", option, *_]:
            return Finding(fault.code, f"/{_OPTION_OF_TERM.get(option, option)}", fault.message)
    if cell is None:
        return fault
    message = fault.message
    if fault.code == "repeated_id":
        message, _, first = message.removesuffix(".").rpartition(" at /problem/")
        kind, index = first.split("/")
        column = layout.stages[int(index)].cell.rstrip("0123456789") if kind == "stages" else ""
        message += f" in column {column}." if column else f" in row {rows[int(index)]}."
    return Finding(fault.code, f"/cells/{cell}", f"Cell {cell}: {message}")


def faults_in_table(faults: Iterable[Finding], table: UnitTable) -> list[Finding]:
    """As `in_table` for each fault, but many repeated ids become one fault, since they have one cause."""
    placed = [in_table(fault, table) for fault in faults]
    repeated = [fault for fault in placed if fault.code == "repeated_id"]
    if len(repeated) <= _CELLS_NAMED:
        return placed
    message = (
        f"{repeated[0].message} Many more repeat. If another column holds the ids, give id_column=LETTER. If"
        " each row is an operation, give work_centre_column=LETTER for the column that names its stage."
    )
    return [Finding("repeated_id", repeated[0].path, message), *(f for f in placed if f not in repeated)]


def _cell_of_work(layout: Layout, first_row: int, field: str, stage: int) -> str | None:
    rows = [row for row, first in layout.first_row.items() if first == first_row]
    parts = [part for part in layout.work if part.field == field]
    return next((f"{p.column.letter}{row}" for p in parts for row in rows if p.stage_of(row) == stage), None)


def _cell_of_fact(layout: Layout, first_row: int, role: str) -> str | None:
    for column in layout.with_role(role):
        for row in column.cells:
            if layout.first_row[row] == first_row:
                return f"{column.letter}{row}"
    return next((f"{c.letter}{first_row}" for c in layout.columns if layout.roles.get(c.index) == role), None)


def check_whole_plan(problem: Problem, table: UnitTable, options: ImportOptions, report: Report) -> None:
    """Stop at a plan that cannot be meant. `problem` is the loaded one, with plain times."""
    if table.verbatim:
        return
    faults = [in_table(fault, table) for fault in distant_times(problem)]
    if len(faults) > _CELLS_NAMED:
        first = faults[0]
        more = f"So are {len(faults) - 1:,} more: check the column, and the start date."
        faults = [Finding(first.code, first.path, f"{first.message} {more}")]
    certain = True
    if not faults and (found := overrun(problem)):
        faults, certain = [_explained(found, table)], found.certain
    if faults and certain and not options.allow_extremes:
        raise InvalidRequest(Finding(f.code, f.path, f"{f.message} {_INSIST}") for f in faults)
    for fault in faults:
        report.warn(fault.code, fault.path, fault.message)


def _explained(found: Overrun, table: UnitTable) -> Finding:
    layout = table.layout
    own = layout.stages[found.stage].column
    column = own or layout.work[0].column
    path = column.path
    if found.unit is not None:
        cell = _cell_of_work(layout, list(layout.ids)[found.unit], "durations", found.stage)
        path, cause = f"/cells/{cell}", f"Cell {cell} holds most of that work, and may have a typo."
    elif found.stands_out and own:
        cause = (
            f"{own.name} holds far more than the other stages. If it is in another unit, say so in its"
            f" header, such as (min). If it is no work, leave it out with ignore_columns={own.letter}."
        )
    elif table.scale.assumed and table.scale.dated:
        cause = (
            f"{column.name} names no unit, so it was read as days. For others, give time_unit=hour or"
            " time_unit=minute."
        )
    else:
        due = layout.with_role("due")[0]
        cause = (
            f"{column.name} has the most work. Check that it and column {due.letter} are in the same unit or"
            " name theirs in the header, and give crews=STAGE:NUMBER where several work at once."
        )
    return Finding("far_beyond_due_dates", path, f"{found.summary} {cause}")
