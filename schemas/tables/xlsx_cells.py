"""A worksheet's cells in one pass.

openpyxl's streaming interface gives either formulas or their results, and neither merged cells nor hidden
rows. The parser beneath it sees them all, so that is used directly.
"""

import io
import re
import sys
import unicodedata
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from functools import cached_property, lru_cache
from typing import Any
from xml.etree.ElementTree import iterparse

import defusedxml.ElementTree
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.text import Text
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import STRIP_RE
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import to_excel
from openpyxl.utils.escape import unescape
from openpyxl.worksheet import _reader
from openpyxl.worksheet.merge import MergeCells
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from flowshop.checks import printable
from schemas.limits import Limits
from schemas.tables.cells import UNSAVED_FORMULA
from schemas.tables.grid import (
    MOST_CELLS,
    Cell,
    Grid,
    Merge,
    Row,
    Sheet,
    Tidied,
    Unusable,
    collect,
    refuse,
    tidy,
)

Written = tuple[str | None, str | None, str | None]  # A cell's type, style and text.

_MOST_KNOWN = 100_000
_TEXT_TAG = f"{{{SHEET_MAIN_NS}}}t"
_YES = ("1", "true")
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")


class Book(ExcelReader):
    def __init__(self, body: bytes):
        super().__init__(io.BytesIO(body), read_only=True, data_only=True, keep_links=False)
        self._cells_left = MOST_CELLS

    def read_strings(self) -> None:
        """Replaces openpyxl's, which half undoes the escaping: `_x000D_` could then be a break or text."""
        if part := self.package.find(SHARED_STRINGS):
            with self.archive.open(part.PartName[1:]) as source:
                for node in _elements(source):
                    if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                        self.shared_strings.append(_content(node))
                        node.clear()

    def sheet(self, worksheet: Any, limits: Limits) -> Sheet:
        with worksheet._get_source() as source:
            parser = _Parser(source, worksheet, self)
            grid = collect(parser.rows(), limits)
        for column in self._stale_columns(grid, parser.formula_rows):
            for row in parser.formula_rows[column]:
                if column in grid.get(row, ()):
                    grid[row][column] = UNSAVED_FORMULA
        merges = [
            Merge(range(cells.min_row, cells.max_row + 1), range(cells.min_col - 1, cells.max_col))
            for cells in (parser.merged_cells.mergeCell if parser.merged_cells else ())
        ]
        self.spend(sum(min(len(merge.rows), len(grid)) for merge in merges))
        hidden_columns = [
            range(int(style["min"]) - 1, int(style.get("max", style["min"])))
            for style in parser.column_dimensions.values()
            if style.get("hidden") in _YES
        ]
        return Sheet(grid, merges, parser.hidden_rows, hidden_columns, parser.formats)

    def _stale_columns(self, grid: Grid, formula_rows: dict[int, list[int]]) -> list[int]:
        """Those whose formulas were never calculated. LibreOffice drops the mark, and leaves only zeros."""
        results = {
            column: {grid.get(row, {}).get(column) for row in rows} for column, rows in formula_rows.items()
        }
        if self._never_calculated:
            return [column for column, found in results.items() if found <= {0, None, UNSAVED_FORMULA}]
        return list(results) if len(results) > 1 and all(found == {0} for found in results.values()) else []

    @cached_property
    def _never_calculated(self) -> bool:
        """Libraries that write formulas set this mark, and save 0 for each result that they are not told."""
        return bool(_TO_BE_CALCULATED.search(self.archive.read(self.parser.workbook_part_name)))

    def spend(self, cells: int) -> None:
        self._cells_left -= cells
        if self._cells_left < 0:
            raise refuse("over_limit", "There are millions of cells. Copy the plan to a new workbook.")


