"""The files that `flowshop solve` writes."""

import os
from pathlib import Path
from typing import BinaryIO

import click

from flowshop import InvalidRequest, Problem
from flowshop.checks import printable
from schemas.exports import ms_project, schedule
from schemas.exports.solved_job import SolvedJob
from service import charts

RENDERERS = {  # By the option that asks for the file.
    "csv": schedule.schedule_csv,
    "xlsx": schedule.schedule_xlsx,
    "xml": ms_project.schedule_xml,
    "gantt": charts.gantt_svg,
    "flowline": charts.flowline_svg,
}


def check_destinations(destinations: dict[str, Path], source: BinaryIO) -> None:
    """Called before the search, so that a wrong path wastes no search and never overwrites the input."""
    taken = {Path(getattr(source, "name", "<stdin>")).resolve(): "the input"}
    for kind, path in destinations.items():
        name = printable(str(path))
        if str(path) == "-":
            raise click.UsageError(f"--{kind} needs a file name; standard output carries the result.")
        if not path.resolve().parent.is_dir():
            raise click.UsageError(f"--{kind} {name}: there is no such folder.")
        if not path.exists() and not os.access(path.resolve().parent, os.W_OK):
            raise click.UsageError(f"--{kind} {name}: the folder is not writable.")
        if (other := taken.setdefault(path.resolve(), f"--{kind}")) != f"--{kind}":
            raise click.UsageError(f"--{kind} {name} would overwrite {other}.")


def check_exports(destinations: dict[str, Path], problem: Problem) -> None:
    """Refuse before the search what could not be exported after it."""
    if "xml" in destinations:
        try:
            ms_project.check_exportable(problem)
        except InvalidRequest as error:
            where = " That is --start-date for a spreadsheet, and problem.calendar.start_date in JSON."
            hint = "" if problem.calendar else where
            raise click.UsageError(f"--xml: {error.faults[0].message}{hint}") from None


def write_files(destinations: dict[str, Path], job: SolvedJob) -> bool:
    """Whether all were written. If one fails, the user still gets the others and the result."""
    complete = True
    for kind, path in destinations.items():
        try:
            path.write_bytes(RENDERERS[kind](job))
            click.echo(f"Wrote {printable(str(path))}", err=True)
        except (OSError, InvalidRequest) as error:
            cause = f"{error.strerror}." if isinstance(error, OSError) else error.faults[0].message
            click.echo(f"Error: cannot write {printable(str(path))}: {cause}", err=True)
            complete = False
    return complete
