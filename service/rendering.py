"""Makes files from the store's JSON. A large job gets a process of its own, and is only parsed there."""

import json
from collections.abc import Callable

from schemas.exports.solved_job import SolvedJob, stored_job
from service.subprocesses import run_heavy

Renderer = Callable[[SolvedJob], bytes]

# Both are reached at about 4,000 operations. Below that, starting Python would take longer than the export.
LARGE_RESULT_BYTES = 500_000
LARGE_REQUEST_BYTES = 15_000


def render(renderer: Renderer, document: bytes, result: bytes) -> bytes:
    return run_heavy(_render, renderer, document, result, large=len(result) >= LARGE_RESULT_BYTES)


def render_request(document: bytes) -> bytes:
    """The request alone, as a workbook."""
    return run_heavy(_render_request, document, large=len(document) > LARGE_REQUEST_BYTES)


def _render(renderer: Renderer, document: bytes, result: bytes) -> bytes:
    return renderer(stored_job(json.loads(document), json.loads(result)))


def _render_request(document: bytes) -> bytes:
    from schemas.workbook.writing import request_xlsx  # Slow to import.

    return request_xlsx(json.loads(document))
