"""A request's values as the cells that show them."""

from collections.abc import Iterator, Mapping
from datetime import datetime, time
from typing import Any

from schemas.tables.formats import DATE, FLUSH_RIGHT, MOMENT, NUMBER, PERCENT, TEXT
from schemas.workbook.description import LISTS, Entry
from schemas.workbook.draft import get
from schemas.workbook.names import in_list
from schemas.workbook.words import weekdays_text

Shown = tuple[Any, str]  # A value and its format.

TEXT_KINDS = ("text", "stage", "unit", "time_of_day", "flag", "choice", "weekday", "note", *LISTS)
EMPTY: Shown = (None, NUMBER)
_NAMES_IN_A_CELL = 75  # Of the longest names, that is what 32,767 characters hold.


def rows_of(item: Mapping[str, Any], entries: tuple[Entry, ...]) -> Iterator[list[Shown]]:
    """One row, and more where a list would not fit its cell."""
    lists = {entry: get(item, entry.key) or [] for entry in entries if entry.kind in LISTS}
    for start in range(0, max([1, *map(len, lists.values())]), _NAMES_IN_A_CELL):
        yield [
            ("; ".join(map(in_list, lists[entry][start : start + _NAMES_IN_A_CELL])) or None, TEXT)
            if entry in lists
            else EMPTY
            if start
            else shown(item, entry)
            for entry in entries
        ]


def shown(item: Mapping[str, Any], entry: Entry) -> Shown:
    if entry.kind == "moment" and (moment := get(item, f"{entry.key}_at")):
        return _moment(moment)
    value = get(item, entry.key)
    if value is None and entry.shows_default:
        value = entry.default
    if value is None:
        return EMPTY
    match entry.kind:
        case "flag":
            return "yes" if value else "no", TEXT
        case "choice":
            return entry.choices[value], TEXT
        case "weekday":
            return weekdays_text(value), TEXT
        case "day":
            return value, DATE
        case "moment" if value == entry.default:
            return EMPTY
    return value, format_of(entry)


def format_of(entry: Entry) -> str:
    if entry.kind in TEXT_KINDS:
        return TEXT
    return PERCENT if entry.field and entry.field.dimension == "share" else NUMBER


def _moment(text: str) -> Shown:
    """A date cell holds no offset and no microsecond, and does not tell midnight from the whole day."""
    if "T" not in text:
        return text, DATE
    moment = datetime.fromisoformat(text)
    fits = not (moment.tzinfo or moment.second or moment.microsecond) and moment.time() != time()
    return (text, MOMENT) if fits else (text.replace("T", " "), FLUSH_RIGHT)
