"""A table with one row per operation, as ERP systems export it: order, step, work centre, time."""

import re
from dataclasses import replace

from flowshop.checks import quoted
from schemas.limits import Limits
from schemas.tables import vocabulary
from schemas.tables.cells import figure, held, is_blank, is_figure, kind_of, label, row_name
from schemas.tables.columns import Column, Roles, columns_of, with_role
from schemas.tables.grid import Cell, Grid, Report, letter, refuse
from schemas.tables.known import Known
from schemas.tables.layout import Layout, NamedStage, Work, read_name, which_per_piece
from schemas.tables.options import ImportOptions
from schemas.tables.table import Table
from schemas.unit_tables.estimates import FIELD_OF_ROLE
from schemas.unit_tables.operation_columns import judge_other_columns
from schemas.unit_tables.operation_table import is_run_time, is_step
from schemas.unit_tables.roles import FACTS
from schemas.unit_tables.routes import Operation, stage_order
from schemas.unit_tables.unit_rows import ask_about_row

_STEP = re.compile(r"\D{0,12}(\d{1,9})")


def operation_layout(
    table: Table, roles: Roles, limits: Limits, options: ImportOptions, known: Known, report: Report
) -> Layout:
    """`roles` must already name the columns of the ids and of the work centres."""
    index_of = {role: index for index, role in roles.items()}
    ids, centres = index_of["id"], index_of["work_centre"]
    table = replace(table, rows=_operations(table, ids, centres, options, report))
    columns = columns_of(table)
    judge_other_columns(columns, roles, options, report)
    report.raise_faults()  # The routes cannot be judged while a row or the column of steps may be missing.
    by_role = {roles.get(column.index): column for column in columns}
    numbered = by_role["work_centre"] if is_step(by_role["work_centre"]) else None  # As in OP10, OP20.
    steps = _steps(by_role.get("step", numbered), table, report)
    first_rows: dict[str, int] = {}
    spellings = {stage.casefold(): NamedStage(stage, "") for stage in known.stages}
    routes: dict[str, list[Operation]] = {}
    first_row, stage_of = {}, {}
    for number, row in table.rows.items():
        order, centre = label(row[ids]), label(row[centres])
        first_row[number] = first_rows.setdefault(order, number)
        if not (stage := spellings.get(centre.casefold())) or not stage.cell:
            name = stage.id if stage else read_name(row[centres], centres, number, known, report)
            stage = spellings[centre.casefold()] = NamedStage(name, f"{letter(centres)}{number}")
        stage_of[number] = stage.id
        routes.setdefault(order, []).append(Operation(steps.get(number, number), number, stage.id))
    stages = {stage.id: stage for stage in spellings.values() if stage.cell}
    check_size(len(routes), len(stages), limits)
    places = {name: at for at, name in enumerate(stage_order(routes, bool(steps), report))}
    stage_at = {number: places[name] for number, name in stage_of.items()}
    times = [_with_units(c, columns, roles, report) for c in with_role(columns, roles, "time")]
    per_piece = which_per_piece(times, [column for column in times if is_run_time(column)], options)
    work = [Work(column, "durations", stage_at, per_piece[column]) for column in times]
    for role, field in FIELD_OF_ROLE.items():
        if role in by_role:
            work.append(Work(by_role[role], field, stage_at, any(per_piece.values())))
    facts = [
        _of_orders(c, roles[c.index], first_row, options, report) for c in with_role(columns, roles, *FACTS)
    ]
    return Layout(
        columns,
        roles,
        {row: read_name(table.rows[row][ids], ids, row, known, report) for row in first_rows.values()},
        first_row,
        [stages[name] for name in places],
        work,
        facts + with_role(columns, roles, "quantity"),
        {},
    )


def check_size(units: int, stages: int, limits: Limits) -> None:
    for kind, count, limit in (
        ("units", units, limits.units),
        ("stages", stages, limits.stages),
        (f"operations ({units:,} units × {stages:,} stages)", units * stages, limits.operations),
    ):
        if count > limit:
            raise refuse("over_limit", f"The table has {count:,} {kind}; the limit is {limit:,}.")


