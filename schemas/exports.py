"""A result as a CSV file and as a workbook. Both take the JSON-ready request document and result."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

Record = Mapping[str, Any]

_FORMULA_STARTS = ("=", "+", "-", "@")
_NUMBER, _SHARE, _DATE = "General", "0.0%", "yyyy-mm-dd"
_ESTIMATE = "#,##0.00"
_FIRST_SPREADSHEET_DAY = "1900-03-01"


class _Column(NamedTuple):
    key: str
    title: str
    format: str = _NUMBER


def _timed(key: str, title: str, format: str = _NUMBER) -> tuple[_Column, _Column]:
    return _Column(key, title, format), _Column(f"{key}_date", f"{title} date", _DATE)


_UNIT_COLUMNS = (
    _Column("position", "Position"),
    _Column("id", "Unit"),
    *_timed("start", "Start"),
    *_timed("finish", "Finish"),
    *_timed("due", "Due"),
    _Column("weight", "Weight"),
    _Column("tardiness", "Tardiness"),
    _Column("penalty", "Penalty"),
    _Column("expected_penalty", "Expected penalty", _ESTIMATE),
    _Column("on_time_probability", "Chance on time", _SHARE),
    *_timed("finish_p50", "Finish P50", _ESTIMATE),
    *_timed("finish_p80", "Finish P80", _ESTIMATE),
    *_timed("finish_p95", "Finish P95", _ESTIMATE),
)
_OPERATION_COLUMNS = (
    _Column("position", "Position"),
    _Column("unit", "Unit"),
    _Column("stage", "Stage"),
    *_timed("start", "Start"),
    *_timed("finish", "Finish"),
    _Column("duration", "Duration"),
    _Column("critical", "Critical"),
    _Column("criticality", "Criticality", _SHARE),
)


def schedule_csv(document: Record, result: Record) -> bytes:
    """One row per operation. The byte-order mark makes Excel read the file as UTF-8."""
    keys = [column.key for column in _columns(_OPERATION_COLUMNS, document)]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(keys)
    writer.writerows([_csv_value(operation[key]) for key in keys] for operation in _operations(result))
    return text.getvalue().encode("utf-8-sig")


def schedule_xlsx(document: Record, result: Record) -> bytes:
    """The sheets Summary, Units and Operations."""
    from openpyxl import Workbook  # Slow to import, and most commands write no workbook.

    book = Workbook(write_only=True)
    _write_summary(book.create_sheet("Summary"), document, result)
    weights = {unit["id"]: unit.get("weight", 1) for unit in document["problem"]["units"]}
    units = [
        {**unit, "position": position, "weight": weights[unit["id"]]}
        for position, unit in enumerate(result["units"], 1)
    ]
    _write_table(book.create_sheet("Units"), _columns(_UNIT_COLUMNS, document), units)
    _write_table(
        book.create_sheet("Operations"), _columns(_OPERATION_COLUMNS, document), list(_operations(result))
    )
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _columns(columns: Sequence[_Column], document: Record) -> list[_Column]:
    return [column for column in columns if column.format != _DATE or document["problem"].get("calendar")]


def _operations(result: Record) -> Iterator[Record]:
    for position, unit in enumerate(result["units"], 1):
        for operation in unit["operations"]:
            duration = round(operation["finish"] - operation["start"], 9)
            yield {"position": position, "unit": unit["id"], "duration": duration, **operation}


def _csv_value(value: object) -> object:
    if isinstance(value, str):
        # CSV cannot mark a cell as text; after an apostrophe no spreadsheet takes it for a formula.
        return "'" + value if value.lstrip().startswith(_FORMULA_STARTS) else value
    if isinstance(value, bool):
        return "true" if value else "false"
    return f"{value:.15g}" if isinstance(value, float) else value


def _cell(sheet: Any, value: Any, format: str = _NUMBER, *, bold: bool = False) -> Any:
    if value is None or (format == _NUMBER and not isinstance(value, str)):
        return value
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    if format == _DATE and value >= _FIRST_SPREADSHEET_DAY:
        value = date.fromisoformat(value)
    cell = WriteOnlyCell(sheet, value)
    if isinstance(value, str):
        cell.data_type = "s"  # Or openpyxl stores =1+1 as a formula and #N/A as an error.
        if value.startswith(_FORMULA_STARTS):
            cell.quotePrefix = True  # Keeps it text when the planner edits the cell, too.
    else:
        cell.number_format = format
    if bold:
        cell.font = Font(name="Calibri", size=11, bold=True)
    return cell


def _write_table(sheet: Any, columns: Sequence[_Column], records: Sequence[Record]) -> None:
    from openpyxl.utils import get_column_letter

    for number, column in enumerate(columns, 1):
        texts = (len(value) for record in records if isinstance(value := record[column.key], str))
        width = max(len(column.title) + 2, max(texts, default=0), 8) + 2
        sheet.column_dimensions[get_column_letter(number)].width = min(width, 50)
    sheet.freeze_panes = "C2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(records) + 1}"
    sheet.append([_cell(sheet, column.title, bold=True) for column in columns])
    for record in records:
        sheet.append([_cell(sheet, record[column.key], column.format) for column in columns])


def _write_summary(sheet: Any, document: Record, result: Record) -> None:
    for column, width in zip("ABC", (44, 18, 18), strict=True):
        sheet.column_dimensions[column].width = width
    sheet.append([_cell(sheet, document.get("name") or "Schedule", bold=True)])
    for headings, rows in _summary(document, result):
        if rows:
            sheet.append([])
            sheet.append([_cell(sheet, heading, bold=True) for heading in headings])
        for title, format, *values in rows:
            sheet.append([_cell(sheet, title), *(_cell(sheet, value, format) for value in values)])


def _summary(document: Record, result: Record) -> Iterator[tuple[Sequence[str], list[tuple[Any, ...]]]]:
    """Sections as their headings and rows; a row is a title, a number format and values."""
    baseline, robustness, search = result["baseline"], result["robustness"], result["search"]
    compared = [
        ("penalty", "expected", "Expected penalty", _ESTIMATE),
        ("penalty", "nominal", "Penalty if all goes as planned", _ESTIMATE),
        ("penalty", "fuzzy", "Fuzzy penalty", _ESTIMATE),
        ("penalty", "p80", "Penalty, P80", _ESTIMATE),
        ("penalty", "p95", "Penalty, P95", _ESTIMATE),
        ("makespan", "nominal", "Finish if all goes as planned", _ESTIMATE),
        ("makespan", "p80", "Finish, P80", _ESTIMATE),
        ("makespan", "nominal_date", "Finish date if all goes as planned", _DATE),
        ("makespan", "p80_date", "Finish date, P80", _DATE),
    ]
    comparison = [
        (title, format, result[part][key], baseline[part][key])
        for part, key, title, format in compared
        if result[part].get(key) is not None
    ]
    yield ("Comparison", "Chosen order", "Current plan"), comparison
    outcome = [
        ("Expected saving", _ESTIMATE, baseline["expected_saving"]),
        ("Service level", _SHARE, robustness["service_level"]),
        ("Chance that every unit is on time", _SHARE, robustness["all_on_time_probability"]),
    ]
    yield ("Chosen order",), outcome
    drivers = [
        (f"{d['kind'].capitalize()}: {d['id']}", _ESTIMATE, d["expected_saving"]) for d in result["drivers"]
    ]
    yield ("Drivers", "Expected saving"), drivers
    settings = {
        "Objective": result["objective"]["name"],
        "Uncertainty": document.get("uncertainty", {}).get("model", "deterministic"),
        "Simulated runs": search["scenarios"],
        "Seed": search["seed"],
        "Stop reason": search["stop_reason"],
    }
    yield ("Search",), [(title, _NUMBER, value) for title, value in settings.items()]
    yield ("Warnings",), [(warning["message"], _NUMBER) for warning in result["warnings"]]
