from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import Schema, fields

from flowshop.checks import quoted
from schemas.api.fields import Text
from schemas.api.request import RequestSchema
from schemas.examples import example_names, load_example
from service.errors import Refusal
from service.openapi.operations import operation

blueprint = Blueprint(
    "examples", __name__, url_prefix="/v1/examples", description="Requests that can be posted unchanged."
)

_NAME = {
    "in": "path",
    "name": "name",
    "description": "From the list of examples.",
    "example": "housing_estate",
}


class ExampleSummarySchema(Schema):
    """An example that can be fetched."""

    name = Text("Names the example in URLs.", required=True, example="housing_estate")
    title = Text("For people.", required=True, example="Housing estate")


class ExampleListSchema(Schema):
    """The examples that ship with the service."""

    examples = fields.List(
        fields.Nested(ExampleSummarySchema), required=True, metadata={"description": "Start with the first."}
    )


@blueprint.get("")
@operation("listExamples")
@blueprint.response(200, ExampleListSchema, description="The examples.")
def list_examples() -> dict[str, Any]:
    """List the examples

    Their names and titles.
    """
    return {"examples": [{"name": name, "title": load_example(name)["name"]} for name in example_names()]}


@blueprint.get("/<name>", parameters=[_NAME])
@operation("getExample", "NotFound")
@blueprint.response(200, RequestSchema, description="The request.")
def get_example(name: str) -> Response:
    """Read an example

    A request that can be posted to `/v1/jobs` as it is.
    """
    if name not in (names := example_names()):
        raise Refusal("not_found", f"There is no example {quoted(name)}, only {', '.join(names)}.")
    return jsonify(load_example(name))
