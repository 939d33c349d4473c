"""Whether a workbook holds a whole request, and which sheet is which.

A risk register called "Risks" beside a plain table is not one of these sheets, and must go on being left out.
"""

from itertools import islice
from typing import NamedTuple

from flowshop.checks import quoted, suggestion
from schemas.tables.cells import is_figure
from schemas.tables.grid import Grid, Report, Sheet, refuse
from schemas.tables.table import find_header
from schemas.workbook.description import SheetSpec
from schemas.workbook.read_settings import unknown_settings
from schemas.workbook.records import Tab, tab_of
from schemas.workbook.sheets import GUIDE_TITLE, OPTIONAL, SETTINGS, UNITS


class Workbook(NamedTuple):
    """The sheets of a file that holds a whole request."""

    units_name: str
    units: Sheet
    tabs: dict[SheetSpec, Tab]
    certain: bool  # False if the other sheets hold no figures, so that they may only share a name with ours.


def spec_called(name: str) -> SheetSpec | None:
    return next((spec for spec in OPTIONAL if spec.is_called(name)), None)


def find_workbook(sheets: dict[str, Sheet], report: Report) -> Workbook | None:
    """None for a workbook with just a table of units."""
    filled = {name: sheet for name, sheet in sheets.items() if sheet.grid}
    tabs = [tab_of(name, sheet, spec) for name, sheet in filled.items() if (spec := spec_called(name))]
    others = {name: sheet for name, sheet in filled.items() if not spec_called(name) and not _is_guide(sheet)}
    if not tabs:
        return None
    named = [name for name in others if UNITS.is_called(name)]
    tables = [name for name, sheet in others.items() if holds_table(sheet.grid)]
    emptied = [name for name, sheet in sheets.items() if UNITS.is_called(name) and not sheet.unread]
    candidates = named or tables or emptied
    if not candidates or not any(_is_ours(tab, beside_units=bool(set(named) & set(tables))) for tab in tabs):
        return None
    if len(candidates) > 1:
        listed = ", ".join(map(quoted, candidates))
        raise refuse("no_units_sheet", f"The sheets {listed} could each hold the units. Call that one Units.")
    for name in others.keys() - set(candidates):
        _leave_out(name, others[name], report)
    for name in (name for name, sheet in sheets.items() if sheet.unread and spec_called(name)):
        message = f"Sheet {quoted(name)} is hidden. Unhide it or, if it is no part of the plan, rename it."
        report.fault("hidden_sheet", "", message)
    found: dict[SheetSpec, Tab] = {}
    for tab in tabs:
        if (first := found.setdefault(tab.spec, tab)) is not tab:
            message = f"The sheets {quoted(first.name)} and {quoted(tab.name)} are for the same. Keep one."
            report.fault("repeated_key", "", message)
    certain = any(map(_is_guide, filled.values())) or any(holds_table(tab.sheet.grid) for tab in tabs)
    return Workbook(candidates[0], sheets[candidates[0]], found, certain)


def point_out_unread(sheets: dict[str, Sheet], report: Report) -> None:
    """Of a workbook that is read as a plain table, since its other sheets are hidden or one was chosen."""
    names = [name for name, sheet in sheets.items() if sheet.unread and spec_called(name)]
    if names and any(map(UNITS.is_called, sheets)):
        message = (
            f"Sheets that are hidden, or were not chosen, were left out: {', '.join(map(quoted, names))}."
        )
        report.warn("ignored_sheet", "", message)


def holds_table(grid: Grid) -> bool:
    header_row = find_header(grid)
    below = (row for number, row in grid.items() if header_row and number > header_row)
    return any(is_figure(cell) for row in below for cell in islice(row.values(), 1, None))


def _is_guide(sheet: Sheet) -> bool:
    return sheet.grid.get(1, {}).get(0) == GUIDE_TITLE


def _is_ours(tab: Tab, beside_units: bool) -> bool:
    """Without figures, a sheet would be left out of a plain workbook, so then it must fit in every part."""
    fits = not tab.missing and len(tab.columns) > 1
    if holds_table(tab.sheet.grid):
        return fits or beside_units
    if not fits or tab.unknown or not any(each.kind != "note" for each in list(tab.columns.values())[1:]):
        return False
    return tab.spec is not SETTINGS or not unknown_settings(tab)


def _leave_out(name: str, sheet: Sheet, report: Report) -> None:
    for spec in OPTIONAL:
        tab = tab_of(name, sheet, spec)
        if tab.rows and not tab.missing and len(tab.columns) > 1 and suggestion(name, [spec.title]):
            message = (
                f"Sheet {quoted(name)} looks like the sheet {spec.title}. Call it so or, to leave it out,"
                " something else altogether."
            )
            report.fault("unknown_sheet", "", message)
            return
    report.warn("ignored_sheet", "", f"Sheet {quoted(name)} is none of the known sheets, and was left out.")