def _operations(table: Table, ids: int, centres: int, options: ImportOptions, report: Report) -> Grid:
    """The rows without notes and totals, each with its order, which reports often name only once."""
    rows: Grid = {}
    names = {row.get(column, "") for row in table.rows.values() for column in (ids, centres)}
    totals = {name for name in names if vocabulary.names_total(name)}
    order, continued, stated = None, [], set(options.unit_rows)
    for number, row in table.rows.items():
        order = row.get(ids, order)
        if order is None or is_blank(centre := row.get(centres, "-")):
            cause = "no order" if order is None else "no work centre"
            what = "a row of totals" if any(map(is_figure, list(row.values())[1:])) else "a note or a heading"
            message = (
                f"{row_name(number, row)} has {cause}, so it may be {what}."
                f" Leave it out with ignore_rows={number}, or fill that in."
            )
            report.fault("ambiguous_row", f"/rows/{number}", message)
        elif (order in totals or centre in totals) and number not in stated:
            ask_about_row(number, row, "looks like a row of totals", report, has_id=True)
        elif ids in row:
            rows[number] = row
        else:
            rows[number] = row | {ids: order}
            continued.append(number)
    if continued:
        message = (
            f"Rows without an order ({len(continued):,}, from row {continued[0]}) were read as part of the"
            " order above them."
        )
        report.warn("continued_order", f"/rows/{continued[0]}", message)
    if not rows:
        report.raise_faults()
    return rows


def _steps(column: Column | None, table: Table, report: Report) -> dict[int, float]:
    if column is None:
        return {}
    values = {cell: _step(cell) for cell in set(column.cells.values())}
    steps = {}
    for row in table.rows:
        if (step := values.get(cell := column.cells.get(row, ""))) is None:
            found = f"holds {held(cell)}, not" if cell else "is empty, but must hold"
            report.fault_at("wrong_type", column.place(row), f"{found} the number of a step.")
        else:
            steps[row] = step
    if len(steps) < len(table.rows):
        report.raise_faults()
    return steps


def _step(cell: Cell) -> float | None:
    if kind_of(cell) == "number":
        return figure(cell)
    return float(found[1]) if isinstance(cell, str) and (found := _STEP.fullmatch(cell)) else None


def _with_units(times: Column, columns: list[Column], roles: Roles, report: Report) -> Column:
    """A column of units belongs to the times before it or, if there is none after them, to all."""
    named = with_role(columns, roles, "time_unit")
    if not named or times.heading.time_unit:
        return times
    units = next((column for column in named if column.index > times.index), named[-1])
    shown = {row: label(cell) for row, cell in units.cells.items() if row in times.cells}
    for row, name in shown.items():
        if not vocabulary.unit_after_number(name):
            report.fault_at("wrong_type", units.place(row), f"holds {quoted(name)}, not a unit of time.")
    return replace(times, shown=shown)


def _of_orders(
    column: Column, role: str, first_row: dict[int, int], options: ImportOptions, report: Report
) -> Column:
    """One cell for each order, whose rows must agree unless they are empty."""
    kept: dict[int, int] = {}
    for row, cell in column.cells.items():
        earlier = kept.setdefault(first_row[row], row)
        if cell == (other := column.cells[earlier]):
            continue
        if role in ("due", "release") and getattr(options, f"{role}_column"):
            return column
        if kind_of(cell) == kind_of(other) == "number" and figure(cell) == figure(other):
            continue
        advice = "Make them agree."
        if role in ("due", "release"):
            which = "latest" if role == "due" else "earliest"
            advice = f"Give {role}_column={column.letter} to take each order's {which}, or make them agree."
        elif role == "family" and not options.family_column:
            advice = f"Leave it out with ignore_columns={column.letter}, or make them agree."
        message = (
            f"{column.name} differs within one order: {quoted(label(other))} in {column.letter}{earlier} and"
            f" {quoted(label(cell))} in {column.letter}{row}. {advice}"
        )
        report.fault("differs_within_order", column.path, message)
        break
    return replace(column, cells={row: column.cells[row] for row in kept.values()})
