"""openapi.yaml against each release's, and the comparison itself on edited copies of the first one's."""

import json
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
import yaml

from tests.support.breaking_changes import breaking_changes
from tests.support.released import RELEASES, released_file

GONE = object()
SUBMIT, LIST = "paths /v1/jobs post", "paths /v1/jobs get"
TEXT = {"type": "string"}
# The second release put new fields between those of the first. Its order is the one that is kept.
REORDERED = [
    *(f"{model}Uncertainty" for model in ("Fuzzy", "Triangular", "Pert", "Uniform", "Normal", "Lognormal")),
    *("ErlangUncertainty", "JobRequest", "Makespan", "Operation", "StageResult", "UnitResult"),
]


@pytest.fixture(scope="module")
def released():
    return yaml.safe_load(released_file("openapi.yaml"))


def edited(spec, place, value):
    """`place` is keys between spaces, or Schema.field and keys. A function is applied to what is there."""
    spec = json.loads(json.dumps(spec))
    if place[0].isupper():
        place = "components schemas " + place.replace(".", " properties ")
    *way, last = (int(key[1:]) if key[0] == "#" else key for key in place.split())
    parent = reduce(getitem, way, spec)
    if value is GONE:
        del parent[last]
    else:
        parent[last] = value(parent[last]) if callable(value) else value
    return spec


def plus(item):
    return lambda items: [*items, item]


def without(item):
    return lambda items: [other for other in items if other != item]


@pytest.mark.parametrize("commit", RELEASES)
def test_the_api_breaks_nothing_that_was_released(commit):
    released = yaml.safe_load(released_file("openapi.yaml", commit))
    current = yaml.safe_load((Path(__file__).parents[2] / "openapi.yaml").read_text(encoding="utf-8"))
    known = REORDERED if commit == RELEASES[0] else []

    assert set(breaking_changes(released, current)) == {
        f"{name}: the order of the fields changed" for name in known
    }


BREAKS = [
    ("paths /metrics", GONE, "paths: the route GET /metrics is gone"),
    ("paths /v1/jobs/{id} delete", GONE, "paths: the route DELETE /v1/jobs/{id} is gone"),
    (f"{SUBMIT} operationId", "post", "POST /v1/jobs: operationId changed from submitJob to post"),
    (f"{SUBMIT} tags", ["work"], "POST /v1/jobs: tags changed"),
    (f"{SUBMIT} security", [{"key": []}], "POST /v1/jobs: the way of access {} is gone"),
    ("components securitySchemes key scheme", "basic", "security scheme key: scheme changed"),
    (f"{SUBMIT} parameters #0 required", True, "header Idempotency-Key is now required"),
    (f"{SUBMIT} requestBody content application/json", GONE, "the media type application/json is gone"),
    (f"{SUBMIT} responses 202", GONE, "POST /v1/jobs: the status 202 is gone"),
    (f"{SUBMIT} responses 202 headers Location", GONE, "202: the header Location is gone"),
    (f"{LIST} parameters #2", GONE, "the input query cursor is gone"),
    (f"{LIST} parameters", plus({"in": "query", "name": "a", "required": True}), "query a is now required"),
    (f"{LIST} parameters #1 schema maximum", 100, "query limit: maximum is now narrower"),
    (f"{LIST} parameters #0 schema enum", without("failed"), "query status: the value failed is gone"),
    ("Stage.lag_after", GONE, "Stage: the field lag_after is gone"),
    ("Stage properties", lambda fields: dict(reversed(fields.items())), "Stage: the order of the fields"),
    ("Job properties", lambda fields: {"new": TEXT} | fields, "Job: the order of the fields"),
    ("Stage required", plus("lag_after"), "Stage: lag_after is now required"),
    ("Stage additionalProperties", False, "Stage: additionalProperties changed"),
    ("Stage.lag_after minimum", 1, "Stage.lag_after: minimum is now narrower"),
    ("Stage.lag_after exclusiveMinimum", True, "Stage.lag_after: minimum is now narrower"),
    ("Stage.lag_after maximum", 99, "Stage.lag_after: maximum is now narrower"),
    ("Stage.lag_after nullable", GONE, "Stage.lag_after: nullable is now narrower"),
    ("Stage.lag_after default", 1, "Stage.lag_after: default changed"),
    ("Stage.lag_after format", "float", "Stage.lag_after: format changed"),
    ("Stage.id maxLength", 20, "Stage.id: maxLength is now narrower"),
    ("Stage.id pattern", "^a", "Stage.id: pattern changed"),
    ("Stage.id enum", ["dig"], "Stage.id: enum changed"),
    ("Unit.durations items type", "integer", "Unit.durations[]: type changed from number to integer"),
    ("Search.algorithm enum", without("reference"), "Search.algorithm: the value reference is gone"),
    ("Uncertainty oneOf #1", GONE, "Uncertainty: the choice"),
    ("Uncertainty discriminator mapping pert", GONE, "Uncertainty: pert changed"),
    ("NormalUncertainty.cv", GONE, "NormalUncertainty: the field cv is gone"),
    ("Job.attempts type", "string", "Job.attempts: type changed"),
    ("Job.status enum", without("cancelled"), "Job.status: the value cancelled is gone"),
    ("JobError required", without("code"), "JobError: code is no longer required"),
    ("Operation.start nullable", True, "Operation.start: nullable is now wider"),
    ("Progress.fraction maximum", 100, "Progress.fraction: maximum is now wider"),
    ("Finding.path", GONE, "Finding: the field path is gone"),
]


@pytest.mark.parametrize(("place", "value", "report"), BREAKS, ids=[report for *_, report in BREAKS])
def test_a_break_is_reported_with_its_place(released, place, value, report):
    changes = breaking_changes(released, edited(released, place, value))

    assert changes and report in changes[0]


def test_a_renamed_schema_is_a_break_as_it_renames_a_generated_class(released):
    text = json.dumps(released).replace('schemas/Progress"', 'schemas/Way"').replace('"Progress":', '"Way":')

    (change,) = breaking_changes(released, json.loads(text))

    assert change.startswith("Job.progress: $ref changed")


ADDITIONS = [
    ("paths /v1/new", {"get": {"operationId": "new", "responses": {}}}),
    (f"{SUBMIT} responses 402", {"description": "New."}),
    (f"{SUBMIT} responses 202 headers Link", {"schema": TEXT}),
    (f"{LIST} parameters", plus({"in": "query", "name": "name", "schema": TEXT})),
    ("Stage.crews", {"type": "integer", "minimum": 1}),
    ("Stage.id maxLength", 500),
    ("Stage.id description", "In other words."),
    ("Unit required", without("durations")),
    ("Search.algorithm enum", plus("exact")),
    ("Uncertainty oneOf", plus({"$ref": "#/components/schemas/New"})),
    ("JobRequest.problem", lambda reference: {"allOf": [reference], "description": "Now described."}),
    ("Operation.crew", {"type": "integer"}),
    ("Driver.kind enum", plus("changeover")),
    ("components schemas", lambda named: {n: s | {"additionalProperties": True} for n, s in named.items()}),
]


@pytest.mark.parametrize(("place", "value"), ADDITIONS, ids=[place for place, _ in ADDITIONS])
def test_an_addition_passes(released, place, value):
    changed = edited(released, place, value)

    assert changed != released
    assert breaking_changes(released, changed) == []
