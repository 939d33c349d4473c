"""The terms in which the sheets are described."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from schemas.tables.vocabulary import Words, tokens

Kind = Literal[
    "text",
    "number",
    "share",  # May be written as a percentage.
    "factor",  # Multiplies a duration.
    "money",
    "time",  # A length of time.
    "moment",  # A plain time, a date or a timestamp: the key then ends in _date or _at.
    "day",
    "clock",
    "flag",
    "choice",
    "weekdays",
    "stage",
    "unit",
    "stages",
    "units",
    "note",  # For people. It is not read.
]
LISTS = ("stages", "units")


@dataclass(frozen=True, eq=False)
class Field:
    """A column, or a row of the settings."""

    key: str  # Where it goes in a request, from its record on, with steps between slashes.
    title: str
    kind: Kind
    help: str = ""
    also: str = ""  # Other titles, between bars.
    choices: Mapping[str, str] = field(default_factory=dict)  # What a cell shows, by the request's value.
    required: bool = False  # Whether its column must be there.
    blank: Any = None  # The default, which is shown in place of an empty cell.

    @property
    def names(self) -> list[Words]:
        return [tokens(name) for name in (self.title, *filter(None, self.also.split("|")))]


@dataclass(frozen=True, eq=False)
class Form:
    """A sheet."""

    title: str
    purpose: str
    fields: tuple[Field, ...]
    example: str = ""
    also: str = ""
    has_own_columns: bool = False  # Whether the user names further columns, such as families.

    def __getitem__(self, key: str) -> Field:
        return next(each for each in self.fields if each.key == key)

    def is_called(self, name: str) -> bool:
        return bool(tokens(name)) and tokens(name) in map(tokens, (self.title, *self.also.split("|")))


def by_name(fields: Iterable[Field]) -> dict[Words, Field]:
    return {name: each for each in fields for name in each.names}


def spelled(values: Iterable[str]) -> dict[str, str]:
    """Choices that read well enough as a request has them."""
    return {value: value.replace("_", " ") for value in values}
