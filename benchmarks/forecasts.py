"""Whether dates hold: fits on public records, seasonal weather, and the cost of a large fit.

    python -m benchmarks.forecasts --records DIR --weather DIR

The part `large` starts a store and an API of its own on loopback. A missed target fails the run.
"""

import csv
import json
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from datetime import date
from io import BytesIO
from pathlib import Path

import click
import numpy as np
import openpyxl
import psutil
import requests

import flowshop
from benchmarks.engine.common import Setup, table
from flowshop import (
    Analysis,
    Calendar,
    Finding,
    Fit,
    Problem,
    Request,
    Search,
    Stage,
    Uncertainty,
    Unit,
    Weather,
)
from flowshop.fitting import backtest_of
from flowshop.fitting.backtest import Fold, folds_of, forecasts, held, losses
from flowshop.fitting.doubts import doubts
from flowshop.fitting.history import History, history_of
from flowshop.fitting.spreads import fit_spreads
from schemas.imports.records import read_records
from schemas.imports.records.answer import dump_fit
from tests.support.jobs import made_up_request
from tests.support.service import Service

WORKING_DAYS, WET_MM = 40, 5.0
SOURCE = "public records of 29 projects, mostly construction (Batselier and Vanhoucke 2015, Ghent University)"


def load(folder: Path, *names: str) -> History:
    files = (read_records((folder / f"{name}.csv").read_bytes()) for name in names)
    return history_of([task for file in files for task in file.work if task.planned and task.taken])


def one_lognormal(history: History) -> Uncertainty:
    """Two levels, five deviations each way: the empirical model is lognormal in between."""
    weights = 1 / np.bincount(history.project)[history.project]
    mean = np.average(history.logs, weights=weights)
    deviation = np.sqrt(np.average((history.logs - mean) ** 2, weights=weights))
    return Uncertainty(
        "empirical", levels=(0, 1), quantiles=tuple(np.exp(mean + np.array([-5, 5]) * deviation))
    )


MODELS = {
    "Fitted": fit_spreads,
    "One lognormal": one_lognormal,
    "`pert`": lambda _: Uncertainty("pert"),
    "`normal`": lambda _: Uncertainty("normal"),
}


def scored(folds: list[Fold], length: int) -> list[str]:
    if (found := forecasts(folds, length)) is None:
        return ["", ""]
    result = held(found)
    shares = ", ".join(f"{100 * each.share:.0f}" for each in (result.p50, result.p80, result.p95))
    return [shares, "" if result.pinball_loss is None else f"{result.pinball_loss:.4f}"]


def records(setup: Setup) -> None:
    rows = []
    for name in ("ghent", "cesaw", "ghent_unfiltered"):
        history = load(setup.data, name)
        folds = {title: folds_of(history, fitter) for title, fitter in MODELS.items()}
        rows += [
            [name, title, *(cell for length in (1, 10, 50) for cell in scored(own, length))]
            for title, own in folds.items()
        ]
        if name != "ghent_unfiltered":
            _check_stretches(setup, name, folds)
    table(["Records", "Model", "Tasks", "Loss", "Stretches of 10", "Loss", "Of 50", "Loss"], rows)
    _new_york(setup)


def _check_stretches(setup: Setup, name: str, folds: dict[str, list[Fold]]) -> None:
    found = {title: forecasts(own, 10) for title, own in folds.items()}
    fitted, project = held(found["Fitted"]), found["Fitted"].project
    p80, p95 = fitted.p80, fitted.p95
    ranges = f"{p80.share:.1%} ({p80.low:.0%} to {p80.high:.0%}) of {len(project):,} stretches"
    setup.check(f"{name}: P80 holds in 74 to 87 %: {ranges}", 0.74 <= p80.share <= 0.87)
    setup.check(
        f"{name}: P95 holds in 90 %: {p95.share:.1%} ({p95.low:.0%} to {p95.high:.0%})", p95.share >= 0.9
    )
    counts = np.bincount(project)
    for title in list(folds)[1:]:
        gains = (
            np.bincount(project, losses(found[title]) - losses(found["Fitted"]))[counts > 0]
            / counts[counts > 0]
        )
        error = gains.std(ddof=1) / np.sqrt(len(gains))
        level = error if title == "One lognormal" else 0.0  # Level with that one is enough.
        setup.check(
            f"{name}: {title} has a loss higher by {gains.mean():.4f} ± {error:.4f}",
            gains.mean() > -level,
        )


