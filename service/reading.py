"""Answers to an uploaded file, as JSON. This runs in a child of the web process."""

import json

from schemas.imports import ImportOptions, read_spreadsheet
from schemas.imports.records import FitOptions, fit_records, read_records
from schemas.limits import Limits

SMALL_BYTES = 20_000  # Some hundred rows, which take less time than starting Python would.


def answer_to(body: bytes, options: ImportOptions, limits: Limits) -> bytes:
    """The fit to the file if the options are those of a fit, and else its import."""
    if isinstance(options, FitOptions):
        return json.dumps(fit_records({"": read_records(body, options, limits)})).encode()
    return json.dumps(read_spreadsheet(body, options, limits)).encode()
