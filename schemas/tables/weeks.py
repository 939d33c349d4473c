"""Week numbers as people write them: 14, KW 14, 2027-W14, 14/2027 and 202714."""

import re
from contextlib import suppress
from datetime import date, timedelta

from schemas.tables import vocabulary
from schemas.tables.cells import label
from schemas.tables.grid import Cell

_WORD = r"(?P<word>[a-z]{1,13})\.? ?"
_WEEK, _YEAR = r"(?P<week>\d\d?)", r"(?P<year>20\d\d)"
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        rf"(?:{_WORD})?{_WEEK}(?:[-/., ]+(?P<year>(?:20)?\d\d))?",
        rf"{_YEAR}[-/. ]*(?:{_WORD})?{_WEEK}",
        rf"{_WEEK}\.? ?{_WORD}{_YEAR}?",
    )
]
_YEAR_AND_WEEK = re.compile(r"(?P<year>2[4-9]|3\d)(?P<week>[0-5]\d)", re.ASCII)  # 2714
_OF_THE_YEAR = ("kw", "cw", "kalenderwoche")
_OVERDUE_WEEKS = 12  # A week further back than this is the one of next year.


def _parts(cell: Cell) -> dict[str, str] | None:
    text = vocabulary.plain(label(cell)[:30])
    if short := _YEAR_AND_WEEK.fullmatch(text):
        return short.groupdict()
    for form in _FORMS:
        if found := form.fullmatch(text):
            parts = {name: part for name, part in found.groupdict().items() if part}
            said = vocabulary.QUALIFIERS.scan((parts.get("word", "week"),)).meanings
            if {"week", "week number"} & set(said) or parts["word"] in ("s", "t"):
                # 14.5 is a number, and 3 weeks a length of time.
                fraction = "word" not in parts and len(parts.get("year", "")) == 2 and "/" not in text
                length = form is _FORMS[-1] and parts["word"] not in _OF_THE_YEAR
                return None if fraction or length else parts
    return None


def is_week(cell: Cell) -> bool:
    """Whether the cell names a week even without its header, as KW 14 and 14/2027 do."""
    parts = _parts(cell) if isinstance(cell, str) else None
    return bool(
        parts and ("word" in parts or (len(parts.get("year", "")) == 4 and not label(cell).isdigit()))
    )


def is_of_the_year(cell: Cell) -> bool:
    """Whether the cell cannot be a week of the project."""
    parts = _parts(cell) or {}
    return "year" in parts or parts.get("word") in _OF_THE_YEAR


def number(cell: Cell) -> int | None:
    return int(parts["week"]) if (parts := _parts(cell)) else None


def monday(cell: Cell, start: date) -> date | None:
    """The Monday of that ISO week. Without a year it is the next such week, unless one has just passed."""
    if not (parts := _parts(cell)):
        return None
    years = [2000 + int(parts["year"][-2:])] if "year" in parts else range(start.year - 1, start.year + 2)
    for year in years:
        with suppress(ValueError):
            day = date.fromisocalendar(year, int(parts["week"]), 1)
            if "year" in parts or start - day < timedelta(weeks=_OVERDUE_WEEKS + 1):
                return day
    return None
