"""A result as a CSV file and as a workbook. Both take the JSON-ready request document and result."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from schemas.cells import DATE, ESTIMATE, FORMULA_STARTS, HEADING, NUMBER, SHARE, Column

if TYPE_CHECKING:
    from schemas.workbook_writer import Book

Record = Mapping[str, Any]


def _timed(key: str, title: str, format: str = NUMBER) -> tuple[Column, Column]:
    return Column(key, title, format), Column(f"{key}_date", f"{title} date", DATE)


_UNIT_COLUMNS = (
    Column("position", "Position"),
    Column("id", "Unit"),
    *_timed("start", "Start"),
    *_timed("finish", "Finish"),
    *_timed("due", "Due"),
    Column("weight", "Weight"),
    Column("tardiness", "Tardiness"),
    Column("penalty", "Penalty"),
    Column("expected_penalty", "Expected penalty", ESTIMATE),
    Column("on_time_probability", "Chance on time", SHARE),
    *_timed("finish_p50", "Finish P50", ESTIMATE),
    *_timed("finish_p80", "Finish P80", ESTIMATE),
    *_timed("finish_p95", "Finish P95", ESTIMATE),
)
_OPERATION_COLUMNS = (
    Column("position", "Position"),
    Column("unit", "Unit"),
    Column("stage", "Stage"),
    *_timed("start", "Start"),
    *_timed("finish", "Finish"),
    Column("duration", "Duration"),
    Column("critical", "Critical"),
    Column("criticality", "Criticality", SHARE),
)
# Only in results that have them, and last, so that no other column ever moves.
_OPTIONAL_OPERATION_COLUMNS = (Column("crew", "Crew"), Column("changeover", "Changeover"))


def schedule_csv(document: Record, result: Record) -> bytes:
    """One row per operation. The byte-order mark makes Excel read the file as UTF-8."""
    keys = [column.key for column in _operation_columns(document, result)]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(keys)
    writer.writerows([_csv_value(operation[key]) for key in keys] for operation in _operations(result))
    return text.getvalue().encode("utf-8-sig")


def schedule_xlsx(document: Record, result: Record) -> bytes:
    """The sheets Summary, Units and Operations."""
    from schemas.workbook_writer import Book  # Slow to import, and most commands write no workbook.

    weights = {unit["id"]: unit.get("weight", 1) for unit in document["problem"]["units"]}
    units = [
        {**unit, "position": position, "weight": weights[unit["id"]]}
        for position, unit in enumerate(result["units"], 1)
    ]
    book = Book()
    _write_summary(book, document, result)
    book.add_table("Units", _columns(_UNIT_COLUMNS, document), units)
    book.add_table("Operations", _operation_columns(document, result), list(_operations(result)))
    return book.finish()


def _columns(columns: Sequence[Column], document: Record) -> list[Column]:
    return [column for column in columns if column.format != DATE or document["problem"].get("calendar")]


def _operation_columns(document: Record, result: Record) -> list[Column]:
    first = next(_operations(result), {})
    optional = [column for column in _OPTIONAL_OPERATION_COLUMNS if column.key in first]
    return _columns(_OPERATION_COLUMNS, document) + optional


def _operations(result: Record) -> Iterator[Record]:
    for position, unit in enumerate(result["units"], 1):
        for operation in unit["operations"]:
            duration = round(operation["finish"] - operation["start"], 9)
            yield {"position": position, "unit": unit["id"], "duration": duration, **operation}


def _csv_value(value: object) -> object:
    if isinstance(value, str):
        # CSV cannot mark a cell as text; after an apostrophe no spreadsheet takes it for a formula.
        return "'" + value if value.lstrip().startswith(FORMULA_STARTS) else value
    if isinstance(value, bool):
        return "true" if value else "false"
    return f"{value:.15g}" if isinstance(value, float) else value


def _write_summary(book: "Book", document: Record, result: Record) -> None:
    sheet = book.add_sheet("Summary")
    sheet.set_column("A:A", 44)
    sheet.set_column("B:C", 18)
    lines: list[tuple[Any, ...]] = [(document.get("name") or "Schedule", HEADING)]
    for (first, *others), rows in _summary(document, result):
        if rows:
            lines += [(None, NUMBER), (first, HEADING, *others), *rows]
    for row, (title, format, *values) in enumerate(lines):
        book.write(sheet, row, 0, title, HEADING if format == HEADING else NUMBER)
        for column, value in enumerate(values, 1):
            book.write(sheet, row, column, value, format)


def _summary(document: Record, result: Record) -> Iterator[tuple[Sequence[str], list[tuple[Any, ...]]]]:
    """Sections as their headings and rows; a row is a title, a number format and values."""
    baseline, robustness, search = result["baseline"], result["robustness"], result["search"]
    compared = [
        ("penalty", "expected", "Expected penalty", ESTIMATE),
        ("penalty", "nominal", "Penalty if all goes as planned", ESTIMATE),
        ("penalty", "fuzzy", "Fuzzy penalty", ESTIMATE),
        ("penalty", "p80", "Penalty, P80", ESTIMATE),
        ("penalty", "p95", "Penalty, P95", ESTIMATE),
        ("makespan", "nominal", "Finish if all goes as planned", ESTIMATE),
        ("makespan", "p80", "Finish, P80", ESTIMATE),
        ("makespan", "nominal_date", "Finish date if all goes as planned", DATE),
        ("makespan", "p80_date", "Finish date, P80", DATE),
    ]
    comparison = [
        (title, format, result[part][key], baseline[part][key])
        for part, key, title, format in compared
        if result[part].get(key) is not None
    ]
    yield ("Comparison", "Chosen order", "Current plan"), comparison
    outcome = [
        ("Expected saving", ESTIMATE, baseline["expected_saving"]),
        ("Service level", SHARE, robustness["service_level"]),
        ("Chance that every unit is on time", SHARE, robustness["all_on_time_probability"]),
    ]
    yield ("Chosen order",), outcome
    drivers = [
        (f"{d['kind'].capitalize()}: {d['id']}", ESTIMATE, d["expected_saving"]) for d in result["drivers"]
    ]
    yield ("Drivers", "Expected saving"), drivers
    settings = {
        "Objective": result["objective"]["name"],
        "Uncertainty": document.get("uncertainty", {}).get("model", "deterministic"),
        "Simulated runs": search["scenarios"],
        "Seed": search["seed"],
        "Stop reason": search["stop_reason"],
    }
    yield ("Search",), [(title, NUMBER, value) for title, value in settings.items()]
    yield ("Warnings",), [(warning["message"], NUMBER) for warning in result["warnings"]]
