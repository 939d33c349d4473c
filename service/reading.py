"""Answers to an uploaded file, as JSON. All but a small file gets a process of its own."""

import json
from dataclasses import asdict
from typing import Any

from schemas.imports import ImportOptions, read_spreadsheet
from schemas.imports.records import FitOptions, fit_records, read_records
from schemas.limits import Limits
from service.subprocesses import run_in_subprocess

SMALL_BYTES = 20_000  # Some hundred rows, which take less time than starting Python would.


def answer_to(body: bytes, options: ImportOptions, limits: Limits) -> bytes:
    """The fit to the file if the options are those of a fit, and else its import."""
    work = _fit if isinstance(options, FitOptions) else _import
    settings = json.dumps([asdict(options), asdict(limits)])
    return work(settings, body) if len(body) < SMALL_BYTES else run_in_subprocess(work, settings, body)


def _import(settings: str, body: bytes) -> bytes:
    options, limits = _unpacked(settings)
    return json.dumps(read_spreadsheet(body, ImportOptions(**options), limits)).encode()


def _fit(settings: str, body: bytes) -> bytes:
    options, limits = _unpacked(settings)
    return json.dumps(fit_records({"": read_records(body, FitOptions(**options), limits)})).encode()


def _unpacked(settings: str) -> tuple[dict[str, Any], Limits]:
    options, limits = json.loads(settings)
    return {name: tuple(each) if isinstance(each, list) else each for name, each in options.items()}, Limits(
        **limits
    )
