import json
from io import BytesIO

from flask import Response, request, send_file
from flask_smorest import Blueprint

from service.context import owner, store
from service.openapi.operations import JOB_ERRORS, JOB_ID_PARAMETER, operation
from service.rendering import render
from service.routes.exports import _BYTES, _XLSX, _file_name, _gives

blueprint = Blueprint("workbooks", __name__, description="A whole request as a workbook to edit and import.")

_LARGE_REQUEST_BYTES = 15_000  # At about 4,000 operations, as for a result.


@blueprint.get("/v1/jobs/<id>/request.xlsx", parameters=[JOB_ID_PARAMETER])
@operation("getRequestXlsx", *JOB_ERRORS)
@_gives(_XLSX)
def get_request_workbook(id: str) -> Response:
    """Download a job's request as a workbook

    Importing it gives the same request, but for the webhook, which is left out. The job need not have ended.
    """
    from schemas.workbook.writing import request_xlsx

    name, document = json.loads(store().get(owner(), id).name_json), store().request(owner(), id)
    content = render(request_xlsx, document, b"null", large=len(document) > _LARGE_REQUEST_BYTES)
    return _download(content, _file_name(name or "", "request.xlsx"))


@blueprint.get("/v1/imports/template.xlsx")
@operation("getTemplateXlsx")
@_gives(_XLSX)
def get_template() -> Response:
    """Download a workbook to fill in

    It has a sheet for every part of a request, explains each, and can be imported as it is.
    """
    from schemas.workbook.template import template_xlsx

    return _download(template_xlsx(), "flowshop-template.xlsx")


def _download(content: bytes, name: str) -> Response:
    media_type = request.accept_mimetypes.best_match([_XLSX, _BYTES], default=_XLSX)
    response = send_file(BytesIO(content), media_type, True, name, conditional=False)
    response.headers["Cache-Control"] = "no-store"
    return response
