from flask import Response, request
from flask_smorest import Blueprint

from schemas.imports import ImportOptionsSchema, ImportSchema, load_import_options
from service.bodies import read_file_body, stated_encoding
from service.context import settings
from service.openapi.operations import BINARY, BODY_ERRORS, operation
from service.reading import answer_to

blueprint = Blueprint("imports", __name__, description="Turn a spreadsheet into a problem.")


@blueprint.post("/v1/imports")
@operation(
    "importSpreadsheet",
    *BODY_ERRORS,
    parameters=[{"in": "query", "schema": ImportOptionsSchema}],
    requestBody={
        "description": "The bytes of a CSV or XLSX file. The format is recognised from them.",
        "required": True,
        "content": {"application/octet-stream": {"schema": BINARY}},
    },
)
@blueprint.response(200, ImportSchema, description="The problem, and how the file was read.")
def import_spreadsheet() -> Response:
    """Import a spreadsheet

    The file has a header row and one row per unit: the id first, optional columns for due date, weight and
    release, and one column per stage. Or it has one row per operation: order, step, work centre and time.
    Where it is ambiguous, the 422 names the cell and the parameter that settles it. Nothing is stored.

    A workbook may have further sheets for the rest of a request, as in `/v1/imports/template.xlsx`.
    """
    limits = settings().limits
    body = read_file_body(limits.body_bytes)
    options = load_import_options(stated_encoding() | request.args.to_dict(flat=False))
    return Response(answer_to(body, options, limits), mimetype="application/json")
