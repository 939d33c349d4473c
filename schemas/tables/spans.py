"""Lengths of time as people write them: 3 days, 1,5 Std., 1h 30m and 1:30."""

import re
from datetime import timedelta
from functools import lru_cache

from schemas.tables import vocabulary
from schemas.tables.grid import Cell

_CLOCK = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d))?(?: ?(?:h|hrs?|std)\.?)?", re.ASCII | re.IGNORECASE)
_PART = re.compile(r"(\d[\d.,]*|[.,]\d+) ?([^\W\d][^\d,]*)?,? ?")
_NAME = re.compile(r"\d[A-GI-Z]")  # 3D and 5S are stages.
_LONGEST_SPAN = 40


def parts(text: str, clock_unit: str = "hour") -> tuple[tuple[str, str], ...]:
    """Each number as written, with its unit; none if `text` is no length of time.

    `clock_unit` is that of the first number in 1:30.
    """
    return _parts(text, clock_unit) if len(text) <= _LONGEST_SPAN else ()


@lru_cache(maxsize=4096)
def _parts(text: str, clock_unit: str) -> tuple[tuple[str, str], ...]:
    if clock := _CLOCK.fullmatch(text):
        short = clock_unit == "minute" and not clock[3]
        units = ("minute", "second") if short else ("hour", "minute", "second")
        return tuple((number, unit) for number, unit in zip(clock.groups(), units, strict=False) if number)
    found: list[tuple[str, str]] = []
    position = 0
    while position < len(text) and not _NAME.fullmatch(text):
        if not (part := _PART.match(text, position)):
            return ()
        after_hours = bool(found) and found[-1][1] == "hour" and len(part[1]) == 2  # 1h30
        unit = vocabulary.unit_after_number(part[2]) if part[2] else "minute" if after_hours else None
        if not unit:
            return ()
        found.append((part[1], unit))
        position = part.end()
    return tuple(found)


def is_clock(cell: Cell) -> bool:
    return isinstance(cell, timedelta) or (isinstance(cell, str) and bool(_CLOCK.fullmatch(cell)))
