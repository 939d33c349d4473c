"""A result as a CSV file and as a workbook. Both take the JSON-ready request document and result."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from schemas.exports.chances import is_uncertain, spreads
from schemas.exports.measures import Measures, titled
from schemas.tables.formats import (
    CHANCE,
    DATE,
    ESTIMATE,
    FORMULA_STARTS,
    HEADING,
    MOMENT,
    NUMBER,
    SHARE,
    Column,
)

if TYPE_CHECKING:
    from schemas.tables.xlsx_writer import Book

Record = Mapping[str, Any]

_MEASURES = {"penalty": "money", "makespan": "time"}


def _timed(key: str, title: str, format: str = NUMBER) -> tuple[Column, Column]:
    return Column(key, title, format, "time"), Column(f"{key}_date", f"{title} date", DATE)


_UNIT_COLUMNS = (
    Column("position", "Position"),
    Column("id", "Unit"),
    *_timed("start", "Start"),
    *_timed("finish", "Finish"),
    *_timed("due", "Due"),
    Column("weight", "Weight", measure="weight"),
    Column("tardiness", "Tardiness", measure="time"),
    Column("penalty", "Penalty", measure="money"),
    Column("expected_penalty", "Expected penalty", ESTIMATE, "money"),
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
    Column("duration", "Duration", measure="time"),
    Column("critical", "Critical"),
    Column("criticality", "Criticality", SHARE),
)
# Only in results that have them, and last, so that no other column ever moves.
_OPTIONAL_COLUMNS = (
    Column("crew", "Crew"),
    Column("changeover", "Changeover", measure="time"),
    Column("start_at", "Start time", MOMENT),
    Column("finish_at", "Finish time", MOMENT),
    Column("due_at", "Due time", MOMENT),
    *(Column(f"finish_p{share}_at", f"Finish P{share} time", MOMENT) for share in (50, 80, 95)),
    Column("status", "Status"),
    Column("penalty_cap", "Cap", measure="money"),
)


def schedule_csv(document: Record, result: Record) -> bytes:
    """One row per operation. The byte-order mark makes Excel read the file as UTF-8."""
    operations = list(_operations(document, result))
    keys = [column.key for column in _columns(_OPERATION_COLUMNS, document, operations)]
    unit = {"time_unit": result["time_unit"]} if "time_unit" in result else {}
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*keys, *unit])
    writer.writerows(
        [*(_csv_value(operation[key]) for key in keys), *unit.values()] for operation in operations
    )
    return text.getvalue().encode("utf-8-sig")


def schedule_xlsx(document: Record, result: Record) -> bytes:
    """The sheets Summary, Units and Operations."""
    from schemas.tables.xlsx_writer import Book

    given = {unit["id"]: unit for unit in document["problem"]["units"]}
    units = [
        {**unit, "position": position, "weight": given[unit["id"]].get("weight", 1)}
        for position, unit in enumerate(result["units"], 1)
    ]
    if any("penalty_cap" in unit for unit in given.values()):
        units = [unit | {"penalty_cap": given[unit["id"]].get("penalty_cap")} for unit in units]
    operations, book = list(_operations(document, result)), Book()
    _write_summary(book, document, result)
    book.add_table("Units", _columns(_UNIT_COLUMNS, document, units), units)
    book.add_table("Operations", _columns(_OPERATION_COLUMNS, document, operations), operations)
    return book.finish()


def _title(title: str, measure: str, document: Record) -> str:
    """Programs may look for a title, so it gains its unit only in a request that states units."""
    measures = Measures.of(document)
    return titled(title, getattr(measures, measure) if measure and measures.stated else "")


def _columns(usual: Sequence[Column], document: Record, records: Sequence[Record]) -> list[Column]:
    columns = [column for column in usual if column.format != DATE or document["problem"].get("calendar")]
    columns += [column for column in _OPTIONAL_COLUMNS if records and column.key in records[0]]
    return [
        column._replace(
            title=_title(column.title, column.measure, document), format=_format(column.format, document)
        )
        for column in columns
    ]


def _format(format: str, document: Record) -> str:
    return CHANCE if format == SHARE and is_uncertain(document) else format


def _operations(document: Record, result: Record) -> Iterator[Record]:
    problem = document["problem"]
    pausing = {stage["id"]: at for at, stage in enumerate(problem["stages"]) if stage.get("calendar")}
    planned = {unit["id"]: unit["durations"] for unit in problem["units"]}
    for position, unit in enumerate(result["units"], 1):
        for operation in unit["operations"]:
            duration = round(operation["finish"] - operation["start"], 9)
            if operation["stage"] in pausing and operation.get("status", "planned") == "planned":
                duration = planned[unit["id"]][pausing[operation["stage"]]]  # Without the pauses.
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
        ("makespan", "nominal_at", "Finish time if all goes as planned", MOMENT),
        ("makespan", "p80_at", "Finish time, P80", MOMENT),
    ]
    comparison = [
        (
            _title(title, _MEASURES[part] * (format == ESTIMATE), document),
            format,
            result[part][key],
            baseline[part][key],
        )
        for part, key, title, format in compared
        if result[part].get(key) is not None
    ]
    yield ("Comparison", "Chosen order", "Current plan"), comparison
    saving = _title("Expected saving", "money", document)
    outcome = [
        (saving, ESTIMATE, baseline["expected_saving"]),
        ("Service level", _format(SHARE, document), robustness["service_level"]),
        (
            "Chance that every unit is on time",
            _format(SHARE, document),
            robustness["all_on_time_probability"],
        ),
    ]
    yield ("Chosen order",), outcome
    drivers = [
        (f"{d['kind'].capitalize()}: {d['id']}", ESTIMATE, d["expected_saving"]) for d in result["drivers"]
    ]
    yield ("Drivers", saving), drivers
    settings = {
        "Objective": result["objective"]["name"],
        "Uncertainty": document.get("uncertainty", {}).get("model", "deterministic"),
        "Simulated runs": search["scenarios"],
        "Seed": search["seed"],
        "Stop reason": search["stop_reason"],
    }
    yield ("Search",), [(title, NUMBER, value) for title, value in settings.items()]
    yield ("Warnings",), [(warning["message"], NUMBER) for warning in result["warnings"]]
    # Last, so that no released row moves.
    alternatives = [
        (each["id"], ESTIMATE, each["expected_saving"], each["net_saving"])
        for each in result.get("alternatives", ())
    ]
    yield ("Alternatives", saving, "Less its cost"), alternatives
    yield ("Spreads",), [(spreads(document), NUMBER)]
