"""From the sheets to a request: first what the units depend on, then the units, then what refers to them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from flowshop import Finding, InvalidRequest
from flowshop.checks import quoted
from schemas.api.request import load_request
from schemas.limits import Limits
from schemas.tables.grid import Report, Sheet
from schemas.tables.headings import without_unit
from schemas.tables.known import Known
from schemas.tables.options import ImportOptions
from schemas.unit_tables.unit_table import UnitTable, read_unit_table
from schemas.unit_tables.whole_plan import check_whole_plan, faults_in_table
from schemas.workbook import lists, sheets
from schemas.workbook.calendars import read_project_calendar, read_stage_calendars
from schemas.workbook.changeovers import read_changeovers
from schemas.workbook.draft import Draft
from schemas.workbook.further_columns import FurtherColumns
from schemas.workbook.names import Names
from schemas.workbook.quantiles import read_quantiles
from schemas.workbook.read_settings import Settings
from schemas.workbook.recognition import Workbook
from schemas.workbook.records import check_tab
from schemas.workbook.times import TimeReader
from schemas.workbook.values import ValueReader

_OF_THE_UNITS = ("/cells/", "/columns/", "/rows/")
# Faults that name an option, and where a workbook holds the same.
_ELSEWHERE = {
    "needs_start_date": "Start in the sheet Settings",
    "needs_working_hours": "the sheet Hours",
    "ambiguous_time_unit": "Time unit in the sheet Settings",
}


def read_workbook(
    workbook: Workbook, options: ImportOptions, limits: Limits, report: Report
) -> tuple[dict[str, Any], UnitTable, list[Finding]]:
    """The request, its table of units, and the warnings. Raise `InvalidRequest` with sheets and cells."""
    try:
        request, table = _read(workbook, options, limits, report)
    except InvalidRequest as error:
        raise InvalidRequest(_named(error.faults, workbook.units_name)) from None
    return request, table, _named(report.warnings, workbook.units_name)


def _named(findings: Iterable[Finding], units: str) -> list[Finding]:
    def named(finding: Finding) -> str:
        of_units = finding.path.startswith(_OF_THE_UNITS) or finding.code in ("empty", "no_header")
        of_units &= "!" not in finding.path
        message = f"Sheet {quoted(units)}: {finding.message}" if of_units else finding.message
        place = _ELSEWHERE.get(finding.code)
        return f"Fill in {place}. {message}" if place and "sheet Settings" not in message else message

    return [replace(finding, message=named(finding)) for finding in findings]


def _read(
    workbook: Workbook, options: ImportOptions, limits: Limits, report: Report
) -> tuple[dict[str, Any], UnitTable]:
    for each in workbook.tabs.values():
        check_tab(each, report)
    report.raise_faults()
    tabs = {spec: tab for spec, tab in workbook.tabs.items() if tab.rows}
    draft = Draft(ValueReader(tabs.values(), workbook.units.grid, options, report))
    settings = Settings(tabs.get(sheets.SETTINGS), draft)
    options = settings.as_options(options)
    records = tabs[sheets.STAGES].records() if sheets.STAGES in tabs else []
    listed = [name for record in records if (name := draft.values.text(record["id"]))]
    calendars = [tabs[spec] for spec in (sheets.CALENDAR, sheets.HOURS) if spec in tabs]
    calendar = read_project_calendar(calendars, draft, listed)
    report.raise_faults()

    further = FurtherColumns(workbook.units_name, workbook.units, listed)
    table = _units(further.rest_of_sheet(), calendar, listed, options, limits, draft)
    settings.check_terms(table, options)
    problem, stages, units = table.problem, table.problem["stages"], table.problem["units"]
    if settings.start_at and ("time_unit" in problem["calendar"] or "T00:00:00" not in settings.start_at):
        problem["calendar"]["start_at"] = settings.start_at
    draft.times = TimeReader(draft.values, table.scale, options.time_unit)
    draft.values.names = {"stage": Names(s["id"] for s in stages), "unit": Names(u["id"] for u in units)}

    request: dict[str, Any] = {"problem": problem}
    settings.add_to(request, options)
    further.add_to(table, draft)
    if tab := tabs.get(sheets.STAGES):
        lists.read_stages(tab, draft, stages, options)
    read_stage_calendars(calendars, draft, listed, stages)
    if tab := tabs.get(sheets.CHANGEOVERS):
        read_changeovers(tab, draft, problem, limits)
    if tab := tabs.get(sheets.PROGRESS):
        lists.read_progress(tab, draft, units)
    if tab := tabs.get(sheets.QUANTILES):
        read_quantiles(tab, draft, request.setdefault("uncertainty", {}))
    elif request.get("uncertainty", {}).get("model") == "empirical":
        draft.values.fault(
            "required", draft.places["/uncertainty/model"], ", which needs the sheet Quantiles."
        )
    if table.uncertainty:
        request["uncertainty"] = table.uncertainty | request.get("uncertainty", {})
    for part, spec in (("risks", sheets.RISKS), ("weather", sheets.WEATHER)):
        if (tab := tabs.get(spec)) and (items := lists.read_items(tab, draft, f"/{part}")):
            request[part] = items
    if (tab := tabs.get(sheets.ALTERNATIVES)) and (items := lists.read_alternatives(tab, draft)):
        request["alternatives"] = items
    report.raise_faults()
    _check(request, table, options, limits, draft)
    return request, table


def _units(
    sheet: Sheet,
    calendar: dict[str, Any],
    listed: list[str],
    options: ImportOptions,
    limits: Limits,
    draft: Draft,
) -> UnitTable:
    as_written, report = draft.values.as_written, draft.report
    if options.holidays:
        options = replace(options, holidays=(*calendar.get("holidays", ()), *options.holidays))
    hours = draft.places.get("/problem/calendar/working_hours")
    if hours and options.working_hours:
        report.warn("overruled", hours.path, f"{hours.place}: the option working_hours takes precedence.")
    if order := report.reading.get("date_order"):  # The other sheets may show what the units alone do not.
        options = replace(options, date_order=str(order))
    # Unless names count letter for letter, the unit in a header such as "Cure (h)" is read.
    stages = tuple(listed if as_written else map(without_unit, listed))
    known = Known(stages=stages, time_unit=options.time_unit, calendar=calendar, verbatim=as_written)
    table = read_unit_table(sheet, options, limits, report, known)
    if hours and "working_hours" not in table.problem.get("calendar", {}) and not table.scale.converted:
        message = (
            f"{hours.place}: the durations count days, so these hours only serve to convert other times."
        )
        report.warn("ignored_hours", hours.path, message)
    return table


def _check(request: Any, table: UnitTable, options: ImportOptions, limits: Limits, draft: Draft) -> None:
    try:
        problem = load_request(request, limits).request.problem
    except InvalidRequest as error:
        placed = [draft.in_sheet(fault) for fault in error.faults]
        others = (fault for fault, found in zip(error.faults, placed, strict=True) if not found)
        raise InvalidRequest([*faults_in_table(others, table), *filter(None, placed)]) from None
    # What was written from a request is never refused, but may have been edited since.
    lenient = replace(options, allow_extremes=options.allow_extremes or table.verbatim)
    check_whole_plan(problem, replace(table, verbatim=False), lenient, draft.report)
