"""Polls while 50 clients fetch exports at once. Fails if a poll takes 200 ms.

    python -m benchmarks.many_exports

Starts a service with default settings on loopback. Each client obeys Retry-After until it has its file.
"""

import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from itertools import cycle, islice
from multiprocessing import get_context
from pathlib import Path

import click
import requests

from benchmarks.service_load import table
from tests.support.jobs import made_up_request
from tests.support.service import Service

FILES = ("schedule.xlsx", "schedule.csv", "gantt.svg", "flowline.svg", "request.xlsx")
SIZES = ((12, 9), (100, 20), (1000, 100))
POLL_PAUSE = 0.02
SLOWEST_POLL_MS = 200


def fetch(url: str) -> int:
    """How often the client was turned away."""
    refusals = 0
    while (answer := requests.get(url, timeout=300)).status_code == 503:
        refusals += 1
        time.sleep(int(answer.headers["Retry-After"]))
    answer.raise_for_status()
    return refusals


def fetch_at_once(job_url: str, clients: int) -> tuple[float, int]:
    """Seconds until all have their files, and the refusals meanwhile."""
    urls = [f"{job_url}/{file}" for file in islice(cycle(FILES), clients)]
    began = time.perf_counter()
    with ThreadPoolExecutor(clients) as threads:
        refusals = sum(threads.map(fetch, urls))
    return time.perf_counter() - began, refusals


def poll_ms(job_url: str) -> float:
    """On a new connection, so that the polls meet every web process."""
    began = time.perf_counter()
    requests.get(job_url, timeout=300).raise_for_status()
    return (time.perf_counter() - began) * 1000


@click.command(help=__doc__)
@click.option("--clients", default=50, show_default=True)
def main(clients: int) -> None:
    rows, slowest = [], 0.0
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Service(Path(folder))) as service,
        # In this process, the clients' threads would delay the polls by themselves.
        ProcessPoolExecutor(1, get_context("spawn")) as elsewhere,
    ):
        service.start()
        for units, stages in SIZES:
            request = made_up_request(units, stages, algorithm="none") | {"uncertainty": {"model": "normal"}}
            request["problem"]["calendar"] = {"start_date": "2027-03-01"}
            job_id = service.submit(request)["id"]
            service.result(job_id)
            job_url, polls = f"{service.url}/v1/jobs/{job_id}", []
            exports = elsewhere.submit(fetch_at_once, job_url, clients)
            while not exports.done():
                polls.append(poll_ms(job_url))
                time.sleep(POLL_PAUSE)
            seconds, refusals = exports.result()
            delays = (f"{pick(polls):.0f}" for pick in (statistics.median, max))
            rows.append([f"{units:,} × {stages}", f"{seconds:.1f}", refusals, len(polls), *delays])
            slowest = max(slowest, *polls)
    table(["Job", f"{clients} exports (s)", "Answers of 503", "Polls", "Poll, median (ms)", "Slowest"], rows)
    if slowest >= SLOWEST_POLL_MS:
        raise click.ClickException(f"A poll took {slowest:.0f} ms, and should take under {SLOWEST_POLL_MS}.")


if __name__ == "__main__":
    main()
