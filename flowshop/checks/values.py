"""What any single number, text, choice or date must be."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from numbers import Integral, Real
from typing import Any

from flowshop.checks.text import printable, quoted, suggestion, text_flaw
from flowshop.description import Bounds, Field
from flowshop.findings import Finding
from flowshop.time.working_hours import WEEKDAYS, seconds_into_day

Faults = Iterator[Finding]
Flawed = set[str]  # The path of each fault found so far, and the paths of all that contains it.

MAX_FAULTS = 100
# A number that is out of range here was probably meant as a percentage.
_SCALES = {"share": " It is a share: 0.2 stands for 20 %.", "factor": " It is a factor: 1.2 is 20 % longer."}


@dataclass(frozen=True)
class Flaw:
    """A fault that does not know its place yet. `text` continues a sentence that begins with the field."""

    code: str
    text: str
    key: str | None = None  # Set when the fault is about a key of the object it is attached to.

    def __str__(self) -> str:
        return self.text

    def at(self, path: str, subject: str) -> Finding:
        return Finding(self.code, path, f"{subject} {self.text}")


def all_sound(flawed: Flawed, path: str, *fields: str) -> bool:
    return not any(f"{path}/{field}" in flawed for field in fields)


def choices_of(field: Field) -> Sequence[str]:
    return WEEKDAYS if field.dimension == "weekday" else field.choices


def value_flaw(value: Any, field: Field) -> Flaw | None:
    """For one value of the field. A flag has no flaws: whatever Python takes as true or false will do."""
    if field.kind is float or field.kind is int:
        flaw = number_flaw(value, field.bounds, whole=field.kind is int)
        if flaw and flaw.code == "out_of_range" and field.dimension in _SCALES:
            return Flaw(flaw.code, flaw.text + _SCALES[field.dimension])
        return flaw
    if choices := choices_of(field):
        return choice_flaw(value, choices)
    if field.kind is date:
        may_have_time = field.name.endswith("_date")
        if not isinstance(value, date) or (isinstance(value, datetime) and not may_have_time):
            return Flaw("invalid_date", f"must be a datetime.date, not {quoted(value)}.")
    elif field.dimension == "time_of_day":
        if seconds_into_day(value) is None:
            return Flaw("invalid_time", f"must be written as 06:00, up to 24:00, not {quoted(value)}.")
    elif field.kind is str and not field.looked_up:
        if not isinstance(value, str) or not value.strip():
            return Flaw("invalid_text", "must be text and not blank.")
        if reason := text_flaw(value):
            return Flaw("invalid_text", f"{reason}.")
    return None


def number_flaw(value: Any, bounds: Bounds, whole: bool = False) -> Flaw | None:
    usual = type(value) is int or (type(value) is float and not whole)  # Quicker than the abstract classes.
    if not usual and (isinstance(value, bool) or not isinstance(value, Integral if whole else Real)):
        kind = "a whole number" if whole else "a number"
        return Flaw("wrong_type", f"must be {kind}, not {printable(repr(value))}.")
    number = float(value)
    if not math.isfinite(number):
        return Flaw("not_finite", f"must be a finite number, not {number}.")
    if number < bounds.low or (bounds.above_low and number == bounds.low):
        rule = "above" if bounds.above_low else "at least"
        return Flaw("out_of_range", f"must be {rule} {bounds.low:g}, not {number:.12g}.")
    if number > bounds.high:
        return Flaw("out_of_range", f"must be at most {bounds.high:g}, not {number:.12g}.")
    return None


def choice_flaw(value: Any, choices: Sequence[str]) -> Flaw | None:
    if value in choices:
        return None
    hint = suggestion(value, choices)
    return Flaw("unknown_value", f"must be one of {', '.join(choices)}, not {quoted(value)}.{hint}")


def none_negative(row: Sequence[float]) -> bool:
    """A quick test of a whole row, which spares a look at each of its numbers."""
    return set(map(type, row)) <= {int, float} and min(row, default=0) >= 0 and math.isfinite(sum(row))
