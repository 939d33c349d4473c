"""Reads a request to solve. Submitting and validating share this, so they cannot disagree."""

from flask import request

from flowshop import InvalidRequest
from flowshop.checks import MAX_FAULTS
from schemas.api.request import Submission, load_request
from schemas.decoding import decode_json
from service.bodies import read_json_body
from service.context import settings
from workers.webhooks import find_webhook_faults


def read_json() -> object:
    limits = settings().limits
    return decode_json(read_json_body(limits.body_bytes), request.mimetype_params.get("charset"), limits)


def load_submission(data: object) -> Submission:
    try:
        submission = load_request(data, settings().limits)
    except InvalidRequest as invalid:
        # A refused webhook is reported now, not after the client has mended everything else.
        known = any(fault.path.startswith("/webhook") for fault in invalid.faults)
        further = [] if known else find_webhook_faults(_webhook_url(data), settings())
        raise InvalidRequest([*invalid.faults, *further][:MAX_FAULTS]) from None
    if faults := find_webhook_faults(submission.webhook_url, settings()):
        raise InvalidRequest(faults)
    return submission


def _webhook_url(data: object) -> str | None:
    match data:
        case {"webhook": {"url": str(url)}}:
            return url.strip()
    return None
