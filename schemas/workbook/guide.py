"""The first sheet, which explains the others from their descriptions."""

import textwrap
from collections.abc import Iterable, Iterator

from schemas.tables.formats import BAND, HEADING, TEXT
from schemas.tables.xlsx_writer import Book
from schemas.workbook.cells import EMPTY, Shown
from schemas.workbook.description import SheetSpec
from schemas.workbook.sheets import GUIDE_TITLE

_WIDTHS, _LONGEST_LINE = (22, 110), 110
_RULES = {
    "What is needed": "Only Units. Any other sheet may stay empty, or be deleted.",
    "Times": "Plain numbers are in the Time unit of Settings. Text such as 2 weeks or 90 min is converted."
    " Where a date is asked for, a plain number counts working time from the start.",
    "Your own remarks": "Put them under Notes, or on a sheet of your own. A column or a setting that is not"
    " known is pointed out, never passed over.",
    "Solving": "Drop the file on the planner page, or run: flowshop solve FILE",
}


def add_guide(book: Book, specs: Iterable[SheetSpec]) -> None:
    sheet = book.add_sheet("Guide")
    sheet.hide_gridlines(2)
    for column, width in enumerate(_WIDTHS):
        book.set_column(sheet, column, width)
    rows: list[list[Shown]] = [[(GUIDE_TITLE, HEADING)], [EMPTY]]
    rows += (line for rule in _RULES.items() for line in _lines(*rule))
    for spec in specs:
        rows += [[EMPTY], [(spec.title, BAND), ("", BAND)], *_lines(None, spec.purpose)]
        rows += (line for entry in spec.entries for line in _lines(entry.title, entry.hint))
        rows += _lines("For example", spec.example)
    book.add_rows(sheet, rows)


def _lines(title: str | None, text: str) -> Iterator[list[Shown]]:
    """A row each, since not every program makes a row tall enough for wrapped text."""
    for count, line in enumerate(textwrap.wrap(text, _LONGEST_LINE)):
        yield [(None if count else title, TEXT), (line, TEXT)]
