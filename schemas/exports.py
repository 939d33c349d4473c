"""A result as a CSV file and as a workbook. Both take the JSON-ready request document and result."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

Record = Mapping[str, Any]

_FORMULA_STARTS = ("=", "+", "-", "@")
_NUMBER, _SHARE, _DATE = "General", "0.0%", "yyyy-mm-dd"
_ESTIMATE, _HEADING = "#,##0.00", "heading"
# Spreadsheets count days from 1900, and wrongly so in its first two months.
_DAY_ZERO, _FIRST_SPREADSHEET_DAY = date(1899, 12, 30), "1900-03-01"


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
    weights = {unit["id"]: unit.get("weight", 1) for unit in document["problem"]["units"]}
    units = [
        {**unit, "position": position, "weight": weights[unit["id"]]}
        for position, unit in enumerate(result["units"], 1)
    ]
    book = _Book()
    _write_summary(book, document, result)
    _write_table(book, "Units", _columns(_UNIT_COLUMNS, document), units)
    _write_table(book, "Operations", _columns(_OPERATION_COLUMNS, document), list(_operations(result)))
    return book.finish()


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


class _Book:
    """XlsxWriter, which writes a large schedule several times faster than openpyxl."""

    def __init__(self) -> None:
        from xlsxwriter import Workbook  # Slow to import, and most commands write no workbook.

        self._file = io.BytesIO()
        self._book = Workbook(self._file, {"in_memory": True})
        self._styles = {
            **{
                format: self._book.add_format({"num_format": format}) for format in (_SHARE, _DATE, _ESTIMATE)
            },
            _HEADING: self._book.add_format({"bold": True}),
        }
        self._quoted = self._book.add_format({"quote_prefix": True})

    def add_sheet(self, name: str) -> Any:
        return self._book.add_worksheet(name)

    def write(self, sheet: Any, row: int, column: int, value: Any, format: str = _NUMBER) -> None:
        """Never by the library's `write`, which takes =1+1 for a formula and an address for a link."""
        style = self._styles.get(format)
        if value is None:
            return
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif not isinstance(value, str):
            sheet.write_number(row, column, value, style)
        elif format == _DATE and value >= _FIRST_SPREADSHEET_DAY:
            sheet.write_number(row, column, (date.fromisoformat(value) - _DAY_ZERO).days, style)
        elif value.startswith("<r>") and value.endswith("</r>"):  # The library would take it for its own XML.
            sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:])
        else:
            # The quote prefix keeps it text when the planner edits the cell, too.
            sheet.write_string(
                row, column, value, self._quoted if value.startswith(_FORMULA_STARTS) else style
            )

    def finish(self) -> bytes:
        self._book.close()
        return self._file.getvalue()


def _write_table(book: _Book, name: str, columns: Sequence[_Column], records: Sequence[Record]) -> None:
    sheet = book.add_sheet(name)
    sheet.freeze_panes(1, 2)
    sheet.autofilter(0, 0, len(records), len(columns) - 1)
    for index, column in enumerate(columns):
        values = [record[column.key] for record in records]
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        sheet.set_column(index, index, min(max(len(column.title) + 2, longest, 8) + 2, 50))
        book.write(sheet, 0, index, column.title, _HEADING)
        for row, value in enumerate(values, 1):
            book.write(sheet, row, index, value, column.format)


def _write_summary(book: _Book, document: Record, result: Record) -> None:
    sheet = book.add_sheet("Summary")
    sheet.set_column("A:A", 44)
    sheet.set_column("B:C", 18)
    lines: list[tuple[Any, ...]] = [(document.get("name") or "Schedule", _HEADING)]
    for (first, *others), rows in _summary(document, result):
        if rows:
            lines += [(None, _NUMBER), (first, _HEADING, *others), *rows]
    for row, (title, format, *values) in enumerate(lines):
        book.write(sheet, row, 0, title, _HEADING if format == _HEADING else _NUMBER)
        for column, value in enumerate(values, 1):
            book.write(sheet, row, column, value, format)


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
