"""Which stored format a request needs: the lowest, so that older workers go on serving what they can."""

from collections.abc import Callable
from math import inf
from typing import Any

from flowshop.time.countries import code_and_region

# The latest format that this code reads. Raise it with the first request that no released format holds, or
# when released code would misread a record for another reason. Go on reading every earlier format.
FORMAT = 3

Shape = Callable[[Any], bool]


class _Object:
    """The shape of a JSON object that has no other keys than these. Any of them may be missing."""

    def __init__(self, **fields: Shape) -> None:
        self._fields = fields

    def __call__(self, value: Any) -> bool:
        fields = self._fields
        return isinstance(value, dict) and all(key in fields and fields[key](value[key]) for key in value)

    def plus(self, **fields: Shape) -> "_Object":
        return _Object(**self._fields | fields)


def _list(item: Shape) -> Shape:
    return lambda value: isinstance(value, list | tuple) and all(map(item, value))


def _choice(words: str) -> Shape:
    return lambda value: value in words.split()


def _number(least: float = 0, most: float = inf) -> Shape:
    return lambda value: type(value) in (int, float) and least <= value <= most


def _row(value: Any) -> bool:
    """A list of `_number()`, checked as a whole because a request may hold 400,000 of them."""
    numbers = isinstance(value, list | tuple) and set(map(type, value)) <= {int, float}
    return numbers and min(value, default=0) >= 0


def _text(value: Any) -> bool:
    return isinstance(value, str)


def _flag(value: Any) -> bool:
    return isinstance(value, bool)


def _country(value: Any) -> bool:
    """Released workers look a region up in capitals, and so refuse one such as DE-Augsburg."""
    if not _text(value):
        return False
    _, region = code_and_region(value)
    return region is None or region == region.upper()


def _any_of(*shapes: Shape) -> Shape:
    return lambda value: any(shape(value) for shape in shapes)


# What the workers of each format accept. They are released, so these shapes never change, and they take
# nothing from today's schemas: any key, word, type or range that is added there falls outside them by itself.

# Format 1, of release a1b151c.
_WEEKDAYS = _list(_choice("mon tue wed thu fri sat sun"))
_STAGE_1 = _Object(
    id=_text, available_from=_number(), available_from_date=_text, lag_after=_number(), continuous=_flag
)
_UNIT_1 = _Object(
    id=_text,
    durations=_row,
    due=_number(-inf),
    due_date=_text,
    weight=_number(),
    release=_number(),
    release_date=_text,
    optimistic=_row,
    pessimistic=_row,
    std_devs=_row,
)
_CALENDAR_1 = _Object(start_date=_text, working_days=_WEEKDAYS, holidays=_list(_text), country=_country)
_PROBLEM_1 = _Object(stages=_list(_STAGE_1), units=_list(_UNIT_1), no_wait=_flag, calendar=_CALENDAR_1)
_DETERMINISTIC = _Object(model=_choice("deterministic"))
_RANDOM_MODELS_1 = (
    _Object(model=_choice("fuzzy triangular pert uniform"), low=_number(0, 1), high=_number(1, 1000)),
    _Object(model=_choice("normal lognormal"), cv=_number(0, 10)),
    _Object(model=_choice("erlang"), rate=_number(1e-6, 1e6)),
)
_FORMAT_1 = _Object(
    name=_text,
    problem=_PROBLEM_1,
    uncertainty=_any_of(_DETERMINISTIC, *_RANDOM_MODELS_1),
    risks=_list(
        _Object(
            id=_text,
            probability=_number(0, 1),
            low=_number(0, 1000),
            high=_number(0, 1000),
            stages=_list(_text),
            units=_list(_text),
            per=_choice("project unit stage"),
        )
    ),
    search=_Object(
        algorithm=_choice("auto reference none"),
        objective=_choice(
            "nominal_penalty fuzzy_penalty expected_penalty expected_penalty_plus_deviation "
            "tail_penalty makespan"
        ),
        tau=_number(),
        time_limit=_number(),
        max_iterations=_number(1),
        seed=_number(),
        threads=_number(1),
        pinned=_number(),
        mean_factor=_number(0, 100),
        spread_factor=_number(0, 10),
        tabu_length=_number(1, 100_000),
    ),
    analysis=_Object(
        scenarios=_number(1), stability_samples=_number(0, 10_000), disturbance=_choice("model uniform units")
    ),
    webhook=_Object(url=_text),
)