def _new_york(setup: Setup) -> None:
    """Its projects have a few phases each, so there are no stretches."""
    whole, rows = load(setup.data, "nyc", "nyc_unfinished"), []

    def of_finished(history: History) -> Uncertainty:
        return fit_spreads(history.part(~history.unfinished))

    for title, history, fitter in (
        ("Finished work, tested on finished work", whole.part(~whole.unfinished), fit_spreads),
        ("Finished work, tested on all work", whole, of_finished),
        ("All work, tested on all work", whole, fit_spreads),
    ):
        model = fitter(history)
        ratios = ", ".join(f"{ratio:.2f}" for ratio in np.interp([0.5, 0.8], model.levels, model.quantiles))
        rows.append([title, ratios, scored(folds_of(history, fitter), 1)[0]])
    table(["New York, fitted to", "Actual over planned: P50, P80", "Phases"], rows)


def lost_days(file: Path) -> dict[date, bool]:
    with file.open() as lines:
        days = [row for row in csv.DictReader(lines) if row["precip_mm"] and row["tmin_c"]]
    return {
        date.fromisoformat(day["date"]): float(day["precip_mm"]) >= WET_MM or float(day["tmin_c"]) < 0
        for day in days
    }


def weather(folder: Path, setup: Setup) -> None:
    """Alternate years test the model; earlier against later ones also whether the climate kept still."""
    rows = []
    for file in sorted(folder.glob("*.csv")):
        lost = lost_days(file)
        years, outcomes = sorted({day.year for day in lost}), _outcomes(lost, setup.quick)
        middle = len(years) // 2
        for one, other in ((years[::2], years[1::2]), (years[:middle], years[middle:])):
            for seen, unseen in ((one, other), (other, one)):
                months = _months(lost, seen)
                shares = np.mean(
                    [taken <= _foreseen(start, months) for start, taken in outcomes if start.year in unseen],
                    axis=0,
                )
                name = (
                    f"{seen[0]}–{seen[-1]}"
                    if seen[1] == seen[0] + 1
                    else ("even", "odd")[seen[0] % 2] + " years"
                )
                days = f"{sum(months):.0f}, {sum(_months(lost, unseen)):.0f}"
                rows.append([file.stem, name, days, *(f"{100 * share:.0f}" for share in shares)])
                if name.endswith("years"):  # No model of the seasons could make up for another climate.
                    setup.check(
                        f"{file.stem}, {name}: P80 holds in 75 to 87 %: {shares[1]:.1%}",
                        0.75 <= shares[1] <= 0.87,
                    )
    table(["Station", "Months from", "Lost days a year there, and in the rest", "P50", "P80", "P95"], rows)


def _months(lost: dict[date, bool], years: list[int]) -> tuple[float, ...]:
    months = [day.month - 1 for day in lost if lost[day] and day.year in years]
    return tuple(np.bincount(months, minlength=12) / len(years))


def _outcomes(lost: dict[date, bool], quick: bool) -> list[tuple[date, int]]:
    """For every third working day: how many working days a job takes that starts then."""
    working = [day for day in lost if day.weekday() < 5]
    dry = np.cumsum([0, *(not lost[day] for day in working)])
    ends = np.searchsorted(dry, dry + WORKING_DAYS)
    return [(working[at], ends[at] - at) for at in np.flatnonzero(ends < len(dry))[:: 24 if quick else 3]]


