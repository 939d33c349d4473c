"""The parts of the spec that belong to no single route."""

from typing import Any

from apispec.ext.marshmallow import resolver
from flask import Flask
from flask_smorest import Api

from flowshop import __version__
from schemas.api.problem_details import ProblemDetailsSchema
from schemas.api.request import RequestSchema
from service.openapi.converter import Plugin
from service.openapi.operations import ERROR_ANSWERS

_DESCRIPTION = """\
Chooses the order in which units (buildings, orders) pass through the same stages (crews, machines), so that \
the penalty for late units is lowest when durations are uncertain.

1. `POST /v1/jobs` with the problem. A 202 means that the job is stored.
2. `GET /v1/jobs/{id}` until its `status` is `succeeded`, `failed` or `cancelled`.
3. `GET /v1/jobs/{id}/result`.

Every error is `application/problem+json` (RFC 9457) with a stable `code`. After 429 and 503, wait for \
`Retry-After` seconds and try again; an `Idempotency-Key` makes that safe for submissions. Answers may gain \
fields, so ignore those you do not know. Every answer has an `X-Request-Id`, which is yours if you sent one.
"""

_REQUEST_EXAMPLE = {
    "name": "Riverside",
    "problem": {
        "stages": [{"id": "foundations", "lag_after": 3}, {"id": "frame"}],
        "units": [
            {"id": "A", "durations": [7, 8], "due": 28, "weight": 2},
            {"id": "B", "durations": [8, 11], "due": 25, "weight": 7},
        ],
    },
    "uncertainty": {"model": "normal", "cv": 0.2},
    "search": {"time_limit": 5, "seed": 1},
}

# The short names are taken in the languages of generated clients.
_NAMES = {"Request": "JobRequest", "Result": "JobResult", "Import": "ImportResult"}


def _schema_name(schema: Any) -> str:
    name = resolver(schema)
    return _NAMES.get(name, name)


class DescribedApi(Api):
    ERROR_SCHEMA = ProblemDetailsSchema
    DEFAULT_ERROR_RESPONSE_NAME = None  # Each operation names the errors it can give.

    def __init__(self, app: Flask) -> None:
        app.config["OPENAPI_URL_PREFIX"] = "/"
        super().__init__(
            app,
            spec_kwargs={
                "title": "flowshop",
                "version": __version__,
                "openapi_version": "3.0.3",
                "marshmallow_plugin": Plugin(schema_name_resolver=_schema_name),
                "info": {"description": _DESCRIPTION, "license": {"name": "MIT"}},
                "servers": [
                    {"url": "http://127.0.0.1:8000", "description": "`flowshop serve` on your machine."}
                ],
                "security": [{"key": []}, {}],
            },
        )
        del self.spec.components.schemas["PaginationMetadata"]  # flask-smorest's own, which no route uses.
        # On the schema, as the Java generator warns of examples on request bodies.
        self.spec.components.schema("JobRequest", {"example": _REQUEST_EXAMPLE}, schema=RequestSchema)
        self.spec.components.security_scheme(
            "key",
            {"type": "http", "scheme": "bearer", "description": "Needed if the operator has set keys."},
        )
        for name, answer in ERROR_ANSWERS.items():
            self.spec.components.response(name, answer.describe(), lazy=True)

    def _openapi_json(self) -> Any:
        """The served copy points at whichever server it came from, so that Swagger UI calls that one."""
        return self._app.json.response(self.spec.to_dict() | {"servers": [{"url": "./"}]})
