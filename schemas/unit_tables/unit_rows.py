"""Which rows below the header are units, and which may be notes or totals."""

import math
from dataclasses import replace

from flowshop.checks import quoted
from schemas.tables import vocabulary
from schemas.tables.cells import figure, is_figure, label, row_name
from schemas.tables.grid import Grid, Report, Row, refuse
from schemas.tables.headings import heading_of, unit_in_title
from schemas.tables.known import Known
from schemas.tables.options import TIME_UNITS, ImportOptions
from schemas.tables.table import Table

_UNIT_FACTS = ("due", "weight", "priority", "release")


def without_doubtful_rows(
    table: Table, id_column: int | None, options: ImportOptions, known: Known, report: Report
) -> Table:
    """Report notes and totals, and set them aside so that the columns can be judged without them."""
    rows: Grid = {}
    last_row, stated = max(table.rows), set(options.unit_rows)
    heads_are_ids = not known.stages and not any(heading_of(name).role for name in table.header.values())
    for number, row in table.rows.items():
        name = "" if id_column is None else row.get(id_column, "")
        if number in stated:
            rows[number] = row
        elif heads_are_ids and isinstance(name, str) and _names_a_fact(name):
            message = (
                f"The table looks transposed: row {number} is called {quoted(name)}. Put each unit in a row"
                f" and each stage in a column. If the row is a unit, give unit_rows={number}."
            )
            raise refuse("transposed", message, f"/rows/{number}")
        elif doubt := _doubt(row, id_column, rows, last=number == last_row, trusted=bool(known.stages)):
            ask_about_row(number, row, doubt, report, has_id=id_column is None or id_column in row)
        else:
            rows[number] = row
    if not rows:
        report.raise_faults()
    return replace(table, rows=rows)


def _names_a_fact(name: str) -> bool:
    return (len(name) > 3 and heading_of(name).role in _UNIT_FACTS) or name.casefold() == "due"


def ask_about_row(number: int, row: Row, doubt: str, report: Report, *, has_id: bool) -> None:
    keep = f"read it as a unit with unit_rows={number}" if has_id else "fill in its id"
    message = f"{row_name(number, row)} {doubt}. Leave it out with ignore_rows={number}, or {keep}."
    if len(row) == 1 and (unit := unit_in_title(label(*row.values()))) in TIME_UNITS:
        message += f" If it names the unit of the durations, also give time_unit={unit}."
    report.fault("ambiguous_row", f"/rows/{number}", message)


def _doubt(row: Row, id_column: int | None, above: Grid, *, last: bool, trusted: bool) -> str | None:
    """In a `trusted` table, a row is taken for totals only if both its name and its numbers say so."""
    if not any(is_figure(cell) for column, cell in row.items() if column != id_column):
        return "has no numbers, so it may be a note or a heading"
    if id_column is not None and id_column not in row:
        return "has no id, so it may be a row of totals"
    named = vocabulary.names_total(next(iter(row.values())) if id_column is None else row[id_column])
    if named and (not trusted or (len(above) > 1 and _is_sum(row, id_column, above))):
        return "looks like a row of totals"
    if last and not trusted and len(above) > 2 and _is_sum(row, id_column, above):
        return "is the sum of the rows above it"
    return None


def _is_sum(row: Row, id_column: int | None, above: Grid) -> bool:
    misses = hits = 0
    for column, cell in row.items():
        if column != id_column and figure(cell) > 0:
            hit = math.isclose(figure(cell), sum(figure(other.get(column, 0)) for other in above.values()))
            hits, misses = hits + hit, misses + (not hit)
        if misses > 2:  # Due dates and weights are seldom added up.
            return False
    return hits >= 2
