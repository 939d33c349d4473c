from collections.abc import Callable
from functools import partial

from flask import Response, request
from flask_smorest import Blueprint

from schemas.imports import ImportOptions, ImportOptionsSchema, ImportSchema, load_import_options
from service.bodies import read_file_body, stated_encoding
from service.context import json_response, settings
from service.file_queues import file_queue
from service.openapi.operations import BODY_ERRORS, file_body, operation
from service.reading import SMALL_BYTES, answer_to

blueprint = Blueprint("imports", __name__, description="Turn a spreadsheet into a problem.")


@blueprint.post("/v1/imports")
@operation(
    "importSpreadsheet",
    "Busy",
    *BODY_ERRORS,
    parameters=[{"in": "query", "schema": ImportOptionsSchema}],
    requestBody=file_body("The bytes of a CSV or XLSX file. The format is recognised from them."),
)
@blueprint.response(200, ImportSchema, description="The problem, and how the file was read.")
def import_spreadsheet() -> Response:
    """Import a spreadsheet

    The file has a header row and one row per unit: the id first, optional columns for due date, weight and
    release, and one column per stage. Or it has one row per operation: order, step, work centre and time.
    Where it is ambiguous, the 422 names the cell and the parameter that settles it. Nothing is stored.

    A workbook may have further sheets for the rest of a request, as in `/v1/imports/template.xlsx`.
    """
    return answer_upload(load_import_options)


def answer_upload(load_options: Callable[[dict[str, list[str]]], ImportOptions]) -> Response:
    """For a file in the body, with its options in the query string."""
    limits = settings().limits
    body = read_file_body(limits.body_bytes)
    options = load_options(stated_encoding() | request.args.to_dict(flat=False))
    with file_queue(large=len(body) >= SMALL_BYTES).turn() as run:
        return json_response(run(partial(answer_to, body, options, limits)))
