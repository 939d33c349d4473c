from flask_smorest import Blueprint
from marshmallow import Schema

from schemas.api.fields import Text
from service.context import store
from service.errors import TRY_AGAIN, Refusal
from service.openapi.operations import operation

blueprint = Blueprint("health", __name__, url_prefix="/health", description="Probes. They need no key.")


class HealthSchema(Schema):
    """A probe that passed."""

    status = Text("Always `ok`.", required=True, example="ok")


@blueprint.get("/live")
@operation("checkLive", public=True)
@blueprint.response(200, HealthSchema, description="The web process answers.")
def check_live() -> dict[str, str]:
    """Is the web process alive?

    Does not depend on Redis or the workers, so their outage is no reason to restart it.
    """
    return {"status": "ok"}


@blueprint.get("/ready")
@operation("checkReady", "NotReady", public=True)
@blueprint.response(200, HealthSchema, description="Jobs can be stored and run.")
def check_ready() -> dict[str, str]:
    """Is the service ready?

    It is when Redis answers and a warm worker is up.
    """
    if not store().live_workers():
        store().connection.require_writable()  # If workers cannot report, that is the cause to name.
        raise Refusal("no_worker", "No worker is up and warm. Jobs are accepted and wait for one.", TRY_AGAIN)
    return {"status": "ok"}
