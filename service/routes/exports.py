import json
import unicodedata
from collections.abc import Callable
from functools import partial
from io import BytesIO

from flask import Response, request, send_file
from flask_smorest import Blueprint

from schemas.exports.ms_project import schedule_xml
from schemas.exports.schedule import schedule_csv, schedule_xlsx
from service.charts import flowline_svg, gantt_svg
from service.context import owner, store
from service.file_queues import file_queue
from service.openapi.operations import BINARY, EXPORT_ERRORS, JOB_ID_PARAMETER, header, operation
from service.rendering import LARGE_REQUEST_BYTES, Renderer, render

blueprint = Blueprint(
    "exports", __name__, url_prefix="/v1/jobs", description="A result as a table, a workbook or a chart."
)

_CSV = "text/csv"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_XML = "application/xml"
_SVG = "image/svg+xml"
_BYTES = "application/octet-stream"
_LONGEST_NAME = 50  # In UTF-8 this still fits the 255 bytes that file systems allow.


def gives(media_type: str) -> Callable:
    headers = {"Content-Disposition": header("Suggests a file name that begins with the job's name.")}
    # Some generators read any text/* as a string, and know files only as application/octet-stream.
    kinds = {_CSV: {"type": "string"}} if media_type == _CSV else {media_type: BINARY, _BYTES: BINARY}
    content = {kind: {"schema": schema} for kind, schema in kinds.items()}
    return blueprint.doc(
        responses={200: {"description": "The file.", "headers": headers, "content": content}}
    )


@blueprint.get("/<id>/schedule.csv", parameters=[JOB_ID_PARAMETER])
@operation("getScheduleCsv", "NoResult", *EXPORT_ERRORS)
@gives(_CSV)
def get_csv(id: str) -> Response:
    """Download the schedule as CSV

    One row per operation, in UTF-8.
    """
    return _export(id, schedule_csv, "schedule.csv", _CSV)


@blueprint.get("/<id>/schedule.xlsx", parameters=[JOB_ID_PARAMETER])
@operation("getScheduleXlsx", "NoResult", *EXPORT_ERRORS)
@gives(XLSX)
def get_workbook(id: str) -> Response:
    """Download the schedule as a workbook

    Sheets for the summary, the units and the operations, with date cells if there is a calendar.
    """
    return _export(id, schedule_xlsx, "schedule.xlsx", XLSX)


@blueprint.get("/<id>/schedule.xml", parameters=[JOB_ID_PARAMETER])
@operation("getScheduleXml", "NoResult", *EXPORT_ERRORS)
@gives(_XML)
def get_ms_project(id: str) -> Response:
    """Download the schedule for MS Project

    Tasks under their units, with links, crews, calendars, deadlines and progress. The answer is 422 if
    the job's request has no calendar (`needs_calendar` in `errors`), or if MS Project cannot hold the plan.
    """
    return _export(id, schedule_xml, "schedule.xml", _XML)


@blueprint.get("/<id>/gantt.svg", parameters=[JOB_ID_PARAMETER])
@operation("getGanttChart", "NoResult", *EXPORT_ERRORS)
@gives(_SVG)
def get_gantt(id: str) -> Response:
    """Draw the Gantt chart

    With due dates, the critical path and the P50 to P95 range of each finish.
    """
    return _export(id, gantt_svg, "gantt.svg", _SVG)


@blueprint.get("/<id>/flowline.svg", parameters=[JOB_ID_PARAMETER])
@operation("getFlowlineChart", "NoResult", *EXPORT_ERRORS)
@gives(_SVG)
def get_flowline(id: str) -> Response:
    """Draw the flowline chart

    Also known as line of balance: each stage's way through the units, over time.
    """
    return _export(id, flowline_svg, "flowline.svg", _SVG)


def _export(job_id: str, renderer: Renderer, ending: str, media_type: str) -> Response:
    name, document = file_name(job_id, ending), store().request(owner(), job_id)
    with file_queue(large=len(document) > LARGE_REQUEST_BYTES).turn() as run:
        # Only now, so that a request which is turned away never unpacks a large result.
        result = store().result(owner(), job_id)
        content = run(partial(render, renderer, document, result))
    return download(content, name, media_type)


def download(content: bytes, name: str, media_type: str) -> Response:
    response = send_file(
        BytesIO(content),
        request.accept_mimetypes.best_match([media_type, _BYTES], default=media_type),
        as_attachment=media_type != _SVG,
        download_name=name,
        conditional=False,
    )
    response.headers["Cache-Control"] = "no-store"
    return response


def file_name(job_id: str, ending: str) -> str:
    """Only letters and digits of the job's name: the rest could mean something to a header, shell or disk."""
    job_name = json.loads(store().get(owner(), job_id).name_json) or ""
    letters = unicodedata.normalize("NFKC", job_name)[:_LONGEST_NAME]
    words = "".join(sign if unicodedata.category(sign)[0] in "LMN" else " " for sign in letters).split()
    return "-".join([*words, ending])
