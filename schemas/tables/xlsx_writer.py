"""Writes a workbook in which text stays text.

XlsxWriter spends microseconds on a cell, and a schedule may have a million. So it writes all but the rows of
tables, which are put into its file afterwards.
"""

import io
import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import cache
from operator import itemgetter
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from schemas.tables import formats as formats
from schemas.tables.formats import DATE, FORMULA_STARTS, HEADING, MOMENT, NUMBER, Column

# Spreadsheets count days from 1900, and wrongly so in its first two months.
_DAY_ZERO, _FIRST_SPREADSHEET_DAY = date(1899, 12, 30), "1900-03-01"
_ESCAPE = re.compile("_(?=x[0-9a-fA-F]{4}_)")
_OVERLAPPING = re.compile("(_x[0-9a-fA-F]{4}){2}_")
_BAND = {"bold": True, "bg_color": "#DDE6F0", "bottom": 1}
_LOOKS = {
    **{
        format: {"num_format": format}
        for format in (formats.SHARE, formats.CHANCE, DATE, MOMENT, formats.ESTIMATE, formats.PERCENT)
    },
    HEADING: {"bold": True},
    formats.TEXT: {"num_format": formats.TEXT, "indent": 1},
    formats.BAND: _BAND | {"indent": 1},
    formats.FIGURE_BAND: _BAND | {"align": "right"},
    formats.PERCENT_BAND: _BAND | {"num_format": formats.PERCENT},
    formats.FLUSH_RIGHT: {"align": "right"},
    formats.ASIDE: {"font_color": "#595959", "indent": 1},
}


class Book:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = Workbook(self._file, {"in_memory": True})
        self._styles = {format: self._book.add_format(look) for format, look in _LOOKS.items()}
        self._quoted = self._book.add_format({"quote_prefix": True})
        self._rows: dict[str, list[str]] = {}  # As XML, by the name of their sheet's part of the file.
        self._last_cells: dict[str, str] = {}

    def add_sheet(self, name: str) -> Any:
        return self._book.add_worksheet(name)

    def write(self, sheet: Any, row: int, column: int, value: Any, format: str = NUMBER) -> None:
        """Never by the library's `write`, which takes =1+1 for a formula and an address for a link."""
        value, style = self._styled(value, format)
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, str):
            sheet.write_string(row, column, value, style)
        elif value is not None:
            sheet.write_number(row, column, value, style)

    def add_table(self, name: str, columns: Sequence[Column], records: Sequence[Any]) -> None:
        sheet = self._book.add_worksheet(name)
        sheet.freeze_panes(1, 2)
        sheet.autofilter(0, 0, len(records), len(columns) - 1)
        cells = []
        for index, column in enumerate(columns):
            values = list(map(itemgetter(column.key), records))
            # Values repeat a lot. No column mixes True with 1, which would count as the same.
            as_xml = {value: self._cell_xml(value, column.format) for value in dict.fromkeys(values)}
            cells.append(map(as_xml.get, values))
            longest = max((len(value) for value in as_xml if isinstance(value, str)), default=0)
            sheet.set_column(index, index, min(max(len(column.title) + 2, longest, 8) + 2, 50))
            self.write(sheet, 0, index, column.title, HEADING)
        starts = (f'<c r="{xl_col_to_name(index)}{{0}}"{{{index + 1}}}' for index in range(len(columns)))
        row = f'<row r="{{0}}">{"".join(starts)}</row>'
        numbers = map(str, range(2, len(records) + 2))
        self._rows[_part(sheet)] = list(map(row.format, numbers, *cells))
        self._last_cells[_part(sheet)] = f"{xl_col_to_name(len(columns) - 1)}{len(records) + 1}"

    def set_column(self, sheet: Any, column: int, width: float, format: str = NUMBER) -> None:
        """The format is for the cells that are still to be filled in."""
        sheet.set_column(column, column, width, self._styles.get(format))

    def add_rows(self, sheet: Any, rows: Sequence[Sequence[tuple[Any, str]]]) -> None:
        """A whole sheet, as values with their formats. Numbers keep every digit, which `write` does not."""
        letters = [xl_col_to_name(index) for index in range(max(map(len, rows)))]
        as_xml = cache(lambda value, format: self._cell_xml(value, format, digits=""))
        written = (
            "".join(
                f'<c r="{letter}{number}"{as_xml(value, format)}'
                for letter, (value, format) in zip(letters, row, strict=False)
                if value is not None
            )
            for number, row in enumerate(rows, 1)
        )
        self._rows[_part(sheet)] = [f'<row r="{n}">{cells}</row>' for n, cells in enumerate(written, 1)]
        self._last_cells[_part(sheet)] = f"{letters[-1]}{len(rows)}"

    def finish(self) -> bytes:
        self._book.close()
        file = io.BytesIO()
        # The usual level packs a quarter smaller, but takes several times as long.
        with ZipFile(self._file) as bare, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as whole:
            for name in bare.namelist():
                with whole.open(name, "w") as part:
                    xml, rows = bare.read(name), self._rows.get(name)
                    part.write(_with_rows(xml, rows, self._last_cells[name]) if rows else xml)
        return file.getvalue()

    def _styled(self, value: Any, format: str) -> tuple[Any, Any]:
        if isinstance(value, str):
            if format == DATE and value >= _FIRST_SPREADSHEET_DAY:
                value = (date.fromisoformat(value) - _DAY_ZERO).days
            elif format == MOMENT and value >= _FIRST_SPREADSHEET_DAY:  # Local time: a cell has no offset.
                value = (
                    datetime.fromisoformat(value[:19]) - datetime.combine(_DAY_ZERO, time())
                ) / timedelta(1)
            elif value.startswith(FORMULA_STARTS):
                return value, self._quoted  # It stays text when the planner edits the cell, too.
        return value, self._styles.get(format)

    def _cell_xml(self, value: Any, format: str, digits: str = ".16G") -> str:
        """What follows a cell's address. Text goes into the library's list, which escapes it."""
        value, style = self._styled(value, format)
        if value is None:
            return "/>"
        if isinstance(value, bool):
            return f' t="b"><v>{value:d}</v></c>'
        styled = "" if style is None else f' s="{style._get_xf_index()}"'
        if isinstance(value, str) and _OVERLAPPING.search(value):  # The library escapes only the first.
            text = escape(_ESCAPE.sub("_x005F_", value))
            return f'{styled} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
        if isinstance(value, str):
            return f'{styled} t="s"><v>{self._book.str_table._get_shared_string_index(value)}</v></c>'
        return f"{styled}><v>{value:{digits}}</v></c>"


def _part(sheet: Any) -> str:
    return f"xl/worksheets/sheet{sheet.index + 1}.xml"


def _with_rows(sheet: bytes, rows: list[str], last_cell: str) -> bytes:
    """Append the rows to a sheet's XML, and update its stated size, at which some readers stop."""
    head, tail = sheet.replace(b"<sheetData/>", b"<sheetData></sheetData>").split(b"</sheetData>")
    head = re.sub(rb'(?<=<dimension ref=")[^"]+', b"A1:" + last_cell.encode(), head)
    return b"".join([head, "".join(rows).encode(), b"</sheetData>", tail])
