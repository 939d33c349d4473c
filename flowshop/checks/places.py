"""Names a place in a request for people: "Unit 'B', stage 'roof': the duration".

The request may be the model's, or its JSON form with gaps where that could not be read.
"""

from collections.abc import Sequence
from typing import Any

from flowshop.checks.text import item_name, printable, quoted
from flowshop.description import Field, fields_of
from flowshop.model import Request
from flowshop.model.dates import Path
from flowshop.uncertainty.seasons import MONTHS

# What one entry of a row is called, where the field's name would read badly before its family or month.
_ENTRIES = {
    "changeover.times": "the changeover from",
    "changeover.initial": "the initial changeover to",
    "lost_days": "the lost days of",
}


def pointer(path: Path) -> str:
    return "".join("/" + printable(str(step)).replace("~", "~0").replace("/", "~1") for step in path)


def field_at(path: Path) -> Field | None:
    """The description of the field that the path ends in, if the model has one."""
    kind: type = Request
    field = None
    for key in (step for step in path if isinstance(step, str)):
        fields = fields_of(kind).values() if field is None or field.nested else ()
        if (field := next((each for each in fields if each.key == key), None)) is None:
            break
        kind = field.kind
    return field


def subject_at(path: Path, request: Any) -> str:
    """The owner and the field; empty for the request as a whole."""
    owner, rest = _split(path, request)
    words = _field_name(rest)
    field = field_at(path)
    if field and path[-1] != field.key:  # An entry of a list.
        positions = [step for step in path[-field.depth :] if isinstance(step, int)]
        row = _field_name(rest[: -len(positions)])
        holder = _value_at(path[: -len(positions) - 1], request)
        names = [_value_at((position,), row_headings(field, holder, request)) for position in positions]
        if field.per_stage and (stage := _value_at(("id",), names[0])):
            owner = f"{owner}, stage {quoted(stage)}"
            words = "the duration" if field.name == "durations" else row
        elif field.one_per and all(names):
            words = _ENTRIES.get(row, f"{row} for") + " " + " to ".join(map(quoted, names))
    return ": ".join(part for part in (owner, words) if part)


def owner_at(path: Path, request: Any) -> str:
    """The named items that the path lies in; empty if there are none."""
    return _split(path, request)[0]


def row_headings(field: Field, holder: Any, request: Any) -> Sequence[Any]:
    """The stages, families or months for each of which this field of `holder` has an entry."""
    if field.per_stage:
        return _value_at(("problem", "stages"), request) or ()
    if field.one_per == "family":
        return _value_at(("families",), holder) or ()
    return MONTHS if field.one_per == "month" else ()


def _split(path: Path, request: Any) -> tuple[str, Path]:
    """An item of a list is named by its first field, if that is its id or says which stage it is about."""
    owners, rest = [], path
    for end, step in enumerate(path, 1):
        if not isinstance(step, int) or not (field := field_at(path[:end])) or not field.nested:
            continue
        first = next(iter(fields_of(field.kind).values()))
        name = _value_at((*path[:end], first.key), request)
        if first.dimension == "id":
            readable = isinstance(name, str) and name.strip()
            owners.append(item_name(first.label, name if readable else None, step))
            rest = path[end:]
        elif first.dimension == "stage" and name and path[end:] != (first.key,):
            owners.append(f"stage {quoted(name)}")
            rest = path[end:]
    return ", ".join(owners), rest


def _value_at(path: Path, item: Any) -> Any:
    try:
        for step in path:
            item = item[step] if isinstance(step, int) or isinstance(item, dict) else getattr(item, step)
    except (LookupError, TypeError, AttributeError):
        return None
    return item


def _field_name(path: Path) -> str:
    if path and isinstance(path[-1], int):
        return f"entry {path[-1] + 1} of {_field_name(path[:-1])}"
    if len(path) > 2 and isinstance(path[-2], int):
        return f"{quoted(path[-1])} in {_field_name(path[:-1])}"
    return ".".join(map(str, path))
