"""`flowshop fit`: spreads from records of past work, without a server."""

import json
from pathlib import Path
from typing import Any, BinaryIO

import click

from schemas.imports.records import FitOptionsSchema, fit_records, load_fit_options, read_records
from service.cli.import_flags import flags_of, given_flags, with_flags
from service.cli.sources import read_source, refusals

_SCHEMA = FitOptionsSchema()


@click.command(short_help="Fit spreads to records of past work, and back-test them.")
@click.argument("files", metavar="FILE...", type=click.File("rb"), nargs=-1, required=True)
@click.option("--json", "as_json", is_flag=True, help="Print the fit as JSON, as the API returns it.")
@click.option(
    "--save",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Write that JSON, for flowshop solve --spreads.",
)
@flags_of(_SCHEMA)
def fit(files: tuple[BinaryIO, ...], as_json: bool, save: Path | None, **options: Any) -> None:
    """Learn from FILE how long work takes against its plan, and test how often the dates would have held.

    FILE is a CSV file or a workbook with one row per task: planned and actual, as durations or as starts and
    finishes, and optionally project, unit, stage, start, and elapsed for unfinished work. Or it is a request
    with progress. Several files are fitted together.

    Exit codes: 0 fitted, 1 faulty input or the file could not be written, 2 wrong usage.
    """
    given = given_flags(options)
    if save and save.exists():
        on_disk = [file.name for file in files if Path(file.name).exists()]
        if any(map(save.samefile, on_disk)):
            raise click.UsageError("--save would overwrite the records.")
    records = {}
    for file in files:
        name, body, limits = read_source(file)
        with refusals(name, "cannot be fitted", _SCHEMA, given):
            records[name] = read_records(body, load_fit_options(given), limits)
    with refusals(", ".join(records), "cannot be fitted", _SCHEMA, given):
        answer = fit_records(records)
    text = json.dumps(answer)
    if as_json:
        click.echo(text)
    else:
        from service.cli.fit_report import print_fit  # rich is slow to import.

        for column in answer.get("columns", ()):
            role = column["role"].replace("_", " ")
            click.echo(f"  {role}: {column['column']} {column['header']!r}", err=True)
        print_fit(answer, [with_flags(warning["message"], _SCHEMA) for warning in answer["warnings"]])
    if save:
        try:
            save.write_text(text + "\n")
        except OSError as error:
            raise click.ClickException(
                f"Cannot write {click.format_filename(save)}: {error.strerror}."
            ) from None
