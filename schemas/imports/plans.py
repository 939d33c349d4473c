"""From a file's bytes to a problem: file, then the table of units, then the check of the whole."""

from dataclasses import asdict
from typing import Any

from flowshop import Finding, InvalidRequest
from schemas.api.request import load_request
from schemas.limits import DEFAULT_LIMITS, Limits
from schemas.tables.files import choose_sheet, read_file
from schemas.tables.grid import Report, Sheet
from schemas.tables.options import ImportOptions
from schemas.unit_tables.unit_table import UnitTable, read_unit_table
from schemas.unit_tables.whole_plan import check_whole_plan, faults_in_table
from schemas.workbook.reading import read_workbook
from schemas.workbook.recognition import find_workbook, holds_table, point_out_unread


def read_spreadsheet(
    body: bytes, options: ImportOptions | None = None, limits: Limits = DEFAULT_LIMITS
) -> dict[str, Any]:
    """An answer in the shape of `ImportSchema`; raise `InvalidRequest` with the places of all faults."""
    options, report = options or ImportOptions(), Report()
    sheet = read_file(body, options, limits, report)
    if not isinstance(sheet, Sheet):
        if answer := whole_request(sheet, options, limits, report):
            return answer
        point_out_unread(sheet, report)
        sheet = choose_sheet(sheet, holds_table, "the plan", report)
    request, table = _read_table(sheet, options, limits, report)
    return _answer(request, table, report.warnings, report)


def whole_request(
    sheets: dict[str, Sheet], options: ImportOptions, limits: Limits, report: Report
) -> dict[str, Any] | None:
    """None if the workbook is to be read as a plain table."""
    if not (workbook := find_workbook(sheets, own := Report())):
        return None
    own.reading |= {"format": "xlsx", "sheet": workbook.units_name}
    try:
        return _answer(*read_workbook(workbook, options, limits, own), own)
    except InvalidRequest as error:
        if workbook.certain:
            raise
        report.warn("ignored_sheet", "", f"Only the table of units was read. {error.faults[0].message}")
        return None


def _answer(
    request: dict[str, Any], table: UnitTable, warnings: list[Finding], report: Report
) -> dict[str, Any]:
    return request | {
        "warnings": list(map(asdict, warnings)),
        "columns": table.columns,
        "reading": report.reading,
    }


def _read_table(
    sheet: Sheet, options: ImportOptions, limits: Limits, report: Report
) -> tuple[dict[str, Any], UnitTable]:
    table = read_unit_table(sheet, options, limits, report)
    request = {"problem": table.problem} | ({"uncertainty": table.uncertainty} if table.uncertainty else {})
    try:
        problem = load_request(request, limits).request.problem
    except InvalidRequest as error:
        raise InvalidRequest(faults_in_table(error.faults, table)) from None
    check_whole_plan(problem, table, options, report)
    return request, table
