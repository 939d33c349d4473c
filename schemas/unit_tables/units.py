"""The figures of a table as the units of a problem, all in one unit of time."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from statistics import median_low
from typing import Any

from schemas.tables.amounts import Amounts, read_amounts, refuse_impossible_work, written_numbers
from schemas.tables.columns import Column
from schemas.tables.grid import Report
from schemas.tables.known import Known
from schemas.tables.layout import Layout, Units, read_name
from schemas.tables.options import ImportOptions
from schemas.tables.timescale import Clues, Timescale, settle_timescale
from schemas.tables.values import DateReader, NumberReader
from schemas.tables.working_time import WorkingTime
from schemas.unit_tables.durations import add_work, read_quantities, unit_of
from schemas.unit_tables.moments import MomentReader, Moments
from schemas.unit_tables.penalties import PenaltyReader, period_of

_WHEN_EMPTY = {"due": "the unit is never late", "weight": "its weight is 1"}


def read_units(
    layout: Layout,
    title_unit: str | None,
    week: WorkingTime,
    options: ImportOptions,
    known: Known,
    report: Report,
) -> tuple[list[dict[str, Any]], dict[str, Any], Timescale]:
    """The units and `problem.penalties`, as in a request, and how their times were converted."""
    reader = MomentReader(layout, options, known, report)
    moments = list(reader.sort_out(has_start=bool(week.start)))
    counted = [column for _, column, kind in moments if kind == "numbers"]
    numeric = [part.column for part in layout.work] + layout.with_role("weight", "cap", "quantity") + counted
    numbers = NumberReader([cell for column in numeric for cell in written_numbers(column)], options, report)
    work = [read_amounts(part.column, unit_of(part, layout), layout.place, numbers) for part in layout.work]
    trusted = options.allow_extremes or known.verbatim
    for amounts in work:
        refuse_impossible_work(amounts, layout.place, report, nines=not trusted)
    plain = {column: read_amounts(column, column.heading.period, layout.place, numbers) for column in counted}
    charged = [(column, *period_of(column, options)) for column in layout.with_role("weight")]
    dated = any(kind != "numbers" and column.cells for _, column, kind in moments)
    clues = Clues(
        work,
        list(plain.values()),
        next((period for _, period, _ in charged), None),
        known.time_unit or options.time_unit,
        title_unit,
        dated=bool(week.start) or dated or any(elapsed for _, _, elapsed in charged),
    )
    scale = settle_timescale(clues, week, report)
    units: Units = {row: {"id": name} for row, name in layout.ids.items()}
    add_work(units, layout, work, scale, read_quantities(layout, numbers, report), report)
    _add_moments(units, moments, plain, reader, numbers, scale)
    fields, penalties = PenaltyReader(layout, numbers, scale, options, report).read()
    for field, values in fields.items():
        for row, value in values.items():
            units[layout.first_row[row]][field] = value
    for column in layout.with_role("family"):
        for row, cell in column.cells.items():
            units[layout.first_row[row]]["family"] = read_name(cell, column.index, row, known, report)
    _warn_of_empty_cells(layout, report)
    return list(units.values()), penalties, scale


def _add_moments(
    units: Units,
    moments: list[Moments],
    plain: Mapping[Column, Amounts],
    reader: MomentReader,
    numbers: NumberReader,
    scale: Timescale,
) -> None:
    start = scale.working_time.start
    cells = [cell for _, column, kind in moments if kind == "dates" for cell in column.cells.values()]
    options = replace(reader.options, start_date=start.isoformat() if start else None)
    days = DateReader(cells, options, reader.report)
    for each in moments:
        values: Mapping[int, Any]
        if each.kind == "dates":
            values = reader.read_dates(each, days, scale)
        elif each.kind == "weeks":
            values = reader.read_weeks(each, scale)
        elif each.kind == "calendar days" and start:
            values = reader.read_calendar_days(each, numbers, start)
        else:
            values = scale.convert(plain[each.column], scale.bare_moments)
        by_unit: dict[int, list[Any]] = {}
        for row, value in values.items():
            by_unit.setdefault(reader.layout.first_row[row], []).append(value)
        for row, own in by_unit.items():
            value = (max if each.role == "due" else min)(own, key=lambda one: _in_order(one, each.role))
            suffix = "_at" if isinstance(value, datetime) else "_date" if isinstance(value, date) else ""
            units[row][each.role + suffix] = value.isoformat() if suffix else value


def _in_order(moment: Any, role: str) -> Any:
    """A key that sorts dates and timestamps together. A due date sorts after every time of its day."""
    if not isinstance(moment, date):
        return moment
    return moment.isoformat() + ("" if isinstance(moment, datetime) or role != "due" else "T24")


def _warn_of_empty_cells(layout: Layout, report: Report) -> None:
    for role, effect in _WHEN_EMPTY.items():
        columns = layout.with_role(role)
        if role == "weight" and columns and median_low([*columns[0].figures] or [0]) >= 20:
            effect += ", which is next to nothing beside the others, and it may well be planned last"
        for row in layout.without_cell(*columns) if columns else ():
            report.warn_at(f"empty_{role}", layout.place(columns[0], row), f"is empty, so {effect}.")