class _Parser(_reader.WorkSheetParser):
    def __init__(self, source: Any, worksheet: Any, book: Book):
        workbook = book.wb
        super().__init__(
            source,
            book.shared_strings,
            data_only=True,
            epoch=workbook.epoch,
            date_formats=workbook._date_formats,
            timedelta_formats=workbook._timedelta_formats,
        )
        self._worksheet, self._book = worksheet, book
        self._format_of_style: dict[int, str] = {}
        self._known: dict[Written | None, tuple[Cell, str]] = {}  # A value, and its number format.
        self.formats: dict[int, dict[int, str]] = {}
        self.formula_rows: dict[int, list[int]] = {}
        self.hidden_rows: set[int] = set()

    def parse(self) -> Iterator[Any]:
        """The elements of the rows."""
        for element in _elements(self.source):
            if element.tag == _reader.ROW_TAG:
                yield element
                element.clear()
            elif element.tag == _reader.COL_TAG:
                self.parse_column_dimensions(element)
            elif element.tag == _reader.MERGE_TAG:
                self.merged_cells = MergeCells.from_tree(element)

    def parse_cell(self, element: Any) -> dict[str, Any]:
        if (inline := element.find(_reader.INLINE_STRING)) is not None:
            element.remove(inline)
        cell: dict[str, Any] = super().parse_cell(element)
        if inline is not None and cell["data_type"] == "inlineStr":
            cell["value"] = _content(inline)
        if element.find(_reader.FORMULA_TAG) is not None:
            self.formula_rows.setdefault(cell["column"] - 1, []).append(cell["row"])
            if cell["value"] is None and cell["data_type"] != "str":  # That is a blank result.
                cell["value"] = UNSAVED_FORMULA
        return cell

    def rows(self) -> Iterator[tuple[int, Row]]:
        previous = 0
        for row in self.parse():
            number = self.row_counter = int(float(row.get("r") or previous + 1))
            # An empty row counts as one cell, so a formatted cell in the very last row does no harm.
            self._book.spend(len(row) + max(number - previous, 1))
            previous, self.col_counter = number, 0
            if row.get("hidden") in _YES:
                self.hidden_rows.add(number)
            yield number, {column: value for column, value in map(self._read, row) if value != ""}

    def _read(self, element: Any) -> tuple[int, Cell]:
        """A cell's column and value. Most cells are written like an earlier one, and need no parsing."""
        place, written = element.get("r"), _as_written(element)
        if place and (known := self._known.get(written)):
            self.col_counter = column_index_from_string(place.rstrip("0123456789").strip("$"))
        else:
            cell = self.parse_cell(element)
            numeric = type(cell["value"]) in (int, float) and cell["style_id"]
            known = (
                "" if cell["value"] is None else self._value(cell),
                self._format(cell) if numeric else "General",
            )
            if written and len(self._known) < _MOST_KNOWN:
                self._known[written] = known
        column, (value, shown) = self.col_counter - 1, known
        if shown != "General":
            self.formats.setdefault(column, {})[self.row_counter] = shown
        return column, value

    def _value(self, cell: dict[str, Any]) -> Cell:
        value: Any = cell["value"]
        if type(value) in (int, float):
            if abs(value) > sys.float_info.max:
                return Unusable("a number too large for any spreadsheet")
        elif isinstance(value, str):
            if cell["data_type"] == "e":
                return Unusable(f"the error {printable(value)}")
            return _text(value)
        elif isinstance(value, bool):
            return Unusable(str(value).upper())
        elif isinstance(value, time):
            return datetime.combine(datetime.min, value) - datetime.min
        elif isinstance(value, datetime):
            shown = _codes_in(self._format(cell))
            if ":" in shown and not re.search("[dy]", shown) and value.year < 1905:  # 25:30, shown as 1:30.
                return timedelta(seconds=round(to_excel(value, self.epoch) * 86_400))
            return value if "h" in shown or value.time() != time() else value.date()
        return value

    def _format(self, cell: dict[str, Any]) -> str:
        if (style := cell["style_id"]) not in self._format_of_style:
            try:
                self._format_of_style[style] = ReadOnlyCell(self._worksheet, **cell).number_format
            except IndexError:  # Some exporters name styles that they never define.
                self._format_of_style[style] = "General"
        return self._format_of_style[style]


def _elements(source: Any) -> Iterator[Any]:
    """The safe parser is slow, so it reads only up to the root: entities cannot be declared after that."""
    next(defusedxml.ElementTree.iterparse(source, ["start"], forbid_dtd=True))
    source.seek(0)
    return (element for _, element in iterparse(source))


def _as_written(cell: Any) -> Written | None:
    """None unless it holds just a value or a plain text."""
    if len(cell) != 1:
        return None
    if (part := cell[0]).tag == _reader.INLINE_STRING and len(part) == 1:
        part = part[0]
    return (cell.get("t"), cell.get("s"), part.text) if part.tag in (_reader.VALUE_TAG, _TEXT_TAG) else None


def _content(text: Any) -> str:
    """openpyxl makes an object of each text, which takes as long as all the rest of its reading."""
    if len(text) == 1 and text[0].tag == _TEXT_TAG:
        return text[0].text or ""
    return str(Text.from_tree(text).content)


@lru_cache(maxsize=256)
def _codes_in(number_format: str) -> str:
    return str(STRIP_RE.sub("", number_format)).lower()


def _text(saved: str) -> str:
    original: str = unescape(saved)
    if (text := unicodedata.normalize("NFC", tidy(original))) == original:
        return text
    tidied = Tidied(text)
    tidied.original = original
    return tidied
