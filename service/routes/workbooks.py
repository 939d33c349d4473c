from functools import partial

from flask import Response
from flask_smorest import Blueprint

from service.context import owner, store
from service.file_queues import file_queue
from service.openapi.operations import EXPORT_ERRORS, JOB_ID_PARAMETER, operation
from service.rendering import LARGE_REQUEST_BYTES, render_request
from service.routes.exports import XLSX, download, file_name, gives

blueprint = Blueprint("workbooks", __name__, description="A whole request as a workbook to edit and import.")


@blueprint.get("/v1/jobs/<id>/request.xlsx", parameters=[JOB_ID_PARAMETER])
@operation("getRequestXlsx", *EXPORT_ERRORS)
@gives(XLSX)
def get_request_workbook(id: str) -> Response:
    """Download a job's request as a workbook

    Importing it gives the same request, but for the webhook, which is left out. The job need not have ended.
    """
    name, document = file_name(id, "request.xlsx"), store().request(owner(), id)
    with file_queue(large=len(document) > LARGE_REQUEST_BYTES).turn() as run:
        content = run(partial(render_request, document))
    return download(content, name, XLSX)


@blueprint.get("/v1/imports/template.xlsx")
@operation("getTemplateXlsx")
@gives(XLSX)
def get_template() -> Response:
    """Download a workbook to fill in

    It has a sheet for every part of a request, explains each, and can be imported as it is.
    """
    from schemas.workbook.template import template_xlsx

    return download(template_xlsx(), "flowshop-template.xlsx", XLSX)
