"""A result as a CSV file and as a workbook."""

import csv
import io
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from flowshop import Request
from schemas.exports.chances import Runs, spreads
from schemas.exports.measures import Measures
from schemas.exports.solved_job import Record, SolvedJob, in_full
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
# These appear only if the result has them. They come last, so that the other columns never move.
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
# The rows of the summary that compare two orders, each with the part of the result that has its figure.
_COMPARED = (
    ("penalty", Column("expected", "Expected penalty", ESTIMATE, "money")),
    ("penalty", Column("nominal", "Penalty if all goes as planned", ESTIMATE, "money")),
    ("penalty", Column("fuzzy", "Fuzzy penalty", ESTIMATE, "money")),
    ("penalty", Column("p80", "Penalty, P80", ESTIMATE, "money")),
    ("penalty", Column("p95", "Penalty, P95", ESTIMATE, "money")),
    ("makespan", Column("nominal", "Finish if all goes as planned", ESTIMATE, "time")),
    ("makespan", Column("p80", "Finish, P80", ESTIMATE, "time")),
    ("makespan", Column("nominal_date", "Finish date if all goes as planned", DATE)),
    ("makespan", Column("p80_date", "Finish date, P80", DATE)),
    ("makespan", Column("nominal_at", "Finish time if all goes as planned", MOMENT)),
    ("makespan", Column("p80_at", "Finish time, P80", MOMENT)),
)


def schedule_csv(job: SolvedJob) -> bytes:
    """One row per operation. The byte-order mark makes Excel read the file as UTF-8."""
    operations = list(_operations(job))
    keys = [column.key for column in _columns(_OPERATION_COLUMNS, job.request, operations)]
    unit = {"time_unit": job.result["time_unit"]} if "time_unit" in job.result else {}
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*keys, *unit])
    writer.writerows(
        [*(_csv_value(operation[key]) for key in keys), *unit.values()] for operation in operations
    )
    return text.getvalue().encode("utf-8-sig")


def schedule_xlsx(job: SolvedJob) -> bytes:
    """The sheets Summary, Units and Operations."""
    from schemas.tables.xlsx_writer import Book

    runs = Runs.of(job.result)
    given = {unit.id: unit for unit in job.request.problem.units}
    units = [
        {**runs.shown(unit), "position": position, "weight": given[unit["id"]].weight}
        for position, unit in enumerate(job.result["units"], 1)
    ]
    if any(unit.penalty_cap is not None for unit in given.values()):
        units = [unit | {"penalty_cap": given[unit["id"]].penalty_cap} for unit in units]
    operations = list(map(runs.shown, _operations(job)))
    book = Book()
    _write_summary(book, job)
    book.add_table("Units", _columns(_UNIT_COLUMNS, job.request, units), units)
    book.add_table("Operations", _columns(_OPERATION_COLUMNS, job.request, operations), operations)
    return book.finish()


def _adapted(column: Column, request: Request) -> Column:
    """With its unit in the title, and with simulated shares formatted as chances."""
    problem = request.problem
    # Programs may look for a title, so it stays bare unless the request has terms of penalties or hours.
    states_units = problem.penalties or (problem.calendar and problem.calendar.has_hours)
    if states_units and column.measure and (unit := getattr(Measures.of(problem), column.measure)):
        column = column._replace(title=f"{column.title} ({unit})")
    return column._replace(format=CHANCE) if column.format == SHARE and request.uncertain else column


def _columns(usual: Sequence[Column], request: Request, records: Sequence[Record]) -> list[Column]:
    columns = [column for column in usual if column.format != DATE or request.problem.calendar]
    columns += [column for column in _OPTIONAL_COLUMNS if records and column.key in records[0]]
    return [_adapted(column, request) for column in columns]


def _operations(job: SolvedJob) -> Iterator[Record]:
    """A stage with a calendar of its own pauses, so the duration of its work is taken from the request."""
    problem = job.request.problem
    pausing = {stage.id: at for at, stage in enumerate(problem.stages) if stage.calendar}
    planned = {unit.id: unit.durations for unit in problem.units}
    for position, unit in enumerate(job.result["units"], 1):
        for operation in unit["operations"]:
            duration = round(operation["finish"] - operation["start"], 9)
            if operation["stage"] in pausing and in_full(operation)["status"] == "planned":
                duration = planned[unit["id"]][pausing[operation["stage"]]]
            yield {"position": position, "unit": unit["id"], "duration": duration, **operation}


def _csv_value(value: object) -> object:
    if isinstance(value, str):
        # CSV cannot mark a cell as text; after an apostrophe no spreadsheet takes it for a formula.
        return "'" + value if value.lstrip().startswith(FORMULA_STARTS) else value
    if isinstance(value, bool):
        return "true" if value else "false"
    return f"{value:.15g}" if isinstance(value, float) else value


def _write_summary(book: "Book", job: SolvedJob) -> None:
    sheet = book.add_sheet("Summary")
    sheet.set_column("A:A", 44)
    sheet.set_column("B:C", 18)
    lines: list[tuple[Any, ...]] = [(job.name or "Schedule", HEADING)]
    for (first, *others), rows in _summary(job.request, job.result):
        if rows:
            lines += [(None, NUMBER), (first, HEADING, *others), *rows]
    for row, (title, format, *values) in enumerate(lines):
        book.write(sheet, row, 0, title, HEADING if format == HEADING else NUMBER)
        for column, value in enumerate(values, 1):
            book.write(sheet, row, column, value, format)


def _summary(request: Request, result: Record) -> Iterator[tuple[Sequence[str], list[tuple[Any, ...]]]]:
    """Sections as their headings and rows; a row is a title, a number format and values."""

    def row(figure: Column, *records: Record) -> tuple[Any, ...]:
        shown = _adapted(figure, request)
        return shown.title, shown.format, *(Runs.of(result).shown(record)[figure.key] for record in records)

    comparison = [
        row(figure, result[part], result["baseline"][part])
        for part, figure in _COMPARED
        if result[part].get(figure.key) is not None
    ]
    yield ("Comparison", "Chosen order", "Current plan"), comparison
    saving = Column("expected_saving", "Expected saving", ESTIMATE, "money")
    robustness = result["robustness"]
    outcome = [
        row(saving, result["baseline"]),
        row(Column("service_level", "Service level", SHARE), robustness),
        row(Column("all_on_time_probability", "Chance that every unit is on time", SHARE), robustness),
    ]
    yield ("Chosen order",), outcome
    saving_title = _adapted(saving, request).title
    drivers = [
        (f"{d['kind'].capitalize()}: {d['id']}", ESTIMATE, d["expected_saving"]) for d in result["drivers"]
    ]
    yield ("Drivers", saving_title), drivers
    settings = {
        "Objective": result["objective"]["name"],
        "Uncertainty": request.uncertainty.model,
        "Simulated runs": result["search"]["scenarios"],
        "Seed": result["search"]["seed"],
        "Stop reason": result["search"]["stop_reason"],
    }
    yield ("Search",), [(title, NUMBER, value) for title, value in settings.items()]
    yield ("Warnings",), [(warning["message"], NUMBER) for warning in result["warnings"]]
    # New sections go at the end, since programs may read the rows above by their numbers.
    alternatives = [
        (each["id"], ESTIMATE, each["expected_saving"], each["net_saving"])
        for each in result.get("alternatives", ())
    ]
    yield ("Alternatives", saving_title, "Less its cost"), alternatives
    yield ("Spreads",), [(spreads(request), NUMBER)]
