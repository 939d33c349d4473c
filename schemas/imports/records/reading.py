"""From a file's bytes to past work."""

from dataclasses import replace
from itertools import islice

from flowshop import InvalidRequest, reported_work
from flowshop.checks import quoted
from flowshop.time.calendar import TimeUnit
from schemas.api.request import load_request
from schemas.decoding import decode_json, looks_like_json
from schemas.imports.plans import whole_request
from schemas.imports.records.options import FitOptions
from schemas.imports.records.roles import role_of
from schemas.imports.records.table import Records, read_work
from schemas.limits import DEFAULT_LIMITS, Limits
from schemas.tables.cells import is_figure, label
from schemas.tables.files import choose_sheet, read_file
from schemas.tables.grid import Grid, Report, Row, Sheet, refuse
from schemas.tables.table import find_table

MOST_RECORDS, MOST_REQUESTS = 100_000, 1_000
_ROWS_SEARCHED = 100


def read_records(body: bytes, options: FitOptions | None = None, limits: Limits = DEFAULT_LIMITS) -> Records:
    """From a spreadsheet, a request with progress or a list of such; raise `InvalidRequest` on faults."""
    options = options or FitOptions()
    if looks_like_json(body):
        return _from_requests(decode_json(body, options.encoding, limits), limits)
    report = Report()
    try:
        file = read_file(
            body, options, replace(limits, units=MOST_RECORDS, stages=1, operations=MOST_RECORDS), report
        )
    except InvalidRequest as error:
        raise _too_many() if error.faults[0].path == "/rows" else error from None
    if (
        isinstance(file, dict)
        and _may_be_a_request(file)
        and (request := whole_request(file, options, limits, report))
    ):
        return _from_requests(request, limits)
    sheet = choose_sheet(file, _holds_records, "the records", report) if isinstance(file, dict) else file
    if not sheet.grid:
        raise refuse(
            "empty",
            "The file has no rows. It needs a header with planned and actual, and a row for each task.",
        )
    options = replace(
        options, header_row=options.header_row or _header_row(sheet.grid) or next(iter(sheet.grid))
    )
    if options.header_row == max(sheet.grid):
        message = f"There are no tasks below the header in row {options.header_row}."
        raise refuse("empty", message, f"/rows/{options.header_row}")
    table = find_table(sheet, options, report)
    if len(table.rows) > MOST_RECORDS:
        raise _too_many()
    return read_work(table, options, report)


def _too_many() -> InvalidRequest:
    message = f"There are more than {MOST_RECORDS:,} records, which is the limit. Fit the latest."
    return refuse("over_limit", message, "/rows")


def _roles_in(header: Row) -> list[str]:
    return [role for cell in header.values() if (role := role_of(label(cell)))]


def _header_row(grid: Grid) -> int | None:
    """Of the first rows without figures, the one that names the most roles, if that is at least two."""
    counts = {
        number: len(_roles_in(row))
        for number, row in islice(grid.items(), _ROWS_SEARCHED)
        if not any(map(is_figure, row.values()))
    }
    best = max(counts, key=counts.__getitem__, default=None)
    widest = max(counts, key=lambda number: len(grid[number]), default=None)
    return best if best and counts[best] > 1 else widest


def _holds_records(grid: Grid) -> bool:
    row = _header_row(grid)
    return row is not None and len(_roles_in(grid[row])) > 1


def _may_be_a_request(sheets: dict[str, Sheet]) -> bool:
    """Not if a header names actual durations or planned starts: even a sheet Progress then holds records."""
    headers = (sheet.grid[row] for sheet in sheets.values() if (row := _header_row(sheet.grid)))
    return not any(role in ("actual", "planned_start") for header in headers for role in _roles_in(header))


def _from_requests(data: object, limits: Limits) -> Records:
    """Each request is a project."""
    several = isinstance(data, list)
    documents = data if isinstance(data, list) else [data]
    if len(documents) > MOST_REQUESTS:
        raise refuse("over_limit", f"There are {len(documents):,} requests; the limit is {MOST_REQUESTS:,}.")
    work, places, units = [], [], set()
    for number, document in enumerate(documents):
        base = f"/{number}" if several else ""
        try:
            problem = load_request(document, limits).request.problem
        except InvalidRequest as error:
            raise InvalidRequest(replace(fault, path=base + fault.path) for fault in error.faults) from None
        work += reported_work(problem, f"request {number + 1}")
        places += [
            (
                f"{base}/problem/units/{index}/progress/{at}",
                f"Unit {quoted(unit.id)}, stage {quoted(report.stage)}",
            )
            for index, unit in enumerate(problem.units)
            for at, report in enumerate(unit.progress)
        ]
        units.add(problem.calendar.time_unit if problem.calendar else None)
    if not work:
        path = "" if several else "/problem/units"
        raise refuse("empty", "No unit has any progress, so there is no past work to fit.", path)
    if len(work) > MOST_RECORDS:
        raise _too_many()
    return Records(work, common_unit(units), places)


def common_unit(units: set[TimeUnit | None]) -> TimeUnit | None:
    if len(named := units - {None}) > 1:
        message = (
            f"Some records are in {' and some in '.join(sorted(f'{unit}s' for unit in named))}. Fit each"
            " kind by itself."
        )
        raise refuse("conflict", message)
    return named.pop() if named else None
