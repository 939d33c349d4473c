"""What a view needs from the app and from the request in hand."""

from functools import cached_property

from flask import Response, current_app, request

from service.request_log import OWNER
from workers.settings import Settings
from workers.store import JobStore


class Backend:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @cached_property
    def store(self) -> JobStore:
        """Made on first use, so that the spec can be written without the address of a Redis."""
        return JobStore(self.settings)


def settings() -> Settings:
    return current_app.extensions["flowshop"].settings


def store() -> JobStore:
    return current_app.extensions["flowshop"].store


def owner() -> str:
    """The name of the caller's key."""
    return request.environ[OWNER]


def json_response(text: bytes, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    """For JSON that is text already, as the store's is: parsing and dumping it again would only cost time."""
    return Response(text, status, headers, content_type="application/json")
