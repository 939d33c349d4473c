"""A request as a workbook that the importer reads back as the same request."""

from collections.abc import Mapping
from contextlib import suppress
from textwrap import shorten
from typing import Any

from flowshop import InvalidRequest
from schemas.api.request import load_request
from schemas.limits import DEFAULT_LIMITS
from schemas.tables.formats import BAND, DATE, FIGURE_BAND, MOMENT, NUMBER, PERCENT, PERCENT_BAND
from schemas.tables.grid import Report
from schemas.tables.options import ImportOptions
from schemas.tables.xlsx_file import read_sheets
from schemas.tables.xlsx_writer import Book
from schemas.workbook.cells import TEXT_KINDS, Shown, format_of
from schemas.workbook.description import Entry
from schemas.workbook.guide import add_guide
from schemas.workbook.reading import read_workbook
from schemas.workbook.recognition import find_workbook
from schemas.workbook.settings import ALL_SETTINGS
from schemas.workbook.sheets import SETTINGS, UNITS
from schemas.workbook.tables import Table, tables_of
from schemas.workbook.trimming import trimmed

_ROWS_WITH_CHOICES = 1_000
_LONGEST_HINT = 255  # Spreadsheet programs allow no more.
_NARROWEST, _WIDEST = 5, 100
_WIDTH_OF_FORMAT = {DATE: 10, MOMENT: 16, PERCENT: 8, PERCENT_BAND: 8}
_WIDTH_OF_KIND = {"note": 30, "stages": 24, "units": 24, "choice": 16, "moment": 11, "day": 11}


def request_xlsx(document: Mapping[str, Any]) -> bytes:
    """`document` is a stored request.

    The importer tidies names, and doubts placeholders and absurd plans. A workbook that people will edit
    needs that, so it is switched off only for a request that would not come through it unchanged.
    """
    request = trimmed(document)
    file = workbook_of(request)
    return file if _read_back(file) == request else workbook_of(request | {"reading": {"verbatim": True}})


def _read_back(file: bytes) -> dict[str, Any] | None:
    report = Report()
    with suppress(InvalidRequest):
        if workbook := find_workbook(read_sheets(file, None, DEFAULT_LIMITS), report):
            request, _, _ = read_workbook(workbook, ImportOptions(), DEFAULT_LIMITS, report)
            return trimmed(load_request(request).document)
    return None


def workbook_of(request: Mapping[str, Any], *, opens_at_guide: bool = False) -> bytes:
    """`request` is as `trimmed` gives it."""
    book, tables = Book(), list(tables_of(request))
    add_guide(book, (table.spec for table in tables))
    for table in tables:
        sheet = _add_table(book, table)
        if table.spec is UNITS:
            _name_the_time_unit(sheet, request["problem"])
            if not opens_at_guide:
                sheet.activate()
    return book.finish()


def _name_the_time_unit(sheet: Any, problem: Mapping[str, Any]) -> None:
    hint = "The duration, in the Time unit of Settings. 0 skips the stage."
    last_row = len(problem["units"]) + _ROWS_WITH_CHOICES
    sheet.data_validation(1, 1, last_row, len(problem["stages"]), {"validate": "any", "input_message": hint})


def _add_table(book: Book, table: Table) -> Any:
    sheet = book.add_sheet(table.spec.title)
    sheet.freeze_panes(1, 1)
    header = [_head(head) if isinstance(head, Entry) else head for head in table.header]
    rows = [header, *table.rows]
    entries = {column: head for column, head in enumerate(table.header) if isinstance(head, Entry)}
    for column in range(max(map(len, rows))):
        entry = entries.get(column)
        widths = [_width(row[column]) for row in rows[:_ROWS_WITH_CHOICES] if column < len(row)]
        longest = max(_NARROWEST, _WIDTH_OF_KIND.get(entry.kind if entry else "", 0), *widths)
        book.set_column(sheet, column, min(longest, _WIDEST) + 3, format_of(entry) if entry else NUMBER)
        if entry:
            _offer_hint(sheet, entry, (1, column, len(rows) + _ROWS_WITH_CHOICES, column))
    if table.spec is SETTINGS:
        settings = {setting.title: setting for setting in ALL_SETTINGS.values()}
        for number, row in enumerate(rows):
            if (setting := settings.get(row[0][0])) and (setting.choices or setting.kind == "flag"):
                _offer_hint(sheet, setting, (number, 1, number, 1))
    book.add_rows(sheet, rows)
    return sheet


def _head(entry: Entry) -> Shown:
    return entry.title, BAND if entry.kind in TEXT_KINDS else FIGURE_BAND


def _width(cell: Shown) -> int:
    value, format = cell
    return _WIDTH_OF_FORMAT.get(format) or (len(value) if isinstance(value, str) else _NARROWEST)


def _offer_hint(sheet: Any, entry: Entry, cells: tuple[int, int, int, int]) -> None:
    """A hint while a cell is selected, and a list to pick from. Other spellings may still be typed."""
    choices = ["yes", "no"] if entry.kind == "flag" else list(entry.choices.values())
    rule = {"validate": "list", "source": choices, "show_error": False} if choices else {"validate": "any"}
    if entry.hint:
        sheet.data_validation(*cells, rule | {"input_message": shorten(entry.hint, _LONGEST_HINT)})
