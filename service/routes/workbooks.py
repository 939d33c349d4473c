from flask import Response
from flask_smorest import Blueprint

from service.context import owner, store
from service.openapi.operations import JOB_ERRORS, JOB_ID_PARAMETER, operation
from service.rendering import render_request
from service.routes.exports import XLSX, download, file_name, gives

blueprint = Blueprint("workbooks", __name__, description="A whole request as a workbook to edit and import.")


@blueprint.get("/v1/jobs/<id>/request.xlsx", parameters=[JOB_ID_PARAMETER])
@operation("getRequestXlsx", *JOB_ERRORS)
@gives(XLSX)
def get_request_workbook(id: str) -> Response:
    """Download a job's request as a workbook

    Importing it gives the same request, but for the webhook, which is left out. The job need not have ended.
    """
    name = file_name(id, "request.xlsx")
    return download(render_request(store().request(owner(), id)), name, XLSX)


@blueprint.get("/v1/imports/template.xlsx")
@operation("getTemplateXlsx")
@gives(XLSX)
def get_template() -> Response:
    """Download a workbook to fill in

    It has a sheet for every part of a request, explains each, and can be imported as it is.
    """
    from schemas.workbook.template import template_xlsx

    return download(template_xlsx(), "flowshop-template.xlsx", XLSX)
