"""A table with one row for each task, as past work."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from statistics import median
from typing import cast

from flowshop import Finding, PastWork
from flowshop.time.calendar import TimeUnit, day_of
from schemas.imports.records.lengths import Lengths, read_lengths
from schemas.imports.records.options import FitOptions
from schemas.imports.records.periods import (
    Moments,
    Period,
    calendar_for,
    read_moments,
    seconds_of,
    time_worked,
)
from schemas.imports.records.roles import Columns, find_columns
from schemas.imports.records.statuses import read_statuses
from schemas.tables import vocabulary
from schemas.tables.cells import figure, label
from schemas.tables.columns import Column
from schemas.tables.dates import compact_date
from schemas.tables.grid import Report, refuse
from schemas.tables.known import NOTHING_KNOWN
from schemas.tables.table import Table
from schemas.tables.working_time import working_time

_FAR_RATIO = 4  # Actuals this far from the plan suggest mixed units: a week is five days, a day eight hours.
_FEW_UNTIMED = 0.05  # Of the rows. Leaving out more unfinished work than this would flatter the plan.


@dataclass(frozen=True)
class Records:
    work: list[PastWork]
    time_unit: TimeUnit | None
    places: list[int] | list[tuple[str, str]]  # Of each task: its row, or a path and a name.
    warnings: list[Finding] = field(default_factory=list)
    columns: list[dict[str, str]] = field(default_factory=list)

    @property
    def names_projects(self) -> bool:
        return any(column["role"] == "project" for column in self.columns)

    def place(self, index: int, role: str) -> tuple[str, str]:
        if not isinstance(row := self.places[index], int):
            return row
        letter = next((column["column"] for column in self.columns if column["role"] == role), None)
        return f"/cells/{letter}{row}" if letter else f"/rows/{row}", f"Row {row}"


def read_work(table: Table, options: FitOptions, report: Report) -> Records:
    week = working_time(options, NOTHING_KNOWN, report)
    table = _without_totals(table, report)
    columns = find_columns(table, options, report)
    lengths = read_lengths(columns, table, week, options, report)
    ordering = columns.get("start") or columns.get("planned_start")
    needed = ["start", "finish"]
    if "planned" not in columns:
        needed = ["planned_start", "planned_finish", *needed]
    if "actual" in columns:  # Starts and finishes may then be plain times, which only put the work in order.
        needed = [role for role in needed if role.startswith("planned") or not _plain(columns.get(role))]
    moments = read_moments(columns, [role for role in needed if role in columns], options, report)
    statuses = read_statuses(columns["status"], report) if "status" in columns else {}
    report.raise_faults()

    periods = _periods(columns, moments, lengths, statuses, options, report)
    calendar = calendar_for(periods, lengths, options, report) if any(periods.values()) else None
    unit = calendar.time_unit if calendar else lengths.unit
    times = {role: lengths.of(role, unit) for role in ("planned", "actual", "elapsed")}
    for role, by_row in periods.items():
        if calendar and by_row:
            times[role] |= time_worked(calendar, by_row)
    _mark_unfinished(times, columns, moments, statuses, report)
    _check_scale(times, lengths, options)

    rows = [row for row in table.rows if row in times["planned"] and statuses.get(row) != "dropped"]
    report.leave_out_rows([row for row in table.rows if row not in times["planned"]], "has no plan")
    report.leave_out_rows([row for row, status in statuses.items() if status == "dropped"], "was cancelled")
    names = {role: _names(columns, role) for role in ("project", "unit", "stage")}
    starts = _starts(ordering, columns, moments, options, report) if ordering else {}
    work = [
        PastWork(
            planned=times["planned"][row],
            actual=times["actual"].get(row),
            elapsed=times["elapsed"].get(row),
            project=names["project"].get(row),
            unit=names["unit"].get(row),
            stage=names["stage"].get(row),
            start=starts.get(row),
        )
        for row in rows
    ]
    read = [column.read_as(role) for role, column in sorted(columns.items(), key=lambda item: item[1].index)]
    return Records(work, cast(TimeUnit | None, unit), rows, report.warnings, read)


def _plain(column: Column | None) -> bool:
    return column is not None and column.kind == "number" and not any(map(compact_date, column.sample))


def _starts(
    column: Column, columns: Columns, moments: dict[str, Moments], options: FitOptions, report: Report
) -> dict[int, float]:
    if _plain(column):
        return {row: figure(cell) for row, cell in column.cells.items()}
    role = "start" if "start" in columns else "planned_start"
    starts = moments.get(role) or read_moments(columns, [role], options, report)[role]
    report.raise_faults()
    order = {moment: seconds_of(moment) for moment in set(starts.values())}
    return {row: order[moment] for row, moment in starts.items()}


def _without_totals(table: Table, report: Report) -> Table:
    first = {number: next(iter(row.values())) for number, row in table.rows.items()}
    totals = {cell for cell in set(first.values()) if isinstance(cell, str) and vocabulary.names_total(cell)}
    # A project called "Total refurbishment" has as many cells as any other row; a sum has fewer names.
    fullest = max(sum(isinstance(cell, str) for cell in row.values()) for row in table.rows.values())
    found = [
        number
        for number, cell in first.items()
        if cell in totals
        and (
            len(str(cell).split()) == 1
            or sum(isinstance(each, str) for each in table.rows[number].values()) < fullest
        )
    ]
    report.leave_out_rows(found, "holds totals")
    left_out = set(found)
    return replace(table, rows={number: row for number, row in table.rows.items() if number not in left_out})


def _names(columns: Columns, role: str) -> dict[int, str]:
    return {row: str(label(cell)) for row, cell in columns[role].cells.items()} if role in columns else {}


def _periods(
    columns: Columns,
    moments: dict[str, Moments],
    lengths: Lengths,
    statuses: dict[int, str],
    options: FitOptions,
    report: Report,
) -> dict[str, dict[int, Period]]:
    """By role and row: the dates from which a time must be counted, since no cell gives it."""
    timed = {row for role in ("actual", "elapsed") if role in columns for row in lengths.by_role[role].by_row}
    uncounted = timed | {row for row, status in statuses.items() if status in ("not begun", "dropped")}
    starts = {row: start for row, start in moments.get("start", {}).items() if row not in uncounted}
    finishes = {
        row: finish for row, finish in moments.get("finish", {}).items() if statuses.get(row) != "open"
    }
    running = {
        row: start for row, start in starts.items() if row not in finishes and statuses.get(row) != "done"
    }
    planned_starts = moments.get("planned_start", {})
    planned_finishes = moments.get("planned_finish", {})
    periods = {
        "planned": _paired(planned_starts, planned_finishes, "planned_finish", columns, report),
        "actual": _paired(starts, finishes, "finish", columns, report),
        "elapsed": _until_now(running, len(moments.get("start", ())), options, report),
    }
    report.raise_faults()
    return periods


def _paired(
    starts: Moments, finishes: Moments, role: str, columns: Columns, report: Report
) -> dict[int, Period]:
    periods = {row: (start, finishes[row]) for row, start in starts.items() if row in finishes}
    for row, (start, finish) in periods.items():
        if day_of(finish) < day_of(start) or (
            type(finish) is datetime and seconds_of(finish) < seconds_of(start) - 3600
        ):
            name, place = columns[role].place(row)
            message = f"{place}: the finish {finish} is before the start {start}."
            report.fault("wrong_order", f"/cells/{name}", message)
    return periods


def _until_now(running: Moments, started: int, options: FitOptions, report: Report) -> dict[int, Period]:
    if options.now:
        # A day stands for its start, as in a request.
        now = (
            datetime.fromisoformat(options.now)
            if "T" in options.now
            else date.fromisoformat(options.now) - timedelta(1)
        )
        return {row: (start, now) for row, start in running.items() if day_of(start) <= day_of(now)}
    if running:
        others = f" and {len(running) - 1:,} more" if len(running) > 1 else ""
        message = (
            f"In row {next(iter(running))}{others}, work has started and not finished. Leaving it out"
            " flatters the plan, so give the day of the records as now=YYYY-MM-DD."
        )
        (report.fault if len(running) > _FEW_UNTIMED * started else report.warn)("needs_now", "/now", message)
    return {}


def _mark_unfinished(
    times: dict[str, dict[int, float]],
    columns: Columns,
    moments: dict[str, Moments],
    statuses: dict[int, str],
    report: Report,
) -> None:
    """Move the actual time of unfinished work to `elapsed`: systems show the time so far as actual."""
    finishes, unstated = moments.get("finish"), []
    for row in list(times["actual"]):
        if finishes and row not in finishes and row not in statuses and times["actual"][row]:
            unstated.append(row)
        elif statuses.get(row, "done") == "done" and (times["actual"][row] or row not in times["elapsed"]):
            continue
        times["elapsed"].setdefault(row, times["actual"].pop(row))
    if unstated:
        others = f" and {len(unstated) - 1:,} more" if len(unstated) > 1 else ""
        message = (
            f"Row {unstated[0]}{others}: there is no finish, so the actual time was taken as that so far. If"
            f" the work is done, give ignore_columns={columns['finish'].letter}."
        )
        report.warn("assumed_unfinished", f"/rows/{unstated[0]}", message)


def _check_scale(times: dict[str, dict[int, float]], lengths: Lengths, options: FitOptions) -> None:
    ratios = [
        taken / plan
        for row, taken in times["actual"].items()
        if taken and (plan := times["planned"].get(row))
    ]
    unnamed = any(None in amounts.units for amounts in lengths.by_role.values()) or options.time_unit
    if len(ratios) < 3 or not unnamed or (options.planned_unit and options.actual_unit):
        return
    if not 1 / _FAR_RATIO < (usual := median(ratios)) < _FAR_RATIO:
        message = (
            f"The work typically took {usual:.3g} times its plan, so the two may be in different units. Give"
            " both, such as planned_unit=day and actual_unit=hour, also if they are the same."
        )
        raise refuse("needs_time_unit", message, "/planned_unit")
