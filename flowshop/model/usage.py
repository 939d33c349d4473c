"""Which fields a request uses beyond a given list, so that code can refuse what it was not written for."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import is_dataclass
from functools import cache
from typing import Any, NamedTuple

from flowshop.description import Field, fields_of


class Use(NamedTuple):
    """A field that does not hold its default."""

    path: str  # A JSON pointer.
    field: Field
    item: Any  # The object that has the field.


class KnownFields:
    """The fields that some code was written for. One that is added to the model later is not among them."""

    def __init__(self, *lists: Mapping[type, str]) -> None:
        """Each list has the known fields of some classes, between spaces."""
        self._lists = lists
        self._to_inspect: Callable[[type], list[tuple[Field, bool]]] = cache(self._fields_to_inspect)

    def other_uses(self, item: Any, path: str = "") -> list[Use]:
        """The first use of each field that is not known, in `item` or in a known part of it."""
        first: dict[Field, Use] = {}
        for use in self._uses(item, path):
            first.setdefault(use.field, use)
        return list(first.values())

    def _fields_to_inspect(self, kind: type) -> list[tuple[Field, bool]]:
        """Each field that is unknown or holds further objects, and whether it is known."""
        known = " ".join(names.get(base, "") for names in self._lists for base in kind.__mro__).split()
        fields = ((field, field.name in known) for field in fields_of(kind).values())
        return [(field, is_known) for field, is_known in fields if not is_known or is_dataclass(field.kind)]

    def _uses(self, item: Any, path: str) -> Iterator[Use]:
        for field, is_known in self._to_inspect(type(item)):
            if (value := getattr(item, field.name)) is None:
                continue
            if not is_known:
                if field.default is None or (tuple(value) if field.depth else value) != field.default:
                    yield Use(f"{path}/{field.key}", field, item)
            elif field.depth:
                for index, part in enumerate(value):
                    yield from self._uses(part, f"{path}/{field.key}/{index}")
            else:
                yield from self._uses(value, f"{path}/{field.key}")
