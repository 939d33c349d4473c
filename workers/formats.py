"""Which stored format a request needs: the lowest, so that older workers go on serving what they can."""

from collections.abc import Callable
from math import inf
from typing import Any

# Raise this when older code would misread a record, and go on reading every earlier format.
FORMAT = 2

Shape = Callable[[Any], bool]


def _object(**fields: Shape) -> Shape:
    return lambda value: (
        isinstance(value, dict) and all(key in fields and fields[key](item) for key, item in value.items())
    )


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


def _model(names: str, **parameters: Shape) -> Shape:
    return _object(model=_choice(names), **parameters)


def _any_of(*shapes: Shape) -> Shape:
    return lambda value: any(shape(value) for shape in shapes)


# What the workers of format 1 accept. They are released, so this never changes, and it takes nothing
# from today's schemas: any key, word, type or range that is added there falls outside it by itself.
_FORMAT_1 = _object(
    name=_text,
    problem=_object(
        stages=_list(
            _object(
                id=_text,
                available_from=_number(),
                available_from_date=_text,
                lag_after=_number(),
                continuous=_flag,
            )
        ),
        units=_list(
            _object(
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
        ),
        no_wait=_flag,
        calendar=_object(
            start_date=_text,
            working_days=_list(_choice("mon tue wed thu fri sat sun")),
            holidays=_list(_text),
            country=_text,
        ),
    ),
    uncertainty=_any_of(
        _model("deterministic"),
        _model("fuzzy triangular pert uniform", low=_number(0, 1), high=_number(1, 1000)),
        _model("normal lognormal", cv=_number(0, 10)),
        _model("erlang", rate=_number(1e-6, 1e6)),
    ),
    risks=_list(
        _object(
            id=_text,
            probability=_number(0, 1),
            low=_number(0, 1000),
            high=_number(0, 1000),
            stages=_list(_text),
            units=_list(_text),
            per=_choice("project unit stage"),
        )
    ),
    search=_object(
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
    analysis=_object(
        scenarios=_number(1), stability_samples=_number(0, 10_000), disturbance=_choice("model uniform units")
    ),
    webhook=_object(url=_text),
)


def lowest_format(document: Any) -> int:
    if not _FORMAT_1(document):
        return FORMAT
    # Format 1 would read missing working days as Monday to Friday, whatever the country's weekend.
    calendar = document.get("problem", {}).get("calendar", {})
    return FORMAT if "country" in calendar and "working_days" not in calendar else 1
