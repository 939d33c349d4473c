from flask import Response
from flask_smorest import Blueprint

from service.context import store
from service.openapi.operations import operation
from workers.metrics import CONTENT_TYPE, render_metrics

blueprint = Blueprint("metrics", __name__, description="Figures for Prometheus.")


@blueprint.get("/metrics")
@operation("getMetrics")
@blueprint.response(
    200,
    {"type": "string"},
    content_type="text/plain",
    description="Prometheus's text format.",
    example="flowshop_store_up 1.0\nflowshop_jobs_queued 0.0\n",
)
def get_metrics() -> Response:
    """Read the metrics

    Queue depth, waiting and run times, outcomes and retries of the whole service, over all keys.
    """
    return Response(render_metrics(store()), content_type=CONTENT_TYPE)
