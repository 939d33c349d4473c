from flask import Response, jsonify
from flask_smorest import Blueprint

from schemas.imports.records import FitOptionsSchema, FitSchema, load_fit_options, starting_point
from service.openapi.operations import BODY_ERRORS, file_body, operation
from service.routes.imports import answer_upload

blueprint = Blueprint("fits", __name__, url_prefix="/v1/fits", description="Learn spreads from past work.")


@blueprint.post("")
@operation(
    "fitRecords",
    "BrokenJson",
    "Busy",
    *BODY_ERRORS,
    parameters=[{"in": "query", "schema": FitOptionsSchema}],
    requestBody=file_body(
        "The bytes of a CSV or XLSX file, or of a JSON request with progress, or a list of such."
    ),
)
@blueprint.response(200, FitSchema, description="The model, and how its dates held for work left out.")
def fit_past_work() -> Response:
    """Fit spreads to past work

    A table has one row per task with `planned` and `actual`, as durations or as starts and finishes, and
    optionally `project`, `unit`, `stage`, `start`, and `elapsed` for unfinished work. Up to 100,000 rows,
    which take some seconds. Nothing is stored.
    """
    return answer_upload(load_fit_options)


@blueprint.get("/construction")
@operation("getConstructionFit")
@blueprint.response(200, FitSchema, description="The model, with its source and its back-test.")
def get_starting_point() -> Response:
    """Read the fit to public construction records

    A starting point for those who have no records of their own. It suits any stages and unit of time.
    """
    return jsonify(starting_point())
