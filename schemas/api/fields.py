"""marshmallow fields that take values as other systems send them, and say why when they cannot.

They check form and size only. What a value may be is for `flowshop.checks`, which library users get too.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from marshmallow import Schema, ValidationError, fields, missing
from marshmallow.experimental.context import Context

from flowshop.checks.text import MAX_TEXT_LENGTH, quoted, suggestion, text_flaw
from flowshop.checks.values import MAX_FAULTS, Flaw
from flowshop.description import Bounds
from schemas.limits import DEFAULT_LIMITS, Limits

ActiveLimits = Context[Limits]

_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan|inf|infinity)", re.ASCII | re.IGNORECASE)
_DATE = re.compile(r"(\d{4}-\d\d-\d\d|\d{8})([T ].+)?", re.ASCII)
_ANY_DATE = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)
_END_OF_DAY = re.compile(r"(?<=[T ])24:00(?=(:00(\.0+)?)?($|[Z+-]))")
_LONGEST_SCALAR = 64
_EXACT_INTEGERS = 2**53


def refusal(code: str, text: str) -> ValidationError:
    return ValidationError([Flaw(code, text)])


def wrong_type(expected: str, value: object) -> ValidationError:
    return refusal("wrong_type", f"must be {expected}, not {describe(value)}.")


def describe(value: object) -> str:
    """A value in JSON's words, without descending into it: it may be huge or deep."""
    if isinstance(value, str):
        return f"the text {quoted(value)}"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, int | float):
        return f"the number {value!s:.30}"
    return "an object" if isinstance(value, dict) else "a list"


def bounded(bounds: Bounds) -> dict[str, Any]:
    """Bounds in OpenAPI 3.0's words."""
    limits = {"minimum": bounds.low, "maximum": bounds.high}
    described: dict[str, Any] = {word: limit for word, limit in limits.items() if math.isfinite(limit)}
    return described | ({"exclusiveMinimum": True} if bounds.above_low else {})


def read_number(value: object, largest: float) -> float:
    if isinstance(value, str) and len(value) <= _LONGEST_SCALAR and _NUMBER.fullmatch(value.strip()):
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        with_comma = isinstance(value, str) and re.fullmatch(r"\d+,\d+", value[:_LONGEST_SCALAR])
        raise wrong_type("a number with a decimal point" if with_comma else "a number", value)
    if isinstance(value, float) and not math.isfinite(value):
        raise refusal(
            "not_finite", f"must be a finite number, not {'NaN' if value != value else 'infinity'}."
        )
    if abs(value) > largest:
        shown = f"{largest:,.0f}" if 1 <= largest < 1e9 else f"{largest:g}"
        raise refusal("over_limit", f"is {value!s:.30}, which is beyond the limit of {shown}.")
    return value


class Described(fields.Field[Any]):
    """Takes the description first and OpenAPI keywords as arguments; optional scalars are nullable.

    `default` is filled in. `implied` is a default that is left out instead, even where it was sent:
    a client from before the field existed would fail on it in an answer.
    """

    keywords: dict[str, Any] = {}  # noqa: RUF012
    nullable = True

    def __init__(self, description: str = "", *, required: bool = False, default: Any = None, **spec: Any):
        # The items of a list have no description, and are never null.
        nullable = spec.pop("nullable", self.nullable and not required and bool(description))
        self.implied = spec.pop("implied", None)
        if self.implied is not None:
            spec["default"] = self.implied
        metadata = self.keywords | spec | ({"description": description} if description else {})
        defaults = {} if default is None else {"load_default": default}
        super().__init__(required=required, allow_none=nullable, metadata=metadata, **defaults)

    def deserialize(self, *args: Any, **kwargs: Any) -> Any:
        value = super().deserialize(*args, **kwargs)
        return missing if self.implied is not None and value == self.implied else value


class _Limited(Described):
    """`limit` names the field of `Limits` that caps the size."""

    def __init__(self, description: str = "", *, limit: str = "number", **options: Any):
        super().__init__(description, **options)
        self.limit = limit

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return read_number(value, getattr(ActiveLimits.get(DEFAULT_LIMITS), self.limit))


class Number(_Limited, fields.Float):
    keywords = {"format": "double"}  # noqa: RUF012


class Whole(_Limited, fields.Integer):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> int:
        number = super()._deserialize(value)
        if number != int(number):
            raise refusal("not_whole", f"must be a whole number, not {number}.")
        return int(number)


class Flag(Described, fields.Boolean):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> bool:
        if isinstance(value, str) and value.strip().lower() in ("true", "false"):
            return value.strip().lower() == "true"
        if value not in (True, False):  # 1 and 0 are among these.
            raise wrong_type("true or false", value)
        return bool(value)


class Text(Described, fields.String):
    keywords = {"maxLength": MAX_TEXT_LENGTH}  # noqa: RUF012

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if type(value) is int or (
            type(value) is float and value.is_integer() and abs(value) < _EXACT_INTEGERS
        ):
            value = str(int(value))
        if not isinstance(value, str):
            raise wrong_type("text or a whole number", value)
        if flaw := text_flaw(value):
            raise refusal("invalid_text", f"{flaw}.")
        return value


