"""What follows from a field's description: its check, its property in the schema and its conversion."""

import math
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
import yaml

import flowshop
from flowshop import Calendar, Closure, Problem, Request, Search, Shift, Stage, StageCalendar, Unit
from flowshop.checks import find_faults
from flowshop.description import fields_of
from schemas.api.request import load_request

SCHEMAS = yaml.safe_load((Path(__file__).parents[2] / "openapi.yaml").read_bytes())["components"]["schemas"]
MODELS = {
    "pert": {},
    "normal": {},
    "erlang": {},
    "empirical": {"levels": [0, 1], "quantiles": [1, 2], "groups": [{"planned": 3, "quantiles": [1, 2]}]},
}


def request_with_every_part(model):
    changeover = {"families": ["A"], "times": [[1]], "initial": [1]}
    rows = {"durations": [2], "optimistic": [1], "pessimistic": [3], "std_devs": [1]}
    problem = {
        "stages": [{"id": "dig", "changeover": changeover, "calendar": {"working_days": ["mon"]}}],
        "units": [{"id": "A", "progress": [{"stage": "dig", "start": 0}], **rows}],
        "calendar": {"start_date": "2027-03-01"},
        "penalties": {"currency": "EUR"},
        "now": 1,
    }
    document = {
        "problem": problem,
        "uncertainty": {"model": model, **MODELS[model]},
        "risks": [{"id": "rain", "probability": 0.5, "low": 1, "high": 2}],
        "weather": [{"id": "frost", "lost_days": [1] * 12}],
        "alternatives": [{"id": "more", "stages": [{"id": "dig"}]}],
    }
    return load_request(document).request


def described_numbers(kind, steps=()):
    """For each number, the fields that lead to it."""
    for field in fields_of(kind).values():
        if field.nested:
            yield from described_numbers(field.kind, (*steps, field))
        elif field.kind in (int, float):
            yield (*steps, field)


def with_number(item, steps, number):
    """In the first entry of each list on the way."""

    def changed(value, depth):
        if depth:
            return (changed(value[0], depth - 1), *value[1:])
        return with_number(value, steps[1:], number) if steps[1:] else number

    return replace(item, **{steps[0].name: changed(steps[0].value_in(item), steps[0].depth)})


def model_that_reads(steps):
    return next(model for model in MODELS if all(field.counts_with(model) for field in steps))


def path_of(steps):
    return "".join(f"/{field.key}" + "/0" * field.depth for field in steps)


NUMBERS = list(described_numbers(Request))


def test_numbers_are_found_at_every_depth():
    assert {"/search/tau", "/problem/units/0/progress/0/crew"} < set(map(path_of, NUMBERS))


@pytest.mark.parametrize("steps", NUMBERS, ids=path_of)
def test_each_described_number_is_checked(steps):
    request = request_with_every_part(model_that_reads(steps))
    kind = steps[-1].kind
    low, high, above_low = steps[-1].bounds
    wrong = [("7", "wrong_type"), (math.nan, "not_finite" if kind is float else "wrong_type")]
    for beyond in (low if above_low else low - 1, high + 1):
        if math.isfinite(beyond):
            wrong.append((kind(beyond), "out_of_range"))
    for number, code in wrong:
        faults = find_faults(with_number(request, steps, number))
        assert (code, path_of(steps)) in [(fault.code, fault.path) for fault in faults]


@pytest.mark.parametrize("steps", NUMBERS, ids=path_of)
def test_each_described_number_is_published_with_its_bounds(steps):
    schema = SCHEMAS["JobRequest"]
    for field in steps:
        schema = schema["properties"][field.key]
        for _ in range(field.depth):
            schema = schema["items"]
        if field.nested:
            schema = SCHEMAS[schema["$ref"].rpartition("/")[2]]
        if "discriminator" in schema:
            schema = SCHEMAS[schema["discriminator"]["mapping"][model_that_reads(steps)].rpartition("/")[2]]
    published = (
        schema.get("minimum", -math.inf),
        schema.get("maximum", math.inf),
        "exclusiveMinimum" in schema,
    )
    assert published == steps[-1].bounds
    assert schema["type"] == ("integer" if steps[-1].kind is int else "number")


def test_a_stage_calendar_takes_lists_as_well_as_tuples():
    def schedule(sequence):
        own = StageCalendar(
            working_days=sequence(["mon", "wed", "thu"]),
            working_hours=sequence([Shift("08:00", "12:00", days=sequence(["mon", "wed", "thu"]))]),
            closures=sequence([Closure(date(2027, 3, 3), date(2027, 3, 3))]),
        )
        calendar = Calendar(date(2027, 3, 1), time_unit="hour", working_hours=(Shift("08:00", "16:00"),))
        problem = Problem((Stage("dig", calendar=own),), (Unit("A", (6,)),), calendar=calendar)
        return flowshop.solve(Request(problem, search=Search(algorithm="none", seed=1))).units

    assert schedule(list) == schedule(tuple)
    assert schedule(list)[0].finish == 26  # Four hours on Monday, and two on Thursday.
