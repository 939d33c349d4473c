"""Writes a workbook in which text stays text. XlsxWriter does all but the rows of tables."""

import io
from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache, partial
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from schemas.cells import DATE, ESTIMATE, FORMULA_STARTS, HEADING, NUMBER, SHARE, Column

# Spreadsheets count days from 1900, and wrongly so in its first two months.
_DAY_ZERO, _FIRST_SPREADSHEET_DAY = date(1899, 12, 30), "1900-03-01"


class _Table(Worksheet):
    """Takes its rows as XML. The library spends microseconds on a cell, and a schedule may have a million."""

    body: Iterator[str]

    def _write_rows(self) -> None:
        self.dim_rowmax = 0  # The sheet's size is written by now, and the library holds only the headings.
        super()._write_rows()
        self.fh.writelines(self.body)


class Book:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = Workbook(self._file, {"in_memory": True})
        self._styles = {
            **{format: self._book.add_format({"num_format": format}) for format in (SHARE, DATE, ESTIMATE)},
            HEADING: self._book.add_format({"bold": True}),
        }
        self._quoted = self._book.add_format({"quote_prefix": True})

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
        sheet = self._book.add_worksheet(name, worksheet_class=_Table)
        sheet.freeze_panes(1, 2)
        sheet.autofilter(0, 0, len(records), len(columns) - 1)
        cells = []
        for index, column in enumerate(columns):
            values = [record[column.key] for record in records]
            longest = max((len(value) for value in set(values) if isinstance(value, str)), default=0)
            sheet.set_column(index, index, min(max(len(column.title) + 2, longest, 8) + 2, 50))
            self.write(sheet, 0, index, column.title, HEADING)
            # Most columns repeat a few values.
            as_xml = lru_cache(maxsize=None, typed=True)(partial(self._cell_xml, column.format))
            cells.append(list(map(as_xml, values)))
        starts = (f'<c r="{xl_col_to_name(index)}{{0}}"{{{index + 1}}}' for index in range(len(columns)))
        row = f'<row r="{{0}}">{"".join(starts)}</row>'
        sheet.body = map(row.format, map(str, range(2, len(records) + 2)), *cells)
        sheet.dim_rowmax = len(records)

    def finish(self) -> bytes:
        self._book.close()
        return self._file.getvalue()

    def _styled(self, value: Any, format: str) -> tuple[Any, Any]:
        if isinstance(value, str):
            if format == DATE and value >= _FIRST_SPREADSHEET_DAY:
                value = (date.fromisoformat(value) - _DAY_ZERO).days
            elif value.startswith(FORMULA_STARTS):
                return value, self._quoted  # It stays text when the planner edits the cell, too.
        return value, self._styles.get(format)

    def _cell_xml(self, format: str, value: Any) -> str:
        """What follows a cell's address. Text goes into the library's list, which escapes it."""
        value, style = self._styled(value, format)
        if value is None:
            return "/>"
        if isinstance(value, bool):
            return f' t="b"><v>{value:d}</v></c>'
        styled = "" if style is None else f' s="{style._get_xf_index()}"'
        if isinstance(value, str):
            return f'{styled} t="s"><v>{self._book.str_table._get_shared_string_index(value)}</v></c>'
        return f"{styled}><v>{value:.16G}</v></c>"
