"""Workbook bytes to sheets, one per visible worksheet."""

from flowshop import InvalidRequest
from flowshop.checks import printable, quoted
from schemas.limits import Limits
from schemas.tables.grid import Sheet, refuse, tidy
from schemas.tables.xlsx_archive import check_archive, in_usual_dialect


def read_sheets(body: bytes, sheet: str | None, limits: Limits) -> dict[str, Sheet]:
    """The named sheet, or else every visible one. The others are listed as `unread`."""
    try:
        check_archive(body, limits)
        return _sheets(in_usual_dialect(body), sheet, limits)
    except InvalidRequest:
        raise
    except Exception as error:  # A damaged file makes openpyxl raise errors of every kind.
        message = "The workbook is damaged or is not an XLSX file. Open it, and save it again as XLSX or CSV."
        raise refuse("unreadable_file", message) from error


def _sheets(body: bytes, wanted: str | None, limits: Limits) -> dict[str, Sheet]:
    from schemas.tables.xlsx_cells import Book

    book = Book(body)
    with book.archive:
        book.read()
        present = book.wb.worksheets
        if wanted is None:
            chosen = [sheet for sheet in present if sheet.sheet_state == "visible"]
        else:
            chosen = [s for s in present if tidy(s.title).casefold() == tidy(wanted).casefold()]
            if not chosen:
                names = ", ".join(quoted(sheet.title) for sheet in present)
                raise refuse(
                    "ambiguous_sheet", f"There is no sheet {quoted(wanted)}, only {names}.", "/sheet"
                )
        sheets = {printable(sheet.title): Sheet({}, unread=True) for sheet in present}
        for sheet in chosen:
            try:
                sheets[printable(sheet.title)] = book.sheet(sheet, limits)
            except InvalidRequest as error:
                hint = " To read only one sheet, give sheet=NAME." if len(chosen) > 1 else ""
                fault = error.faults[0]
                raise refuse(
                    fault.code, f"Sheet {quoted(sheet.title)}: {fault.message}{hint}", fault.path
                ) from None
        return sheets
