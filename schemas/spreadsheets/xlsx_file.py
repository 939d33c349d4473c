"""Workbook bytes to grids, one per visible sheet, without being drawn into a compression bomb."""

import io
import unicodedata
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from flowshop import InvalidRequest
from flowshop.checks import printable, quoted
from schemas.limits import Limits
from schemas.spreadsheets.grid import Cell, Grid, Row, Unusable, collect, refuse, tidy

_MOST_PARTS = 2_000
_HIGHEST_RATIO = 100  # A sheet of numbers shrinks 5 to 20 times.
_HARMLESS_BYTES = 1_000_000
_MOST_CELLS = 2_000_000  # An empty row counts as one, so a formatted cell in the very last row does no harm.
_UNSAVED_FORMULA = Unusable("a formula without a saved result (open the workbook and save it again)")


def read_workbook(body: bytes, sheet: str | None, limits: Limits) -> dict[str, Grid]:
    """The named sheet, or else every visible one."""
    try:
        _check_archive(body, limits)
        grids = _grids(body, sheet, limits, results=False)
        if any(_UNSAVED_FORMULA in row.values() for grid in grids.values() for row in grid.values()):
            _fill_in_results(grids, _grids(body, sheet, limits, results=True))
        return grids
    except InvalidRequest:
        raise
    except Exception as error:  # A damaged file makes openpyxl raise errors of every kind.
        message = "The workbook is damaged or is not an XLSX file. Open it, and save it again as XLSX or CSV."
        raise refuse("unreadable_file", message) from error


def _check_archive(body: bytes, limits: Limits) -> None:
    if body.count(b"PK\x01\x02") > _MOST_PARTS:
        raise refuse(
            "over_limit", f"The workbook has over {_MOST_PARTS:,} parts. Save the plan's sheet alone."
        )
    with zipfile.ZipFile(io.BytesIO(body)) as archive:
        parts = {part.filename: part for part in archive.infolist()}
    if "xl/workbook.bin" in parts or "[Content_Types].xml" not in parts:
        message = "This is no XLSX workbook (ODS, XLSB and Numbers are not read). Save it as XLSX or CSV."
        raise refuse("unreadable_file", message)
    # zipfile never unpacks more than a part declares, so the declared sizes can be trusted.
    unpacked = sum(part.file_size for part in parts.values())
    swollen = any(
        p.file_size > max(_HARMLESS_BYTES, _HIGHEST_RATIO * p.compress_size) for p in parts.values()
    )
    if swollen or unpacked - len(body) > limits.body_bytes:
        message = (
            f"The workbook unpacks from {len(body):,} to {unpacked:,} bytes. It may grow by"
            f" {limits.body_bytes:,} bytes, and no part over {_HIGHEST_RATIO} times."
            " Save the plan's sheet alone, or as CSV."
        )
        raise refuse("over_limit", message)


def _grids(body: bytes, wanted: str | None, limits: Limits, *, results: bool) -> dict[str, Grid]:
    import openpyxl  # Slow to import, and JSON and CSV do without it.

    book = openpyxl.load_workbook(io.BytesIO(body), read_only=True, data_only=results, keep_links=False)
    try:
        if wanted is None:
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        else:
            sheets = [s for s in book.worksheets if tidy(s.title).casefold() == tidy(wanted).casefold()]
            if not sheets:
                names = ", ".join(quoted(sheet.title) for sheet in book.worksheets)
                raise refuse(
                    "ambiguous_sheet", f"There is no sheet {quoted(wanted)}, only {names}.", "/sheet"
                )
        allowance = _Allowance()
        grids = {}
        for sheet in sheets:
            try:
                grids[printable(sheet.title)] = collect(_rows(sheet, allowance, results), limits)
            except InvalidRequest as error:
                hint = " To read only one sheet, give sheet=NAME." if len(sheets) > 1 else ""
                fault = error.faults[0]
                raise refuse(
                    fault.code, f"Sheet {quoted(sheet.title)}: {fault.message}{hint}", fault.path
                ) from None
        return grids
    finally:
        book.close()


class _Allowance:
    cells = _MOST_CELLS

    def spend(self, cells: int) -> None:
        self.cells -= cells
        if self.cells < 0:
            raise refuse("over_limit", "There are millions of cells. Copy the plan to a new workbook.")


def _rows(sheet: Any, allowance: _Allowance, results: bool) -> Iterator[tuple[int, Row]]:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
    for number, cells in enumerate(sheet.iter_rows(), 1):
        allowance.spend(len(cells) or 1)
        if not cells:
            continue
        row: Row = {}
        for column, cell in enumerate(cells):
            if cell.value is not None and (value := _value(cell)) != "":
                row[column] = value
            elif results and cell.data_type == "str":
                row[column] = ""  # A formula whose saved result is blank, as against one without a result.
        yield number, row


def _value(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "f":
        return _UNSAVED_FORMULA
    if cell.data_type == "e":
        return Unusable(f"the error {printable(str(value))}")
    if isinstance(value, bool):
        return Unusable(str(value).upper())
    if isinstance(value, time | timedelta):
        return Unusable(f"the clock time {value} (write hours or minutes as a plain number)")
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, int | float):
        return value
    return unicodedata.normalize("NFC", tidy(str(value)))


def _fill_in_results(grids: dict[str, Grid], results: dict[str, Grid]) -> None:
    for name, grid in grids.items():
        for number, row in list(grid.items()):
            merged = row | results[name].get(number, {})
            grid[number] = {column: cell for column, cell in merged.items() if cell != ""}
            if not grid[number]:
                del grid[number]
