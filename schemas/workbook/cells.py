"""A request's values as the cells that show them."""

from collections.abc import Iterator, Mapping
from datetime import datetime, time
from typing import Any

from schemas.tables.formats import DATE, FLUSH_RIGHT, MOMENT, NUMBER, PERCENT, TEXT
from schemas.workbook.description import LISTS, Field
from schemas.workbook.draft import get
from schemas.workbook.names import in_list
from schemas.workbook.words import weekdays_text

Shown = tuple[Any, str]  # A value and its format.

TEXT_KINDS = ("text", "stage", "unit", "clock", "flag", "choice", "weekdays", "note", *LISTS)
EMPTY: Shown = (None, NUMBER)
_AS_PERCENT = ("probability", "persistence")
_NAMES_IN_A_CELL = 75  # Of the longest names, that is what 32,767 characters hold.


def rows_of(item: Mapping[str, Any], fields: tuple[Field, ...]) -> Iterator[list[Shown]]:
    """One row, and more where a list would not fit its cell."""
    lists = {field: get(item, field.key) or [] for field in fields if field.kind in LISTS}
    for start in range(0, max([1, *map(len, lists.values())]), _NAMES_IN_A_CELL):
        yield [
            ("; ".join(map(in_list, lists[field][start : start + _NAMES_IN_A_CELL])) or None, TEXT)
            if field in lists
            else EMPTY
            if start
            else shown(item, field)
            for field in fields
        ]


def shown(item: Mapping[str, Any], field: Field) -> Shown:
    if field.kind == "moment" and (moment := get(item, f"{field.key}_at")):
        return _moment(moment)
    value = get(item, field.key)
    if (value := field.blank if value is None else value) is None:
        return EMPTY
    match field.kind:
        case "flag":
            return "yes" if value else "no", TEXT
        case "choice":
            return field.choices[value], TEXT
        case "weekdays":
            return weekdays_text(value), TEXT
        case "day":
            return value, DATE
        case "moment" if value == 0 and field.key in ("release", "available_from"):
            return EMPTY
    return value, format_of(field)


def format_of(field: Field) -> str:
    return TEXT if field.kind in TEXT_KINDS else PERCENT if field.key in _AS_PERCENT else NUMBER


def _moment(text: str) -> Shown:
    """A date cell holds no offset and no microsecond, and does not tell midnight from the whole day."""
    if "T" not in text:
        return text, DATE
    moment = datetime.fromisoformat(text)
    fits = not (moment.tzinfo or moment.second or moment.microsecond) and moment.time() != time()
    return (text, MOMENT) if fits else (text.replace("T", " "), FLUSH_RIGHT)
