"""Dates as people write them: 2027-04-03, 03/04/2027, 3.4.27 and 3 Apr 2027."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta

from flowshop.time.calendar import day_of
from schemas.tables import terms
from schemas.tables.grid import Cell
from schemas.tables.options import DATE_ORDERS
from schemas.tables.vocabulary import listed, plain, tokens

_MONTHS = [plain(names).split("|") for names in terms.MONTHS]
_NO_DATE = listed(terms.NO_DATE)
# A leading weekday, to be dropped. Before a whole date, "mar" is the French or Spanish Tuesday, not March.
_WEEKDAY = re.compile(
    rf"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?:{'|'.join(w for (w,) in listed(terms.WEEKDAYS))})"
    r"\.?,? (?=\d+[-/.]\d+[-/.]\d|\d\d?\.? [a-z]))"
)
_CLOCK = re.compile(
    r"(?:t|,? )(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m|uhr)? ?(z|utc|[+-]\d\d(?::?\d\d)?)?$", re.ASCII
)
_PART = r"(\d{1,4}|[a-z]{3,12})(?:st|nd|rd|th|er)?"
_THREE_PARTS = re.compile(rf"{_PART}([-/., ]+){_PART}[-/., ]+{_PART}\.?", re.ASCII)
_COMPACT = re.compile(r"(20\d\d)(\d\d)(\d\d)", re.ASCII)
_LONGEST_DATE = 60
# What systems store for "no date": zeros, nines, and the ends of their calendars.
_NO_DIGITS = re.compile(
    r"[0 ./:-]+|00?[./-]0?1[./-](19)?00|0?1/0/(19)?00|9{5,8}|99[./-]99[./-]9{2,4}|9999-99-99"
)
_DIGITS = re.compile(r"(\d{4})(\d\d)(\d\d)", re.ASCII)
_FIRST_DAYS = {date(1, 1, 1), date(1753, 1, 1), date(1901, 1, 1), date(1904, 1, 1), date(1970, 1, 1)}
_LAST_DAYS = {date(2099, 12, 31), date(2999, 12, 31), date(4712, 12, 31)}
# A leading two-digit year is considered only this near to the project's start: 15/03/27 is not in 2015.
_YEARS_BEFORE, _YEARS_AFTER = 2, 20


def readings(cell: Cell, start_year: int | None = None) -> dict[str, date]:
    """The date in `cell`, for each order of day, month and year in which it is a valid date."""
    if isinstance(cell, date):
        return dict.fromkeys(DATE_ORDERS, day_of(cell))
    if not isinstance(cell, str) or len(cell) > _LONGEST_DATE:
        return {}
    text = _CLOCK.sub("", _WEEKDAY.sub("", plain(cell))).replace(" de ", " ").removesuffix(" r.")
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


def is_placeholder(cell: Cell) -> bool:
    """Whether a cell in a column of dates stands for no date at all."""
    if cell in (0, timedelta(0)) or _NO_DIGITS.fullmatch(str(cell)) or _NO_DATE.of(tokens(cell)):
        return True
    digits = _DIGITS.fullmatch(str(cell))
    days = [_date(*digits.groups())] if digits else readings(cell).values()
    return any(
        day and (day.year in (1899, 1900, 9999) or day in _FIRST_DAYS or day in _LAST_DAYS) for day in days
    )


def is_dotted(cell: Cell) -> bool:
    """03.04.2027: wherever dates have dots and end in the year, the day comes first."""
    return isinstance(cell, str) and bool(re.match(r"(?:[^\W\d]+\.?,? )?\d\d?\. ?\d\d?\. ?\d{4}", cell))


def _date(year: str, month: str, day: str) -> date | None:
    if not (year.isdigit() and day.isdigit()) or len(year) not in (2, 4) or len(day) > 2:
        return None
    if month.isdigit() and len(month) > 2:  # 0001-01-01 is not in 2001.
        return None
    full_year = int(year) if len(year) == 4 else 2000 + int(year)
    with suppress(ValueError):
        return date(full_year, int(month) if month.isdigit() else _month(month), int(day))
    return None


def _month(name: str) -> int:
    """The number of the only month whose name begins with `name`, or else 0."""
    fitting = [at for at, names in enumerate(_MONTHS, 1) if any(full.startswith(name) for full in names)]
    return fitting[0] if len(fitting) == 1 else 0


def with_time_of_day(cell: Cell, day: date) -> date | None:
    """`day` with the time that `cell` gives, if any. None if that is no real time."""
    if isinstance(cell, datetime):
        return cell
    if not (clock := _CLOCK.search(cell.lower()) if isinstance(cell, str) else None):
        return day
    hour, minute, second = int(clock[1]), int(clock[2]), clock[3] or "00"
    if clock[4] in ("am", "pm") and hour <= 12:
        hour = hour % 12 + (12 if clock[4] == "pm" else 0)
    with suppress(ValueError, OverflowError):
        if (hour, minute) == (24, 0) and not second.strip("0.,"):
            day, hour = day + timedelta(1), 0
        zone = {"z": "Z", "utc": "Z"}.get(clock[5], clock[5] or "")
        return datetime.combine(day, time.fromisoformat(f"{hour:02}:{minute:02}:{second}{zone}"))
    return None
