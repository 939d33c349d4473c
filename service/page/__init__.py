"""The planner page: static files that talk to the public API, and one module made from the model."""

import json
from dataclasses import is_dataclass
from typing import Any

from flask import Blueprint, Response

from flowshop.description import fields_of
from flowshop.model import Request
from flowshop.model.uncertainty import MODEL_PARAMETERS

# Charts are fetched with the key and shown from blob: addresses, as images, in which nothing can run.
CONTENT_SECURITY_POLICY = "; ".join(
    [
        "default-src 'none'",
        "script-src 'self'",
        "style-src 'self'",
        "img-src 'self' blob:",
        "connect-src 'self'",
        "base-uri 'none'",
        "form-action 'none'",
        "frame-ancestors 'none'",
        "require-trusted-types-for 'script'",
        "trusted-types 'none'",
    ]
)

blueprint = Blueprint("page", __name__, static_folder="static", static_url_path="/planner")


@blueprint.get("/")
def index() -> Response:
    return blueprint.send_static_file("index.html")


@blueprint.get("/planner/description.js")
def description() -> Response:
    """What the model says of its fields, so that the page keeps no lists of its own."""
    constants = {"FIELDS": _fields_within(Request), "MODEL_PARAMETERS": MODEL_PARAMETERS}
    lines = (f"export const {name} = {json.dumps(value)};\n" for name, value in constants.items())
    return Response("".join(lines), mimetype="text/javascript")


def _fields_within(part: type) -> dict[str, dict[str, Any]]:
    """Those of `part` and of every class within it, by the name of the class and the key in a request."""
    found: dict[str, dict[str, Any]] = {part.__name__: {}}
    for field in fields_of(part).values():
        found[part.__name__][field.key] = {
            "kind": field.kind.__name__,
            "dimension": field.dimension,
            "default": field.default if isinstance(field.default, str | int | float) else None,
            "isChoice": bool(field.choices),
            "isList": field.depth > 0,
            "perStage": field.per_stage,
        }
        if is_dataclass(field.kind):
            found |= _fields_within(field.kind)
    return found


@blueprint.after_request
def lock_down(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = CONTENT_SECURITY_POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "no-referrer"
    return response
