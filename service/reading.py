"""Answers to an uploaded file, as JSON. All but a small file gets a process of its own."""

import json

from schemas.imports import ImportOptions, read_spreadsheet
from schemas.imports.records import FitOptions, fit_records, read_records
from schemas.limits import Limits
from service.subprocesses import run_heavy

SMALL_BYTES = 20_000  # Some hundred rows, which take less time than starting Python would.


def answer_to(body: bytes, options: ImportOptions, limits: Limits) -> bytes:
    """The fit to the file if the options are those of a fit, and else its import."""
    return run_heavy(_answer, body, options, limits, large=len(body) >= SMALL_BYTES)


def _answer(body: bytes, options: ImportOptions, limits: Limits) -> bytes:
    if isinstance(options, FitOptions):
        return json.dumps(fit_records({"": read_records(body, options, limits)})).encode()
    return json.dumps(read_spreadsheet(body, options, limits)).encode()
