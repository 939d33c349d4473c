import re
from pathlib import Path

import pytest
import yaml
from openapi_spec_validator import OpenAPIV30SpecValidator

from flowshop.model import Model
from schemas.api.problem_details import KINDS
from service.openapi.__main__ import spec_yaml
from service.openapi.operations import ERROR_ANSWERS

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "openapi.yaml").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def spec():
    return yaml.safe_load(TEXT)


def operations(spec):
    for path, item in spec["paths"].items():
        for method in item.keys() - {"parameters"}:
            yield method.upper(), path, item[method]


def objects(node):
    if isinstance(node, dict):
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from objects(child)


def test_the_file_is_current():
    current = spec_yaml() == TEXT

    assert current, "openapi.yaml is out of date: run `make openapi`"


def test_the_file_is_valid_and_the_service_serves_the_same(spec, client):
    OpenAPIV30SpecValidator(spec).validate()
    served = client.get("/openapi.json").json

    assert spec["openapi"] == "3.0.3"
    assert served == spec | {"servers": [{"url": "./"}]}


def test_every_route_of_the_api_is_described_in_the_spec_and_the_guide(spec, client):
    routes = {
        (method, re.sub(r"<(\w+)>", r"{\1}", rule.rule))
        for rule in client.application.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if rule.rule.startswith(("/v1", "/health", "/metrics"))
    }
    guide = (ROOT / "docs/integrator/api.md").read_text(encoding="utf-8")

    assert routes == {(method, path) for method, path, _ in operations(spec)}
    assert [route for route in routes if f"`{' '.join(route)}`" not in guide] == []
    assert [code for code, kind in KINDS.items() if f"| {kind.status} | `{code}` |" not in guide] == []


def test_every_operation_has_an_id_a_description_and_typed_errors(spec):
    for _, _, operation in operations(spec):
        assert operation["operationId"] and operation["summary"] and operation["description"]
        errors = {status: answer for status, answer in operation["responses"].items() if status >= "400"}
        assert "500" in errors
        for status, answer in errors.items():
            content = spec["components"]["responses"][answer["$ref"].rpartition("/")[2]]["content"]
            assert content["application/problem+json"]["schema"]["$ref"].endswith("/ProblemDetails")
            assert content["application/problem+json"]["example"]["status"] == int(status)


def test_every_error_code_is_in_the_spec():
    described = {code for answer in ERROR_ANSWERS.values() for code in answer.codes}

    assert KINDS.keys() - described == {"method_not_allowed"}  # It belongs to no operation.


def test_every_schema_and_field_is_described(spec):
    for name, schema in spec["components"]["schemas"].items():
        assert schema.get("description"), name
        for field, described in schema.get("properties", {}).items():
            assert "$ref" in described or described.get("description"), (name, field)


def test_uncertainty_is_a_choice_told_apart_by_its_model(spec):
    schemas = spec["components"]["schemas"]
    discriminator = schemas["Uncertainty"]["discriminator"]

    assert (discriminator["propertyName"], tuple(discriminator["mapping"])) == ("model", Model.__args__)
    assert [choice["$ref"] for choice in schemas["Uncertainty"]["oneOf"]] == [
        *discriminator["mapping"].values()
    ]
    for model, reference in discriminator["mapping"].items():
        assert schemas[reference.rpartition("/")[2]]["properties"]["model"]["enum"] == [model]


def test_the_spec_avoids_what_trips_generators(spec):
    schemas = spec["components"]["schemas"]

    assert {node.get("format") for node in objects(schemas) if node.get("type") == "number"} == {"double"}
    assert not [node for node in objects(schemas) if None in node.get("enum", ()) or "anyOf" in node]
    assert not [node for node in objects(schemas) if node.get("additionalProperties") is False]
    assert schemas["JobResult"]["additionalProperties"] is True
    assert "additionalProperties" not in schemas["Search"]
    assert schemas["Search"]["properties"]["time_limit"]["exclusiveMinimum"] is True


def test_no_optional_parameter_has_an_example_that_swagger_ui_would_send_unasked(spec):
    optional = [node for node in objects(spec["paths"]) if node.get("in") in ("query", "header")]

    assert optional
    assert [node["name"] for node in optional if "example" in node or "example" in node["schema"]] == []


def test_the_example_request_is_accepted_without_warnings(spec, client):
    example = spec["components"]["schemas"]["JobRequest"]["example"]

    assert client.post("/v1/validate", json=example).json == {"warnings": []}
