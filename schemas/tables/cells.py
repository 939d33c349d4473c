"""What one cell is, before its column says what it means."""

from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Literal

from flowshop.checks import quoted
from schemas.tables import dates, numbers, spans
from schemas.tables.grid import Cell, Row, Unusable

Kind = Literal["number", "span", "date", "text", "unusable"]

UNSAVED_FORMULA = Unusable("a formula without a saved result (open the workbook and save it again)")
_BLANKS = {"-", "–", "—", "n/a", "na", "n.a.", "null", "none"}


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def label(cell: Cell) -> str:
    """A cell as an id: 101, never 101.0."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, Unusable):
        return cell.what
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ")
    return str(cell)


def held(cell: Cell) -> str:
    """A cell as a message describes it, after the words "the cell holds"."""
    if isinstance(cell, Unusable):
        return cell.what
    if isinstance(cell, timedelta):
        return f"the clock time {cell}"
    return f"the date {label(cell)}" if isinstance(cell, date) else quoted(cell)


def row_name(number: int, row: Row) -> str:
    return f"Row {number} ({quoted(label(next(iter(row.values()))))})"


def kind_of(cell: Cell) -> Kind:
    if isinstance(cell, int | float):
        return "number"
    if isinstance(cell, str):
        return _kind_of_text(cell) if len(cell) < 100 else "text"
    if isinstance(cell, Unusable):
        return "unusable"
    return "date" if isinstance(cell, date) else "span"


@lru_cache(maxsize=4096)
def _kind_of_text(text: str) -> Kind:
    if numbers.readings(text):
        return "number"
    return "date" if dates.readings(text) else "span" if spans.parts(text) else "text"


def is_figure(cell: Cell) -> bool:
    return kind_of(cell) != "text"


def figure(cell: Cell) -> float:
    """A cell's number, roughly and 0 if it has none: good enough to spot totals and to compare scales."""
    if isinstance(cell, str):
        found = numbers.readings(cell) or next((numbers.readings(n) for n, _ in spans.parts(cell)), {})
        return min(found.values(), default=0.0)
    if isinstance(cell, timedelta):
        return cell.total_seconds() / 3600
    return cell if isinstance(cell, int | float) and abs(cell) < 1e300 else 0.0
