"""`flowshop solve`: one request or spreadsheet, solved without a server."""

import gc
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, get_args

import click

import flowshop
from flowshop.model import Algorithm, Model, Objective
from flowshop.result import OnProgress
from schemas.api.result import dump_result
from schemas.exports.solved_job import SolvedJob
from schemas.imports import ImportOptionsSchema
from service.cli.import_flags import flags_of, given_flags
from service.cli.solve_input import example_file, load_submission
from service.cli.solve_output import RENDERERS, check_destinations, check_exports, write_files

EXIT_NOT_WRITTEN, EXIT_INTERRUPTED = 3, 130

_DESTINATION = click.Path(dir_okay=False, writable=True, readable=False, path_type=Path)
_BLAS = "scipy.linalg.cython_blas"


def _choice(name: str, choices: Any, description: str) -> Callable[..., Any]:
    return click.option(name, type=click.Choice(list(choices), case_sensitive=False), help=description)


@click.command(short_help="Solve a request or a spreadsheet without a server.")
@click.argument("file", type=click.File("rb"), required=False)
@click.option("--example", metavar="NAME", help="Solve a bundled example, such as housing_estate, not FILE.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON, as the API returns it.")
@click.option("--csv", type=_DESTINATION, help="Write the schedule as CSV.")
@click.option("--xlsx", type=_DESTINATION, help="Write the schedule as a workbook.")
@click.option("--xml", type=_DESTINATION, help="Write the schedule for MS Project. Needs a calendar.")
@click.option("--gantt", type=_DESTINATION, help="Write the Gantt chart as SVG.")
@click.option("--flowline", type=_DESTINATION, help="Write the flowline chart as SVG.")
@click.option(
    "--spreads",
    metavar="FILE|construction",
    help="How durations vary: a saved flowshop fit, or the one to public construction records.",
)
@_choice("--model", [name for name in get_args(Model) if name != "empirical"], "Or an assumed model.")
@click.option("--cv", type=float, help="For normal and lognormal: deviation as a share of the duration.")
@click.option("--low", type=float, help="For models with a range: the shortest duration, as a share.")
@click.option("--high", type=float, help="For models with a range: the longest duration, as a multiple.")
@click.option("--rate", type=float, help="For erlang: the rate.")
@click.option("--correlation", type=float, help="Of the durations' normal scores: delay that they share.")
@click.option(
    "--try",
    "tries",
    metavar="STAGE:CHANGE",
    multiple=True,
    help="Price an alternative, such as Roof:3 (crews) or Roof:0.8x@500 (durations, cost). Repeatable.",
)
@click.option("--try-crews", is_flag=True, default=None, help="Price one more crew at each stage.")
@_choice("--objective", get_args(Objective), "What to minimise.")
@_choice("--algorithm", get_args(Algorithm), "none scores the listed order.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For search and analysis.")
@click.option("--max-iterations", type=int, help="With --seed and --threads, makes the result repeatable.")
@click.option("--seed", type=int, help="Default: drawn at random.")
@click.option("--threads", type=int, help="Default: one per core, at most 8.")
@click.option("--pinned", type=int, help="This many of the first units keep their places.")
@click.option("--encoding", metavar="NAME", help="Of a file that is not Unicode, such as windows-1250.")
@flags_of(ImportOptionsSchema(), "Spreadsheets: ", but=["encoding"])
def solve(file: BinaryIO | None, example: str | None, as_json: bool, **options: Any) -> None:
    """Find the best order for FILE: a JSON request, a CSV file, an XLSX workbook, or - for standard input.

    Options take precedence over the request. Ctrl-C stops early with the best order so far.

    Exit codes: 0 solved, 1 faulty input, 2 wrong usage, 3 a file could not be written, 130 interrupted.
    """
    if (file is None) == (example is None):
        raise click.UsageError("Give either FILE or --example NAME.")
    given = given_flags(options)
    destinations = {kind: given.pop(kind) for kind in RENDERERS if kind in given}
    try:
        with file or example_file(example or "") as source:
            check_destinations(destinations, source)
            submission = load_submission(source, given)
        check_exports(destinations, submission.request.problem)
        with _engine(), _stop_on_interrupt() as stop, _progress_bar(stop) as on_progress:
            result = flowshop.solve(submission.request, on_progress)
    except KeyboardInterrupt:
        click.echo("\nInterrupted.", err=True)
        sys.exit(EXIT_INTERRUPTED)
    job = SolvedJob(submission.name, submission.request, dump_result(result, submission.request))
    written = write_files(destinations, job)
    if as_json:
        click.echo(json.dumps(job.result, indent=2 if sys.stdout.isatty() else None))
    else:
        from service.cli.solve_report import print_report  # rich is slow to import.

        print_report(job, result)
    if not written:
        sys.exit(EXIT_NOT_WRITTEN)


def _engine() -> AbstractContextManager[None]:
    """Import numba without the garbage collector, which is slow to walk its many lasting objects."""
    gc.disable()
    # numba would also import scipy's linear algebra where it is installed, which no kernel uses.
    sys.modules.setdefault(_BLAS, None)  # type: ignore[arg-type]
    try:
        from numba.core.registry import cpu_target

        from flowshop.solver.warming import for_one_job

        cpu_target.target_context.refresh()
    finally:
        if sys.modules[_BLAS] is None:
            del sys.modules[_BLAS]
        gc.freeze()
        gc.enable()
    return for_one_job(_announce_compilation)


def _announce_compilation() -> None:
    click.echo(
        "Compiling for this processor what this job needs. It takes up to a minute, once.",
        err=True,
    )


@contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event; a second one interrupts as usual."""
    stop = threading.Event()

    def request_stop(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, request_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def _progress_bar(stop: threading.Event) -> Iterator[OnProgress]:
    if not sys.stderr.isatty():
        yield lambda _: stop.is_set()
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = BarColumn(24), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("starting", total=1)

        def show(progress: flowshop.Progress) -> bool:
            best = "" if progress.best_objective is None else f"best {progress.best_objective:,.2f}  "
            state = "stopping" if stop.is_set() else "Ctrl-C stops early"
            bar.update(task, completed=progress.fraction, description=best + state)
            return stop.is_set()

        yield show
