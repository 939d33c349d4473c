"""Makes files from the store's JSON. This runs in a child of the web process, which alone parses it."""

import json
from collections.abc import Callable

from schemas.exports.solved_job import SolvedJob, stored_job

Renderer = Callable[[SolvedJob], bytes]

# Reached at about 4,000 operations. Below that, starting Python would take longer than the export.
LARGE_REQUEST_BYTES = 15_000


def render(renderer: Renderer, document: bytes, result: bytes) -> bytes:
    return renderer(stored_job(json.loads(document), json.loads(result)))


def render_request(document: bytes) -> bytes:
    """The request alone, as a workbook."""
    from schemas.workbook.writing import request_xlsx  # Slow to import.

    return request_xlsx(json.loads(document))