class LongText(Described, fields.String):
    """For text that the service writes itself, which has no limit on its length."""


class Choice(Described, fields.String):
    nullable = False  # Null is taken, but a null among the values breaks generated enumerations.

    def __init__(self, choices: Sequence[str], description: str = "", **options: Any):
        super().__init__(description, enum=list(choices), **options)
        self.choices = choices

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if isinstance(value, str) and (word := value.strip().lower()) in self.choices:
            return word
        hint = suggestion(value, self.choices) if isinstance(value, str) else ""
        raise refusal(
            "unknown_value", f"must be one of {', '.join(self.choices)}, not {describe(value)}.{hint}"
        )


class Day(Described, fields.String):
    """Loads as ISO text. A timestamp stands for the day written in it, whatever its zone."""

    keywords = {"format": "date"}  # noqa: RUF012
    example, for_ranges = "2027-03-01", ""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        text = value.strip() if isinstance(value, str) and len(value) <= _LONGEST_SCALAR else ""
        if found := _DATE.fullmatch(text):
            with suppress(ValueError, OverflowError):
                return self._written(text, timed=bool(found[2]))
        hint = self.for_ranges if isinstance(value, dict) or len(_ANY_DATE.findall(text)) == 2 else ""
        raise refusal(
            "invalid_date", f"must be a real date written as {self.example}, not {describe(value)}.{hint}"
        )

    def _written(self, text: str, timed: bool) -> str:
        return datetime.fromisoformat(text).date().isoformat()


class Moment(Day):
    """A date, or a timestamp that keeps its time of day."""

    example = "2027-03-01 or 2027-03-01T14:30"

    def _written(self, text: str, timed: bool) -> str:
        if not timed:
            return super()._written(text, timed)
        early, midnights = _END_OF_DAY.subn("00:00", text)
        return (datetime.fromisoformat(early.upper()) + timedelta(midnights)).isoformat()


class Timestamp(Moment):
    """No `date-time` in the description, since that demands an offset, and a wall-clock time has none."""

    keywords = {}  # noqa: RUF012


class TimeOfDay(Described, fields.String):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if not isinstance(value, str) or len(value) > _LONGEST_SCALAR:
            raise wrong_type("a time written as 06:00", value)
        return value.strip()


def list_of(schema: type[Schema], description: str, required: bool = False) -> fields.List[Any]:
    """For answers, whose lists have no limit."""
    return fields.List(fields.Nested(schema), required=required, metadata={"description": description})


class Part(fields.Nested):
    """With `drop_empty`, an object that holds nothing but defaults counts as left out."""

    def __init__(self, schema: Any, *, drop_empty: bool = False, **options: Any):
        super().__init__(schema, **options)
        self.drop_empty = drop_empty

    def deserialize(self, *args: Any, **kwargs: Any) -> Any:
        value = super().deserialize(*args, **kwargs)
        return missing if self.drop_empty and value == {} else value


class Items(fields.List[Any]):
    """A list whose faulty items leave a gap, so that the sound ones can be checked further in their places.

    `limit` is the most items allowed, or the field of `Limits` that says so.
    """

    def __init__(self, item: fields.Field[Any], description: str = "", *, limit: str | int, **options: Any):
        required = options.pop("required", False)
        metadata = ({"description": description} if description else {}) | options
        super().__init__(item, required=required, metadata=metadata)
        self.limit = limit

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[Any]:
        self._check_size(value, self.limit)
        items: list[Any] = []
        errors: dict[int, Any] = {}
        for index, item in enumerate(value):
            try:
                if item is None:
                    raise refusal("wrong_type", "must not be null.")
                items.append(self.inner.deserialize(item))
            except ValidationError as error:
                items.append(error.valid_data or None)
                errors[index] = error.messages
                if len(errors) == MAX_FAULTS:
                    raise ValidationError(errors, valid_data=items) from None
        if errors:
            raise ValidationError(errors, valid_data=items)
        return items

    def _check_size(self, value: Any, limit: str | int) -> None:
        if not isinstance(value, list | tuple):
            raise wrong_type("a list", value)
        most = limit if isinstance(limit, int) else getattr(ActiveLimits.get(DEFAULT_LIMITS), limit)
        if len(value) > most:
            raise refusal("over_limit", f"has {len(value):,} entries; the limit is {most:,}.")


class Row(Items):
    """One number per stage or family. Plain numbers are checked as a whole, since marshmallow is slow."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> list[Any]:
        limits = ActiveLimits.get(DEFAULT_LIMITS)
        # A transposed table must get far enough to be recognised.
        self._check_size(value, max(limits.stages, limits.units))
        largest = limits.number
        plain = set(map(type, value)) <= {int, float} and len(value) > 0
        if plain and -largest <= min(value) and max(value) <= largest and not math.isnan(sum(value)):
            return list(value)
        self._check_size(value, self.limit)
        with suppress(ValidationError):
            return [read_number(number, largest) for number in value]
        return super()._deserialize(value)  # Slow, but it finds every fault.
