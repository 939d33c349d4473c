"""From a file's bytes to a problem: file, then table, then columns, then values."""

from dataclasses import asdict
from typing import Any

from flowshop import Finding, InvalidRequest
from flowshop.checks import printable, quoted
from schemas.limits import DEFAULT_LIMITS, Limits
from schemas.request import load_request
from schemas.spreadsheets import vocabulary
from schemas.spreadsheets.columns import Column, assign_roles, stated_roles
from schemas.spreadsheets.csv_file import read_csv
from schemas.spreadsheets.grid import Grid, Report, refuse
from schemas.spreadsheets.options import ImportOptions
from schemas.spreadsheets.table import Table, find_header, find_table, is_figure, without_doubtful_rows
from schemas.spreadsheets.units import read_units
from schemas.spreadsheets.xlsx_file import read_workbook

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CALENDAR_OPTIONS = ("start_date", "working_days", "holidays", "country")


def read_spreadsheet(
    body: bytes, options: ImportOptions | None = None, limits: Limits = DEFAULT_LIMITS
) -> dict[str, Any]:
    """An answer in the shape of `ImportSchema`; raise `InvalidRequest` with the places of all faults."""
    options, report = options or ImportOptions(), Report()
    table = find_table(_grid(body, options, limits, report), options, report)
    stated = stated_roles(table, options, report)
    id_column = next(column for column, role in stated.items() if role == "id")
    table = without_doubtful_rows(table, id_column, options, report)
    columns = assign_roles(table, stated, report)
    stages = [column for column, role in columns if role == "stage"]
    _check_shape(table, id_column, stages, limits, report)
    problem = {
        "stages": [{"id": stage.header} for stage in stages],
        "units": read_units(table, columns, options, report),
    } | _calendar(options, report)
    report.raise_faults()
    try:
        load_request({"problem": problem}, limits)
    except InvalidRequest as error:
        raise InvalidRequest(_in_sheet(fault, table, columns) for fault in error.faults) from None
    return {
        "problem": problem,
        "warnings": [asdict(warning) for warning in report.warnings],
        "columns": [
            {"column": c.letter, "header": printable(c.header, 199), "role": role} for c, role in columns
        ],
        "reading": report.reading,
    }


def _grid(body: bytes, options: ImportOptions, limits: Limits, report: Report) -> Grid:
    if len(body) > limits.body_bytes:
        raise refuse("over_limit", f"The file has {len(body):,} bytes; the limit is {limits.body_bytes:,}.")
    if body.startswith(_COMPOUND_FILE):
        message = (
            "This is an old XLS workbook, or one with a password. Save it as XLSX or CSV, without a password."
        )
        raise refuse("unreadable_file", message)
    if not body.startswith(_ZIP):
        return read_csv(body, options, limits, report)
    filled = {name: grid for name, grid in read_workbook(body, options.sheet, limits).items() if grid}
    tables = {name: grid for name, grid in filled.items() if _holds_table(grid)} or filled
    if len(tables) > 1:
        message = (
            f"The sheets {', '.join(map(quoted, tables))} could each hold the plan. Choose with sheet=NAME."
        )
        raise refuse("ambiguous_sheet", message, "/sheet")
    name, grid = next(iter(tables.items()), ("", {}))
    report.reading |= {"format": "xlsx", "sheet": name}
    for other in filled.keys() - {name}:
        report.warn("ignored_sheet", "", f"Sheet {quoted(other)} holds no table of numbers and was left out.")
    return grid


def _holds_table(grid: Grid) -> bool:
    header_row = find_header(grid)
    below = (row for number, row in grid.items() if header_row and number > header_row)
    return any(is_figure(cell) for row in below for cell in list(row.values())[1:])


def _check_shape(table: Table, id_column: int, stages: list[Column], limits: Limits, report: Report) -> None:
    for kind, count, limit in (
        ("units", len(table.rows), limits.units),
        ("stages", len(stages), limits.stages),
    ):
        if count > limit:
            raise refuse("over_limit", f"The table has {count:,} {kind}; the limit is {limit:,}.")
    if not stages and not report.faults:
        message = (
            f"The header in row {table.header_row} names no stage with durations. Add a column per stage."
        )
        raise refuse("empty", message, f"/rows/{table.header_row}")
    if vocabulary.names_stages(corner := table.header.get(id_column, "")):
        message = (
            f"The ids are headed {quoted(corner)}, so the table may be transposed. Rows were read as units."
        )
        report.warn("transposed", f"/rows/{table.header_row}", message)


def _calendar(options: ImportOptions, report: Report) -> dict[str, Any]:
    given = {name: value for name in _CALENDAR_OPTIONS if (value := getattr(options, name))}
    if given and not options.start_date and not any(f.code == "needs_start_date" for f in report.faults):
        report.fault(
            "needs_start_date", "/start_date", "A calendar needs its first day: give start_date=YYYY-MM-DD."
        )
    calendar = {name: list(value) if isinstance(value, tuple) else value for name, value in given.items()}
    return {"calendar": calendar} if calendar else {}


def _in_sheet(fault: Finding, table: Table, columns: list[tuple[Column, str]]) -> Finding:
    """A fault of the finished problem, moved to the cell that it came from."""
    stages = [column.letter for column, role in columns if role == "stage"]
    letters = {role: column.letter for column, role in columns}
    rows = list(table.rows)
    match fault.path.split("/")[2:]:
        case ["stages", stage, *_]:
            cell = f"{stages[int(stage)]}{table.header_row}"
        case ["units", unit, "durations", stage]:
            cell = f"{stages[int(stage)]}{rows[int(unit)]}"
        case ["units", unit, field]:
            cell = f"{letters[field.removesuffix('_date')]}{rows[int(unit)]}"
        case ["calendar", option, *_]:
            return Finding(fault.code, f"/{option}", fault.message)
        case _:
            return fault
    message = fault.message
    if fault.code == "repeated_id":
        message, _, first = message.removesuffix(".").rpartition(" at /problem/")
        kind, index = first.split("/")
        message += f" in row {rows[int(index)]}." if kind == "units" else f" in column {stages[int(index)]}."
    return Finding(fault.code, f"/cells/{cell}", f"Cell {cell}: {message}")