# Format 2, of release d01f938.
_TIME_UNIT = _choice("day hour minute")
_CREWS = _number(1, 32)
_RATIOS = _list(_number(0, 1000))
_SHIFTS = _list(_Object(**{"from": _text, "to": _text, "days": _WEEKDAYS}))
_CLOSURES = _list(_Object(**{"from": _text, "to": _text}))
_STAGE_2 = _STAGE_1.plus(
    available_from_at=_text,
    crews=_CREWS,
    changeover=_Object(default=_number(), families=_list(_text), times=_list(_row), initial=_row),
    calendar=_Object(working_days=_WEEKDAYS, working_hours=_SHIFTS, closures=_CLOSURES),
    lag_counts=_choice("working elapsed"),
)
_REPORT_2 = _Object(
    stage=_text,
    start=_number(-inf),
    finish=_number(-inf),
    remaining=_number(),
    crew=_CREWS,
    **dict.fromkeys(("start_date", "start_at", "finish_date", "finish_at"), _text),
)
_UNIT_2 = _UNIT_1.plus(
    due_at=_text, release_at=_text, family=_text, penalty_cap=_number(), progress=_list(_REPORT_2)
)
_CALENDAR_2 = _CALENDAR_1.plus(
    start_at=_text,
    time_unit=_TIME_UNIT,
    working_hours=_SHIFTS,
    time_zone=_text,
    closures=_CLOSURES,
    extra_working_days=_list(_text),
)
_PROBLEM_2 = _PROBLEM_1.plus(
    stages=_list(_STAGE_2),
    units=_list(_UNIT_2),
    calendar=_CALENDAR_2,
    passing=_flag,
    penalties=_Object(
        per=_choice("working_time hour day week"), part=_choice("pro_rata whole"), currency=_text
    ),
    now=_number(),
    now_date=_text,
    now_at=_text,
)
_EMPIRICAL_2 = _Object(
    model=_choice("empirical"),
    levels=_list(_number(0, 1)),
    quantiles=_RATIOS,
    groups=_list(_Object(stage=_text, planned=_number(), quantiles=_RATIOS)),
    time_unit=_TIME_UNIT,
    source=_text,
)
_RANDOM_MODELS_2 = [model.plus(correlation=_number(0, 1)) for model in (*_RANDOM_MODELS_1, _EMPIRICAL_2)]
_STAGE_CHANGE_2 = _Object(id=_text, crews=_CREWS, duration_factor=_number(0, 1000))
_FORMAT_2 = _FORMAT_1.plus(
    problem=_PROBLEM_2,
    uncertainty=_any_of(_DETERMINISTIC, *_RANDOM_MODELS_2),
    weather=_list(
        _Object(id=_text, stages=_list(_text), lost_days=_list(_number(0, 31)), persistence=_number(0, 0.99))
    ),
    alternatives=_list(_Object(id=_text, cost=_number(), stages=_list(_STAGE_CHANGE_2))),
)


def lowest_format(document: Any) -> int:
    """The first released format that holds the request or, if none does, the one after them."""
    if _FORMAT_1(document):
        # Format 1 would read missing working days as Monday to Friday, whatever the country's weekend.
        calendar = document.get("problem", {}).get("calendar", {})
        return 2 if "country" in calendar and "working_days" not in calendar else 1
    return 2 if _FORMAT_2(document) else 3
