"""How a field is described, once, where its class declares it.

Range checks, the API's schemas, the workbook's columns and the page's lists of fields all follow from that:

    @described
    class Stage:
        lag_after: float = about("How long the unit waits afterwards.", "duration", default=0.0)
"""

import dataclasses
import math
from functools import cache, cached_property
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, TypeVar, Union, dataclass_transform, get_args, get_origin

Item = TypeVar("Item")

Dimension = Literal[
    "duration",  # A length of time, in the problem's unit of time.
    "per_duration",  # One over such a length.
    "moment",  # Working time from the start. With a calendar, the field `<name>_date` can stand in for it.
    "time_of_day",  # Text such as 06:00.
    "weekday",  # Text such as mon.
    "money",
    "money_per_period",  # For each period of `Penalties.per`.
    "share",  # Of a whole, or a chance. People may write it as a percentage.
    "factor",  # Multiplies a duration.
    "id",  # The name of the item itself, unique in its list.
    "stage",  # The id of a stage.
    "unit",  # The id of a unit.
]


class Bounds(NamedTuple):
    """The range of a number, with both ends included unless `above_low` leaves out the lower one."""

    low: float = -math.inf
    high: float = math.inf
    above_low: bool = False


ANY_NUMBER = Bounds()
NOT_NEGATIVE = Bounds(0)
POSITIVE = Bounds(0, above_low=True)

# For a field that states no bounds of its own. Upper bounds lie far beyond any real plan: they only keep
# simulated times finite and memory bounded.
_USUAL_BOUNDS: dict[Dimension | None, Bounds] = {
    "duration": NOT_NEGATIVE,
    "money": NOT_NEGATIVE,
    "money_per_period": NOT_NEGATIVE,
    "share": Bounds(0, 1),
    "factor": Bounds(0, 1000, above_low=True),
}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Field:
    """All that is known of one field. The first five come from its declaration, the rest from `about`."""

    name: str
    default: Any  # `dataclasses.MISSING` if the field is required.
    kind: type  # Of a single value: bool, int, float, str, date or a described class.
    choices: tuple[str, ...]  # The words that it may hold; empty if it may hold any.
    depth: int  # 0 for a single value, 1 for a list of them, 2 for a list of lists.
    meaning: str  # In full sentences, for the API's description and the workbook's hints.
    dimension: Dimension | None
    bounds: Bounds  # Of each number in it.
    label: str  # For planners. Default: the name in words.
    key: str  # In JSON. Default: the name.
    per_stage: bool = False  # Whether it is a list with one entry for each stage.
    ends_day: bool = False  # For a moment: whether a date stands for the end of that day, and not its start.
    limit: int | str | None = None  # On a list's length or a number's size; a word names an operator's limit.
    one_per: Literal["family", "month"] | None = None  # As `per_stage`, for lists that run over these.
    read_by: tuple[str, ...] = ()  # The values of its item's `model` with which it counts; empty for all.
    looked_up: bool = False  # For text: whether a check of its own finds it in a long list, as of countries.
    nullable: bool = False  # Whether its declaration allows None.

    @property
    def required(self) -> bool:
        return self.default is dataclasses.MISSING

    @cached_property
    def nested(self) -> bool:
        """Whether its values have described fields of their own."""
        return dataclasses.is_dataclass(self.kind) or issubclass(self.kind, tuple)

    def counts_with(self, model: str) -> bool:
        return not self.read_by or model in self.read_by

    def value_in(self, item: Any) -> Any:
        """From an object of the model or from its JSON form; None if that lacks it."""
        return item.get(self.key) if isinstance(item, dict) else getattr(item, self.name, None)


def about(
    meaning: str,
    dimension: Dimension | None = None,
    bounds: Bounds | None = None,
    *,
    default: Any = dataclasses.MISSING,
    **details: Any,
) -> Any:
    """Declare a field. `details` are further attributes of `Field`, from `label` on."""
    bounds = bounds or _USUAL_BOUNDS.get(dimension, ANY_NUMBER)
    metadata = {"meaning": meaning, "dimension": dimension, "bounds": bounds, **details}
    return dataclasses.field(default=default, metadata=metadata)


@dataclass_transform(frozen_default=True, field_specifiers=(about,))
def described(cls: type[Item]) -> type[Item]:
    """A frozen dataclass whose fields are all declared with `about`."""
    return dataclasses.dataclass(frozen=True)(cls)


@cache
def fields_of(cls: Any) -> dict[str, Field]:
    """By name, in the order of their declaration. A named tuple has `Annotated[float, about(...)]`."""
    if issubclass(cls, tuple):
        return {name: _field(name, *get_args(hint)) for name, hint in cls.__annotations__.items()}
    return {each.name: _field(each.name, each.type, each) for each in dataclasses.fields(cls)}


def _field(name: str, kind: Any, declared: dataclasses.Field[Any]) -> Field:
    nullable = NoneType in get_args(kind)
    depth = 0
    while get_origin(kind) in (tuple, Union, UnionType):
        depth += get_origin(kind) is tuple
        kind = next(inner for inner in get_args(kind) if inner is not NoneType)
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    details: dict[str, Any] = {"label": name.replace("_", " ").capitalize(), "key": name, **declared.metadata}
    details["nullable"] = nullable
    single: Any = str if choices else kind
    return Field(name=name, default=declared.default, kind=single, choices=choices, depth=depth, **details)
