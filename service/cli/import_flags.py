"""The options of an import or a fit as flags. They are made from the schema, so that none can be missing."""

import re
from collections.abc import Callable, Collection
from typing import Any

import click
from marshmallow import Schema

from schemas.api.fields import Choice, Flag, Items, Whole

Command = Callable[..., None]

_VALUES = {  # By the last word of the name.
    "date": "YYYY-MM-DD",
    "now": "YYYY-MM-DD",
    "days": "DAYS",
    "holidays": "DATES",
    "country": "CODE",
    "column": "COLUMN",
    "columns": "COLUMN",
    "rows": "NUMBERS",
    "hours": "FROM-TO",
    "crews": "STAGE:NUMBER",
}


def flags_of(schema: Schema, prefix: str = "", but: Collection[str] = ()) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for name, field in reversed(schema.fields.items()):
            if name not in but:
                text = f"{prefix}{field.metadata['description']}".replace("`", "")
                command = click.option(flag(name), help=text, **_form(name, field))(command)
        return command

    return decorate


def given_flags(options: dict[str, Any]) -> dict[str, Any]:
    """click passes None, () or False for a flag that was left out. A 0 was given, though it equals False."""
    return {name: value for name, value in options.items() if value not in (None, ()) and value is not False}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def with_flags(message: str, schema: Schema) -> str:
    """Messages name query parameters: date_order=dmy is --date-order dmy here. Quoted text is the user's."""
    return re.sub(
        rf"'[^']*'(?!\w)|\b({'|'.join(schema.fields)})=(true)?",
        lambda found: flag(found[1]) + ("" if found[2] else " ") if found[1] else found[0],
        message,
    )


def _form(name: str, field: object) -> dict[str, Any]:
    if isinstance(field, Flag):
        return {"is_flag": True}
    if isinstance(field, Choice):
        return {"type": click.Choice(list(field.choices), case_sensitive=False)}
    if isinstance(field, Whole):
        return {"type": int}
    return {"metavar": _VALUES.get(name.rpartition("_")[2], "NAME"), "multiple": isinstance(field, Items)}
