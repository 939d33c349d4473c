"""Makes marshmallow schemas of the engine's described classes, so that a new field needs no line here.

A schema adds only what is the API's own:

- `released`: its properties in their released order. Generated clients take positional arguments in that
  order, so any other property comes after them.
- `examples`, and `extras` such as further OpenAPI keywords, by property.
- `own`: fields that the model lacks, or that the API treats in its own way.
"""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from marshmallow import Schema, fields

from flowshop.checks.values import choices_of
from flowshop.description import Field, fields_of
from schemas.api import fields as api
from schemas.api.strict import StrictSchema

Properties = dict[str, fields.Field[Any]]
Options = dict[str, Any]

_SCHEMAS: dict[type, type[Schema]] = {}  # The schema of each class, for the classes that contain it.


def request_schema(
    kind: type,
    released: str = "",
    *,
    filled_in: str = "",
    examples: Options | None = None,
    extras: dict[str, Options] | None = None,
    own: Properties | None = None,
    only: Iterable[Field] | None = None,
    name: str = "",
    doc: str = "",
    base: type[StrictSchema] = StrictSchema,
) -> type[Schema]:
    """`filled_in` names the properties whose defaults are written into the stored request, as released.

    Every other default is left out, even where it was sent: older clients fail on keys that they do not know.
    """
    properties: Properties = {}
    for field in only or fields_of(kind).values():
        options = _request_options(field, field.key in filled_in.split(), field.key in released.split())
        properties[field.key] = _request_field(field, options | _additions(field, examples, extras))
        if field.kind is date and field.key.endswith("_date"):
            properties[field.key.removesuffix("date") + "at"] = api.Timestamp(
                f"In place of `{field.key}`, for clients whose dates hold no time. Write 2027-03-01T14:30."
            )
    return _schema(kind, properties | (own or {}), released, base, name, doc)


def _request_options(field: Field, filled_in: bool, released: bool) -> Options:
    options: Options = {"required": field.required}
    if field.nested and not field.depth:
        return options | {"drop_empty": not released}
    options["description"] = field.meaning
    if field.kind is date and not field.required and not field.depth:
        options["description"] += " Needs a calendar."
    if field.dimension == "id":
        options["minLength"] = 1
    if field.depth:  # No list is without a limit.
        options["limit"] = field.limit or ("stages" if field.per_stage else "units")
    elif field.limit:
        options["limit"] = field.limit
    if not (field.depth or field.required or field.default is None):
        whole = isinstance(field.default, float) and field.default.is_integer()
        options["default" if filled_in else "implied"] = int(field.default) if whole else field.default
    return options


def _request_field(field: Field, options: Options) -> fields.Field[Any]:
    if not field.depth:
        if field.nested:
            return api.Part(lambda: _SCHEMAS.get(field.kind) or request_schema(field.kind), **options)
        return _single(field, api.bounded(field.bounds) | options)
    entry = _request_field(_entry_of(field), {"limit": options["limit"]} if field.depth > 1 else {})
    is_row = field.kind is float and field.depth == 1 and (field.per_stage or field.one_per == "family")
    return (api.Row if is_row else api.Items)(entry, **options)


def answer_schema(
    kind: type,
    released: str = "",
    *,
    examples: Options | None = None,
    extras: dict[str, Options] | None = None,
    own: Properties | None = None,
    name: str = "",
    doc: str = "",
    text: type[api.Described] = api.Text,
) -> type[Schema]:
    """A field with a default is optional, since it is written only for requests that use its feature."""
    properties: Properties = {}
    for field in fields_of(kind).values():
        options: Options = {"required": field.required, "nullable": field.nullable}
        if field.depth or field.nullable or not field.nested:
            options["description"] = field.meaning
        if field.dimension == "share":
            options |= api.bounded(field.bounds)
        properties[field.key] = _answer_field(field, options | _additions(field, examples, extras), text)
        if field.dimension == "moment":
            properties |= _twins_in_answer(field)
    return _schema(kind, properties | (own or {}), released, Schema, name, doc)


def _answer_field(field: Field, options: Options, text: type[api.Described]) -> fields.Field[Any]:
    if not field.depth and not field.nested:
        return _single(field, options, text)
    required = options.pop("required", False)
    nullable = options.pop("nullable", False)
    if field.depth:
        entry = _answer_field(_entry_of(field), {}, text)
        return fields.List(entry, required=required, allow_none=nullable, metadata=options)
    return fields.Nested(
        lambda: _SCHEMAS.get(field.kind) or answer_schema(field.kind),
        required=required,
        allow_none=nullable,
        metadata=options,
    )


def _twins_in_answer(field: Field) -> Properties:
    day = "the last day worked for" if field.ends_day else "the day of"
    as_date = f"With a calendar: {day} `{field.key}`. Null outside the years 1 to 9999."
    as_time = f"With hours or minutes: `{field.key}` to the second, with its offset if there is a zone."
    twins: Properties = {}
    for ending, single, meaning in (("date", api.Day, as_date), ("at", api.Timestamp, as_time)):
        several = fields.List(single(), allow_none=True, metadata={"description": meaning})
        twins[f"{field.key}_{ending}"] = several if field.depth else single(meaning)
    return twins


def _entry_of(field: Field) -> Field:
    return replace(field, depth=field.depth - 1)


def _single(field: Field, options: Options, text: type[api.Described] = api.Text) -> fields.Field[Any]:
    if choices := choices_of(field):
        return api.Choice(choices, **options)
    if field.dimension == "time_of_day":
        return api.TimeOfDay(**options)
    if field.kind is date:
        return api.Moment(**options) if field.key.endswith("_date") else api.Day(**options)
    return {bool: api.Flag, int: api.Whole, float: api.Number, str: text}[field.kind](**options)


def _additions(field: Field, examples: Options | None, extras: Mapping[str, Options] | None) -> Options:
    """An extra `note` is a sentence that holds for the API only."""
    additions = dict((extras or {}).get(field.key, {}))
    if note := additions.pop("note", None):
        additions["description"] = f"{field.meaning} {note}"
    if examples and field.key in examples:
        additions["example"] = examples[field.key]
    return additions


def _schema(
    kind: type, properties: Properties, released: str, base: type[Schema], name: str, doc: str = ""
) -> type[Schema]:
    ordered = {key: properties[key] for key in released.split() if key in properties} | properties
    members = {"__doc__": doc or inspect.getdoc(kind), **ordered}
    _SCHEMAS[kind] = schema = type(f"{name or kind.__name__}Schema", (base,), members)
    return schema
