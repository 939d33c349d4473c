"""Each unit's durations and spreads, added up from the columns that hold them."""

from collections.abc import Mapping
from typing import Any

from flowshop.checks import quoted
from schemas.tables import vocabulary
from schemas.tables.amounts import Amounts
from schemas.tables.cells import kind_of
from schemas.tables.grid import Report
from schemas.tables.layout import Layout, Units, Work
from schemas.tables.numbers import neat
from schemas.tables.timescale import Timescale
from schemas.tables.values import NumberReader


def unit_of(part: Work, layout: Layout) -> str | None:
    """A spread is in the unit of its durations, unless it says otherwise. "Frame min" may be the minimum."""
    own = part.column.heading.time_unit
    is_spread = part.field != "durations"
    is_added_to_stage = isinstance(part.stage, int) and layout.roles[part.column.index] == "time"
    if not (is_spread or is_added_to_stage):
        return own
    base = next(other for other in layout.work if other.stage is part.stage or other.stage == part.stage)
    short = is_spread and vocabulary.tokens(part.column.header)[-1:] in (("min",), ("std",))
    return base.column.heading.time_unit if short or not own else own


def read_quantities(layout: Layout, numbers: NumberReader, report: Report) -> Mapping[int, float]:
    """The number of pieces, by row. A row without one takes the first that its order has."""
    each = [part.column for part in layout.work if part.per_piece]
    if not each:
        return {}
    if not (found := layout.with_role("quantity")):
        message = (
            f"{each[0].name} holds times per piece. Give quantity_column=LETTER for the number of pieces or,"
            " if every unit is one piece, take those words out of the header."
        )
        report.fault("needs_quantity", "/quantity_column", message)
        return {}
    column = found[0]
    read = {row: numbers.read(cell, *layout.place(column, row)) or 0 for row, cell in column.cells.items()}
    of_units = {layout.first_row[row]: quantity for row, quantity in reversed(read.items())}
    for row in layout.without_cell(column):
        report.fault_at("required", layout.place(column, row), "is empty, but the times are per piece.")
    letters = ", ".join(other.letter for other in each)
    report.warn("times_per_piece", column.path, f"{column.name} multiplies the times in {letters}.")
    return {row: read.get(row, of_units.get(first, 0)) for row, first in layout.first_row.items()}


def add_work(
    units: Units,
    layout: Layout,
    work: list[Amounts],
    scale: Timescale,
    quantities: Mapping[int, float],
    report: Report,
) -> None:
    rows_of: dict[str, dict[int, list[Any]]] = {
        "durations": {row: [None] * len(layout.stages) for row in units}
    }
    for part, amounts in zip(layout.work, work, strict=True):
        rows = rows_of.setdefault(part.field, {})
        for row, value in scale.convert(amounts, scale.bare_work).items():
            if part.per_piece:
                value = neat(value * quantities.get(row, 1))
            if (times := rows.get(first := layout.first_row[row])) is None:
                times = rows[first] = [None] * len(layout.stages)
            stage = part.stage_of(row)
            times[stage] = value if times[stage] is None else neat(times[stage] + value)
    _warn_of_gaps(layout, rows_of, report)
    for field, rows in rows_of.items():
        for row, times in rows.items():
            certain = units[row]["durations"] if field in ("optimistic", "pessimistic") else [0] * len(times)
            units[row][field] = [
                same if time is None else time for time, same in zip(times, certain, strict=True)
            ]
    clocked = (each.column for each in work if any(kind_of(cell) == "span" for cell in each.column.sample))
    if (column := next(clocked, None)) and scale.unit == "hour" and not scale.dated:
        report.warn(
            "converted_time", column.path, f"{column.name} was read in hours, as are all other times."
        )


def _warn_of_gaps(layout: Layout, rows_of: dict[str, dict[int, list[Any]]], report: Report) -> None:
    durations = rows_of["durations"]
    for part in layout.work:
        if part.field != "durations" or len(part.column.cells) == len(layout.first_row):
            continue
        for row, first in layout.first_row.items():
            if row not in part.column.cells:
                effect = "it adds no time" if durations[first][part.stage_of(row)] else "this work is skipped"
                report.warn_at("empty_duration", layout.place(part.column, row), f"is empty, so {effect}.")
    gaps = (
        (row, stage)
        for field, rows in rows_of.items()
        for row, times in rows.items()
        for stage, time in enumerate(times if field != "durations" else ())
        if time is None and durations[row][stage]
    )
    if gap := next(gaps, None):
        message = (
            f"Unit {quoted(layout.ids[gap[0]])} has spreads, but not all at stage"
            f" {quoted(layout.stages[gap[1]].id)}. Wherever one is missing like that, the duration counts as"
            " certain."
        )
        report.warn("missing_spread", f"/rows/{gap[0]}", message)
