"""Engine objects from a loaded request document, by the descriptions of their fields.

The document may have gaps where loading failed. They are filled with stand-ins, so that the rest of the
request can still be checked; `load_request` passes over the faults of the stand-ins themselves.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from flowshop import Calendar, Request
from flowshop.description import Field, fields_of
from schemas.api.dated_fields import moment_in

_STAND_INS = {str: "", float: math.nan, date: date(2000, 1, 1)}


def build_request(document: Mapping[str, Any]) -> Request:
    # Loading fills in `uncertainty`, so it is missing only if its model could not be read.
    return _build(Request, {"uncertainty": {"model": ""}, **document})


def calendar_of(document: Mapping[str, Any]) -> Calendar | None:
    """The calendar of a request document, if it has one."""
    given = document.get("problem", {}).get("calendar")
    return _build(Calendar, given) if given else None


def _build(kind: type, given: Mapping[str, Any]) -> Any:
    values = {}
    for name, field in fields_of(kind).items():
        value = given.get(field.key)
        if field.kind is date and name.endswith("_date"):
            value = moment_in(given, field.key.removesuffix("_date"))
        if field.required or (value is not None and value != {}):
            values[name] = _convert(value, field, field.depth)
    return kind(**values)


def _convert(value: Any, field: Field, depth: int) -> Any:
    if depth == 1 and field.kind is float:
        with suppress(TypeError):  # A row without gaps is converted at once.
            return tuple(map(float, value))
    if depth:
        return tuple(_convert(entry, field, depth - 1) for entry in value or ())
    if field.nested:
        return _build(field.kind, value or {})
    if value is None:
        return _STAND_INS.get(field.kind)
    if field.kind is date and isinstance(value, str):
        return date.fromisoformat(value)
    return float(value) if field.kind is float else value
