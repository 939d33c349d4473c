"""The files that `flowshop solve` writes."""

import os
from pathlib import Path
from typing import Any, BinaryIO

import click

from flowshop import InvalidRequest, Problem
from flowshop.checks import printable
from schemas.exports import ms_project, schedule

Record = dict[str, Any]

FILE_KINDS: tuple[str, ...] = ("csv", "xlsx", "xml", "gantt", "flowline")


def check_destinations(destinations: dict[str, Path], source: BinaryIO) -> None:
    """Before the search, so that a slip costs neither its time nor the user's own file."""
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
    """Also before the search, once the plan has been read."""
    if "xml" in destinations:
        try:
            ms_project.check_exportable(problem)
        except InvalidRequest as error:
            where = " That is --start-date for a spreadsheet, and problem.calendar.start_date in JSON."
            hint = where * (problem.calendar is None)
            raise click.UsageError(f"--xml: {error.faults[0].message}{hint}") from None


def write_files(destinations: dict[str, Path], document: Record, result: Record) -> bool:
    """Whether all were written. One that fails keeps neither the others nor the result from the user."""
    complete = True
    for kind, path in destinations.items():
        try:
            path.write_bytes(_render(kind, document, result))
            click.echo(f"Wrote {printable(str(path))}", err=True)
        except OSError as error:
            click.echo(f"Error: cannot write {printable(str(path))}: {error.strerror}.", err=True)
            complete = False
        except InvalidRequest as error:
            click.echo(f"Error: cannot write {printable(str(path))}: {error.faults[0].message}", err=True)
            complete = False
    return complete


def _render(kind: str, document: Record, result: Record) -> bytes:
    if kind in ("csv", "xlsx"):
        return (schedule.schedule_csv if kind == "csv" else schedule.schedule_xlsx)(document, result)
    if kind == "xml":
        return ms_project.schedule_xml(document, result)
    from service import charts

    return (charts.gantt_svg if kind == "gantt" else charts.flowline_svg)(document, result).encode()
