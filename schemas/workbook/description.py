"""The terms in which sheets are described, and how a field of the model becomes a column or a setting."""

import dataclasses
import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from flowshop.description import Dimension, Field, fields_of
from flowshop.model import Problem, Uncertainty
from schemas.tables.vocabulary import Words, tokens

# How a cell is read and written. A moment may be a plain time, a date or a timestamp; a note is not read.
Kind = Dimension | Literal["text", "number", "flag", "choice", "day", "stages", "units", "note"]
LISTS = ("stages", "units")

_KIND_OF_TYPE: dict[type, Kind] = {str: "text", int: "number", float: "number", bool: "flag"}
_KIND_OF_DIMENSION: dict[Dimension | None, Kind] = {"id": "text", "money_per_period": "money"}
_KIND_OF_LIST: dict[Dimension | None, Kind] = {"stage": "stages", "unit": "units", "weekday": "weekday"}


@dataclasses.dataclass(frozen=True, eq=False)
class Entry:
    """A column of a sheet, or a row of the sheet Settings."""

    key: str  # Where it goes in a request, from its record on, with steps between slashes.
    title: str
    kind: Kind
    hint: str = ""
    also: str = ""  # Other titles, between bars.
    choices: Mapping[str, str] = dataclasses.field(default_factory=dict)  # A cell's text, by its value.
    required: bool = False  # Whether its column must be there.
    field: Field | None = None  # Of the model, unless only the workbook has this entry.
    shows_default: bool = False  # Whether the default is written out where a request has no value.
    option: str = ""  # The import's option that says the same. Such a setting is read before the units.

    @property
    def names(self) -> list[Words]:
        return [tokens(name) for name in (self.title, *filter(None, self.also.split("|")))]

    @property
    def default(self) -> Any:
        return self.field and self.field.default


NOTES = Entry("notes", "Notes", "note", also="Note|Comment|Comments|Remark|Remarks|Description")


@dataclasses.dataclass(frozen=True, eq=False)
class SheetSpec:
    """What a sheet is for, and which columns it may have."""

    title: str
    purpose: str
    columns: tuple[Entry, ...]  # Those that are read.
    example: str = ""
    also: str = ""  # Other titles, between bars.
    has_own_columns: bool = False  # Whether the user names further columns, such as families.
    notes: Entry = NOTES  # The last column, unless the user's own ones stand there.

    @property
    def entries(self) -> tuple[Entry, ...]:
        return self.columns if self.has_own_columns else (*self.columns, self.notes)

    def __getitem__(self, key: str) -> Entry:
        return next(each for each in self.columns if each.key == key)

    def is_called(self, name: str) -> bool:
        return bool(tokens(name)) and tokens(name) in map(tokens, (self.title, *self.also.split("|")))


def entry_for(part: type, name: str, also: str = "", **own: Any) -> Entry:
    """For a field of the model's class `part`. `own` holds the attributes in which the workbook differs."""
    field = fields_of(part)[name]
    described: dict[str, Any] = {
        "key": field.key,
        "title": field.label,
        "kind": _kind(field),
        "hint": _hint(part, field),
        "choices": spelled(field.choices),
        "required": field.required,
    }
    return Entry(**described | own, also=also, field=field)


def entries_for(part: type, *first: Entry | str) -> tuple[Entry, ...]:
    """Those given, as entries or by name, and then every other field of `part` that fits in one cell."""
    given = [entry_for(part, each) if isinstance(each, str) else each for each in first]
    placed = [each.field for each in given]
    rest = [name for name, field in fields_of(part).items() if _kind(field) and field not in placed]
    return (*given, *(entry_for(part, name) for name in rest))


def _kind(field: Field) -> Kind | None:
    """None if no one cell holds it. A moment's `_date` has no cell of its own, but shares the moment's."""
    if field.depth:
        return _KIND_OF_LIST.get(field.dimension)
    if field.dimension:
        return _KIND_OF_DIMENSION.get(field.dimension, field.dimension)
    return "choice" if field.choices else _KIND_OF_TYPE.get(field.kind)


def _hint(part: type, field: Field) -> str:
    """Its meaning for planners, who know other fields by their labels and leave a cell empty."""
    others = fields_of(Uncertainty) | fields_of(Problem) | fields_of(part)

    def in_words(found: re.Match[str]) -> str:
        is_field = found[1] in others and found[1] not in field.choices
        return others[found[1]].label if is_field else f"“{_spaced(found[1])}”"

    meaning = re.sub("`(.+?)`", in_words, field.meaning).replace("Default:", "Empty:")
    return f"{meaning} {_advice(field)}".rstrip()


def _advice(field: Field) -> str:
    """How to fill in the cell, or what an empty one means if that is more than nothing."""
    if field.depth:
        return (
            "Write them like Mon-Wed." if field.dimension == "weekday" else "Put semicolons between several."
        )
    if field.dimension == "moment":
        return f"A date stands for the {'end' if field.ends_day else 'start'} of its day."
    if field.required or not field.default:
        return ""
    if field.kind in (int, float):
        return f"Empty: {field.default:{'.0%' if field.dimension == 'share' else ',g'}}."
    return f"Empty: {'yes' if field.kind is bool else _spaced(field.default)}."


def by_name(entries: Iterable[Entry]) -> dict[Words, Entry]:
    return {name: each for each in entries for name in each.names}


def spelled(values: Iterable[str]) -> dict[str, str]:
    """Choices that read well enough as a request has them."""
    return {value: _spaced(value) for value in values}


def _spaced(word: str) -> str:
    return word.replace("_", " ")
