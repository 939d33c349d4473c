from typing import Any

from flask_smorest import Blueprint
from marshmallow import Schema, fields

from flowshop.warnings import find_warnings
from schemas.api.result import FindingSchema
from service.openapi.operations import BODY_ERRORS, REQUEST_BODY, operation
from service.submissions import load_submission, read_json

blueprint = Blueprint("validation", __name__, description="Check a request without solving it.")


class ValidationSchema(Schema):
    """The request would be accepted."""

    warnings = fields.List(
        fields.Nested(FindingSchema), required=True, metadata={"description": "What deserves a second look."}
    )


@blueprint.post("/v1/validate")
@operation("validateRequest", "BrokenJson", *BODY_ERRORS, requestBody=REQUEST_BODY)
@blueprint.response(200, ValidationSchema, description="The request is valid.")
def validate_request() -> dict[str, Any]:
    """Validate a request

    Gives its warnings, or the error that submitting it would give. No job is made.
    """
    return {"warnings": find_warnings(load_submission(read_json()).request)}
