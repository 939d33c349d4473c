"""What `flowshop solve` reads: a request or a spreadsheet, with the command's options laid over it."""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO

import click

from flowshop.checks import printable, quoted
from schemas.api.request import Submission, load_request
from schemas.api.strict import is_unset
from schemas.decoding import decode_json, looks_like_json
from schemas.examples import EXAMPLES_FOLDER, example_names
from schemas.imports import ImportOptionsSchema, load_import_options, read_spreadsheet
from schemas.limits import Limits
from service.cli.import_flags import flag, with_flags
from service.cli.solve_additions import alternative, fitted_spreads, one_more_crew
from service.cli.sources import read_source, refusals

_IMPORT_SCHEMA = ImportOptionsSchema()
_IMPORT_OPTIONS = list(_IMPORT_SCHEMA.fields)
_OVERRIDES = {
    "uncertainty": ("model", "cv", "low", "high", "rate", "correlation"),
    "search": ("objective", "algorithm", "time_limit", "max_iterations", "seed", "threads", "pinned"),
}


def example_file(name: str) -> BinaryIO:
    if name not in example_names():
        raise click.UsageError(
            f"There is no example {quoted(name)}. Choose from {', '.join(example_names())}."
        )
    return (EXAMPLES_FOLDER / f"{name}.json").open("rb")


def load_submission(source: BinaryIO, options: dict[str, Any]) -> Submission:
    name, body, limits = read_source(source)
    with refusals(name, "cannot be solved", _IMPORT_SCHEMA, options):
        as_json = name.lower().endswith(".json") or looks_like_json(body)
        data = _request(body, options, limits) if as_json else _spreadsheet(body, name, options, limits)
        if isinstance(data, dict):
            _lay_over(data, options)
        submission = load_request(data, limits)
        added = [alternative(text) for text in options.get("tries", ())]
        if "try_crews" in options:
            added += map(asdict, one_more_crew(submission.request))
        if added:  # Loaded anew, so that they are checked like the request's own.
            alternatives = submission.document.get("alternatives", []) + added
            submission = load_request(submission.document | {"alternatives": alternatives}, limits)
    if submission.webhook_url:
        click.echo("Note: only the service calls webhooks; this one is ignored.", err=True)
    return submission


def _request(body: bytes, options: dict[str, Any], limits: Limits) -> object:
    if stray := [name for name in options if name in _IMPORT_OPTIONS and name != "encoding"]:
        raise click.UsageError(f"{flag(stray[0])} is for spreadsheets, but this is a JSON request.")
    return decode_json(body, options.get("encoding"), limits)


def _spreadsheet(body: bytes, name: str, options: dict[str, Any], limits: Limits) -> dict[str, Any]:
    import_options = load_import_options({key: options[key] for key in options if key in _IMPORT_OPTIONS})
    imported = read_spreadsheet(body, import_options, limits)
    for line in _reading(imported):
        click.echo(line, err=True)
    return {"name": printable(Path(name).stem, 100) if name != "<stdin>" else None} | imported


def _reading(imported: dict[str, Any]) -> Iterable[str]:
    how = ", ".join(f"{key.replace('_', ' ')} {value}" for key, value in imported["reading"].items())
    count = len(imported["problem"]["units"])
    yield f"Read {count} {'unit' if count == 1 else 'units'} ({how})."
    by_role: dict[str, list[str]] = {}
    for column in imported["columns"]:
        by_role.setdefault(column["role"], []).append(f"{column['column']} {quoted(column['header'])}")
    for role, columns in by_role.items():
        yield f"  {'stages' if role == 'stage' else role}: {', '.join(columns)}"
    for warning in imported["warnings"]:
        yield f"Warning: {with_flags(warning['message'], _IMPORT_SCHEMA)}"


def _lay_over(data: dict[str, Any], options: dict[str, Any]) -> None:
    """On the JSON, before it is checked: an option may replace a value that would be refused."""
    if "spreads" in options:
        if "model" in options:
            raise click.UsageError("Give either --spreads or --model.")
        data["uncertainty"] = fitted_spreads(options["spreads"])
    for part, names in _OVERRIDES.items():
        if not (given := {name: options[name] for name in names if name in options}):
            continue
        if is_unset(data.get(part)) or _changes_model(data[part], given):
            data[part] = {}
        if isinstance(data[part], dict):
            data[part].update(given)


def _changes_model(uncertainty: object, given: dict[str, Any]) -> bool:
    """Another model has other parameters, so the request's own are dropped."""
    stated = uncertainty.get("model") if isinstance(uncertainty, dict) else None
    return "model" in given and str(stated).lower() != given["model"]
