"""The workbook of a 1,000 × 100 job, and polls meanwhile, beside the last release.

    python -m benchmarks.workbook

Starts a store, a worker and two APIs on loopback: this checkout's and, from git's history, the release's.
Each has one web process, so that the polls meet the export.
"""

import io
import statistics
import subprocess
import tarfile
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import click
import psutil
import requests

from benchmarks.service_load import answers, table
from tests.support.jobs import made_up_request
from tests.support.processes import family, kill
from tests.support.redis_server import free_port
from tests.support.released import RELEASED
from tests.support.service import FLOWSHOP, Service, environment
from tests.support.waiting import wait_until

POLL_PAUSE = 0.02


def start_released_api(service: Service, stack: ExitStack) -> str:
    sources, port = service.folder / "released", free_port()
    archive = subprocess.check_output(["git", "archive", RELEASED], cwd=Path(__file__).parents[1])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(sources, filter="data")
    variables = environment(**service.settings, PORT=port) | {"PYTHONPATH": str(sources)}
    api = psutil.Popen(
        [*FLOWSHOP, "api"], env=variables, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    stack.callback(lambda: kill(family(api)))
    url = f"http://127.0.0.1:{port}"
    wait_until(lambda: answers(f"{url}/health/live"), "the released API")
    return url


def seconds_to_get(get: Callable[..., requests.Response], url: str) -> float:
    began = time.perf_counter()
    get(url, timeout=300).raise_for_status()
    return time.perf_counter() - began


def export_while_polling(service: Service, job_url: str) -> tuple[float, list[float]]:
    polls = []
    with ThreadPoolExecutor(1) as pool:
        export = pool.submit(seconds_to_get, requests.get, f"{job_url}/schedule.xlsx")
        while not export.done():
            polls.append(seconds_to_get(service.http.get, job_url) * 1000)
            time.sleep(POLL_PAUSE)
    return export.result(), polls


@click.command(help=__doc__)
@click.option("--rounds", default=3, show_default=True, help="The two versions take turns.")
def main(rounds: int) -> None:
    request = made_up_request(1000, 100, algorithm="none") | {"uncertainty": {"model": "normal"}}
    request["problem"]["calendar"] = {"start_date": "2027-03-01"}
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        service = stack.enter_context(closing(Service(folder, API_PROCESSES=1))).start_roles(workers=1)
        urls = {f"Release {RELEASED}": start_released_api(service, stack), "This checkout": service.url}
        job_id = service.submit(request)["id"]
        service.result(job_id)
        runs = [
            [export_while_polling(service, f"{url}/v1/jobs/{job_id}") for url in urls.values()]
            for _ in range(rounds)
        ]
    seconds = [statistics.median(run[place][0] for run in runs) for place in range(len(urls))]
    rows = []
    for place, name in enumerate(urls):
        polls = sorted(poll for run in runs for poll in run[place][1])
        delays = (f"{polls[round(share * (len(polls) - 1))]:.0f}" for share in (0.5, 0.99, 1))
        rows.append([name, f"{seconds[place]:.1f}", f"{seconds[0] / seconds[place]:.1f}", *delays])
    table(["Version", "Workbook (s)", "Times as fast", "Poll, median (ms)", "p99", "Slowest"], rows)


if __name__ == "__main__":
    main()
