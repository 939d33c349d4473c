"""Dates as people write them: 2027-04-03, 03/04/2027, 3.4.27 and 3 Apr 2027."""

import re
from contextlib import suppress
from datetime import date

from schemas.spreadsheets.grid import Cell
from schemas.spreadsheets.options import DATE_ORDERS

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(r"(t|,? )\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d(:?\d\d)?)?$")
_PART = r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?"
_THREE_PARTS = re.compile(rf"{_PART}([-/., ]+){_PART}[-/., ]+{_PART}\.?", re.ASCII)
_COMPACT = re.compile(r"(20\d\d)(\d\d)(\d\d)", re.ASCII)
_LONGEST_DATE = 60
# A leading two-digit year is considered only this near to the project's start: 15/03/27 is not in 2015.
_YEARS_BEFORE, _YEARS_AFTER = 2, 20


def readings(cell: Cell, start_year: int | None = None) -> dict[str, date]:
    """The date in `cell` under each order of day, month and year with which it is one."""
    if isinstance(cell, date):
        return dict.fromkeys(DATE_ORDERS, cell)
    if not isinstance(cell, str) or len(cell) > _LONGEST_DATE:
        return {}
    text = _CLOCK.sub("", _WEEKDAY.sub("", cell.lower()))
    if not (parts := _THREE_PARTS.fullmatch(text)):
        return {}
    first, _, second, third = parts.groups()
    layouts = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    found = {order: day for order, layout in layouts.items() if (day := _date(*layout))}
    if start_year and len(first) == 2 and "ymd" in found:
        near = -_YEARS_BEFORE <= found["ymd"].year - start_year <= _YEARS_AFTER
        found = {order: day for order, day in found.items() if near or order != "ymd"}
    if found and (len(first) == 4 or not (first + second).isdigit()):  # The cell itself shows its order.
        return dict.fromkeys(DATE_ORDERS, next(iter(found.values())))
    return found


def compact_date(cell: Cell) -> date | None:
    """20270403, as ERP systems export a date."""
    parts = _COMPACT.fullmatch(str(cell))
    return _date(parts[1], parts[2], parts[3]) if parts else None


def is_dotted(cell: Cell) -> bool:
    """03.04.2027: wherever dates have dots and end in the year, the day comes first."""
    return isinstance(cell, str) and bool(re.match(r"\d\d?\. ?\d\d?\. ?\d{4}", cell))


def _date(year: str, month: str, day: str) -> date | None:
    if not (year.isdigit() and day.isdigit()) or len(year) not in (2, 4) or len(day) > 2:
        return None
    full_year = int(year) if len(year) == 4 else 2000 + int(year)
    named = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(month))
    with suppress(ValueError):
        return date(full_year, int(month) if month.isdigit() else next(named, 0), int(day))
    return None