def _foreseen(start: date, months: tuple[float, ...]) -> np.ndarray:
    problem = Problem((Stage("outdoors"),), (Unit("job", (WORKING_DAYS,)),), calendar=Calendar(start))
    search = Search(algorithm="none", seed=start.toordinal(), threads=1)
    analysis, seasons = Analysis(scenarios=1000, stability_samples=0), (Weather("rain or frost", months),)
    end = flowshop.solve(Request(problem, search=search, analysis=analysis, weather=seasons)).makespan
    return np.array([end.p50, end.p80, end.p95]) + 1e-9


def large(setup: Setup) -> None:
    text, book = (setup.data / "cesaw.csv").read_bytes(), openpyxl.Workbook(write_only=True)
    sheet, (header, *lines) = book.create_sheet(), csv.reader(text.decode().splitlines())
    sheet.append(header)
    for *names, planned, actual, start in lines:
        sheet.append([*names, float(planned), float(actual), date.fromisoformat(start) if start else None])
    book.save(workbook := BytesIO())
    rows = []
    with tempfile.TemporaryDirectory() as folder, closing(Service(Path(folder), API_PROCESSES=1)) as service:
        service.start_roles(workers=0)
        job_url = f"{service.url}/v1/jobs/{service.submit(made_up_request(5, 2))['id']}"
        for kind, body in (("CSV", text), ("XLSX", workbook.getvalue())):
            seconds, megabytes, polls = _fit_while_polling(service, job_url, body)
            rows.append(
                [kind, f"{seconds:.1f}", f"{megabytes:.0f}", f"{np.median(polls):.0f}", f"{max(polls):.0f}"]
            )
            setup.check(
                f"{len(lines):,} rows as {kind} in 10 s and 500 MB", seconds <= 10 and megabytes <= 500
            )
    table(
        [f"{len(lines):,} rows", "Fit and back-test (s)", "Memory (MB)", "Poll, median (ms)", "Slowest"], rows
    )


def _fit_while_polling(service: Service, job_url: str, body: bytes) -> tuple[float, float, list[float]]:
    polls, peak, began = [], 0.0, time.perf_counter()
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(requests.post, f"{service.url}/v1/fits", body, timeout=300)
        while not answer.done():
            polls.append(service.http.get(job_url).elapsed.total_seconds() * 1000)
            for child in psutil.Process().children(recursive=True):
                with suppress(psutil.Error, OSError, IndexError):
                    if "service.subprocesses" in child.cmdline():
                        status = Path(f"/proc/{child.pid}/status").read_text()
                        peak = max(peak, int(status.partition("VmHWM:")[2].split()[0]) / 1024)
            time.sleep(0.02)
    answer.result().raise_for_status()
    return time.perf_counter() - began, peak, polls


def starting_point(folder: Path) -> dict:
    """Without groups, so that it suits any stages and any unit of time."""

    def pooled(history: History) -> Uncertainty:
        return replace(fit_spreads(history), groups=(), source=SOURCE)

    history = load(folder, "ghent")
    backtest = backtest_of(history, pooled)
    foreign = Finding(
        "public_records", "", "These are other firms' projects. Fit your own records once you have some."
    )
    return dump_fit(Fit(pooled(history), backtest, (foreign, *doubts(history, backtest))))


_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command(help=__doc__)
@click.option("--records", "records_folder", type=_FOLDER, required=True)
@click.option("--weather", "weather_folder", type=_FOLDER)
@click.option("--only", type=click.Choice(["records", "weather", "large"]))
@click.option("--quick", is_flag=True, help="Fewer starts in the weather.")
@click.option(
    "--starting-point", "printing", is_flag=True, help="Only print schemas/imports/records/construction.json."
)
def main(
    records_folder: Path, weather_folder: Path | None, only: str | None, quick: bool, printing: bool
) -> None:
    if printing:
        click.echo(json.dumps(starting_point(records_folder), indent=1, ensure_ascii=False))
        return
    setup = Setup(records_folder, Path(), quick)
    if only in (None, "records"):
        records(setup)
    if only in (None, "weather") and weather_folder:
        weather(weather_folder, setup)
    if only in (None, "large"):
        large(setup)
    if setup.missed:
        raise click.ClickException(f"{len(setup.missed)} targets were missed.")


if __name__ == "__main__":
    main()
