"""Polls and submissions per second beside a bare Flask route, delays, and what each job costs Redis.

    python -m benchmarks.service_load

Needs wrk on PATH. Starts its own store, API and worker on loopback; wrk shares the machine with them.
"""

import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import NamedTuple

import click
import psutil
import requests

from flowshop import Progress
from schemas.api.request import load_request
from schemas.examples import load_example
from tests.support.jobs import TRIVIAL, claim_job, made_up_request
from tests.support.processes import family, kill
from tests.support.redis_server import free_port
from tests.support.service import Service, environment
from tests.support.waiting import wait_until
from workers.connection import QUEUE
from workers.settings import DEFAULT_OWNER, Settings
from workers.store import JobStore

CONNECTIONS = 16
ROUNDS = 3
ESTATE = load_example("housing_estate")


class Load(NamedTuple):
    rate: float
    p99_ms: float
    redis_us: float  # Redis's processor time for one request.


def table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    header = list(header)
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


class Bench:
    def __init__(self, service: Service, bare_url: str, seconds: int) -> None:
        self.service, self.bare_url, self.seconds = service, bare_url, seconds
        self.store = JobStore(Settings(redis_url=service.redis_server.url, max_unfinished_jobs=10**6))
        self.post_script = service.folder / "post.lua"
        self.post_script.write_text(
            f'wrk.method = "POST"\nwrk.headers["Content-Type"] = "application/json"\n'
            f"wrk.body = [==[{json.dumps(ESTATE)}]==]\n"
        )

    def redis_seconds(self) -> float:
        used = self.service.redis.info("cpu")
        return used["used_cpu_sys"] + used["used_cpu_user"]

    def wrk(self, *target: str) -> Load:
        before = self.redis_seconds()
        command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{self.seconds}s", "--latency", "--timeout", "10s"]
        text = subprocess.check_output([*command, *target], text=True)
        if "Non-2xx" in text or "Socket errors" in text:
            raise click.ClickException(f"Some requests failed:\n{text}")
        [(p99, unit)] = re.findall(r"99%\s+([\d.]+)(\w+)", text)
        [count], [rate] = re.findall(r"(\d+) requests in", text), re.findall(r"Requests/sec:\s+(\S+)", text)
        redis_us = (self.redis_seconds() - before) / int(count) * 1e6
        return Load(float(rate), float(p99) * {"us": 0.001, "ms": 1, "s": 1000}[unit], redis_us)

    def submissions(self) -> Load:
        load = self.wrk("-s", str(self.post_script), f"{self.service.url}/v1/jobs")
        while waiting := self.store.list(DEFAULT_OWNER, status="queued", limit=500).jobs:
            self.service.redis.delete(QUEUE)
            for job in waiting:
                self.store.delete(DEFAULT_OWNER, job.id)
        return load

    def compare(self, polled: dict[str, str], submit: bool) -> dict[str, Load]:
        """Medians of rounds in which the routes take turns, so that all meet the same machine."""
        routes: dict[str, Callable[[], Load]] = {"Bare Flask route": lambda: self.wrk(self.bare_url)}
        for name, job_id in polled.items():
            routes[name] = lambda job_id=job_id: self.wrk(f"{self.service.url}/v1/jobs/{job_id}")
        if submit:
            routes["Submit"] = self.submissions
        rounds = [{name: run() for name, run in routes.items()} for _ in range(ROUNDS)]
        return {
            name: Load(*map(statistics.median, zip(*(loads[name] for loads in rounds), strict=True)))
            for name in routes
        }

    def solve_seconds(self, document: dict) -> tuple[float, float, str]:
        """Seconds from the POST until the poll that sees the end; the same less the engine's; the id."""
        began = time.perf_counter()
        job_id = self.service.submit(document)["id"]
        wait_until(lambda: self.store.get(DEFAULT_OWNER, job_id).finished, pause=0.002, seconds=120)
        elapsed = time.perf_counter() - began
        return elapsed, elapsed - self.service.result(job_id)["search"]["elapsed_seconds"], job_id

    def stored_kilobytes(self, job_id: str) -> float:
        keys = self.service.redis.keys(f"flowshop:*:{job_id}")
        return sum(self.service.redis.memory_usage(key, samples=0) for key in keys) / 1000

    def fill(self, count: int, like: str) -> tuple[float, float, float]:
        """Take copies of a job through the store, one by one: kB and Redis µs for each, and jobs a second."""
        document = load_request(ESTATE).document
        result = json.loads(self.store.result(DEFAULT_OWNER, like))
        progress = Progress(1.0, 1, 0.0, tuple(result["permutation"]))
        memory, used, began = self.used_memory(), self.redis_seconds(), time.perf_counter()
        for _ in range(count):
            job = self.store.submit(DEFAULT_OWNER, document)
            self.service.redis.rpop(QUEUE)
            claim_job(self.store, job.id).succeed(result, progress)
        rate = count / (time.perf_counter() - began)
        return (self.used_memory() - memory) / count / 1000, (self.redis_seconds() - used) / count * 1e6, rate

    def used_memory(self) -> int:
        return self.service.redis.info("memory")["used_memory"]


def measure(bench: Bench, stored: int) -> None:
    service = bench.service
    trivial = sorted(bench.solve_seconds(TRIVIAL)[1] * 1000 for _ in range(100))
    estates = [bench.solve_seconds(ESTATE) for _ in range(5)]
    large = made_up_request(1000, 100, time_limit=5, threads=None) | {"uncertainty": {"model": "normal"}}
    large_seconds, _, large_id = bench.solve_seconds(large)
    medium_id = bench.solve_seconds(made_up_request(100, 20, time_limit=1))[2]
    small = {"Poll, 12 units": estates[0][2]}

    # Two jobs on all cores fill both slots, so that submitted jobs only wait.
    busy = [service.submit(made_up_request(200, 20, time_limit=3600, threads=None))["id"] for _ in range(2)]
    for job_id in busy:
        service.wait_searching(job_id)
    loads = {"Workers busy": bench.compare(small, submit=True)}
    kill(family(service.workers[0]))
    for job_id in busy:
        bench.store.delete(DEFAULT_OWNER, job_id)
    loads = {"Idle": bench.compare(small | {"Poll, 1,000 × 100": large_id}, submit=True)} | loads
    kilobytes, life_us, life_rate = bench.fill(stored, like=estates[0][2])
    loads[f"Idle, {stored:,} jobs stored"] = bench.compare(small, submit=False)

    table(
        ["State", "Request", "Per second", "p99 (ms)", "Share of the bare route"],
        (
            [state, name, f"{load.rate:,.0f}", f"{load.p99_ms:.0f}", f"{load.rate / bare:.2f}"]
            for state, routes in loads.items()
            for bare in [routes["Bare Flask route"].rate]
            for name, load in routes.items()
        ),
    )
    estate_seconds = [seconds for seconds, _, _ in estates]
    table(
        ["From the POST to the finished job", "Median", "Slowest"],
        [
            ["Trivial job, less the engine's time (100 runs)", *(f"{trivial[i]:.0f} ms" for i in (50, -1))],
            [
                "Housing estate, default settings (5 runs)",
                *(f"{pick(estate_seconds):.2f} s" for pick in (statistics.median, max)),
            ],
            ["1,000 × 100 with a time limit of 5 s (1 run)", f"{large_seconds:.2f} s", ""],
        ],
    )
    poll_us = loads["Idle"]["Poll, 12 units"].redis_us
    sizes = {"12 × 9": kilobytes, "100 × 20": bench.stored_kilobytes(medium_id)}
    sizes["1,000 × 100"] = bench.stored_kilobytes(large_id)
    table(
        ["Cost to Redis", "Measured", "Estimate for one Redis"],
        [
            ["Processor time of a poll", f"{poll_us:.0f} µs", f"{0.5e6 / poll_us:,.0f} polls a second"],
            ["Processor time of a job", f"{life_us:.0f} µs", f"{0.5e6 / life_us:,.0f} jobs a second"],
            ["Jobs in a row, each write flushed", f"{life_rate:,.0f} a second", "at least as many"],
            *(
                [f"Memory of a finished job, {size}", f"{kb:,.1f} kB", f"{0.9e6 / kb:,.0f} jobs per GB"]
                for size, kb in sizes.items()
            ),
        ],
    )


def answers(url: str) -> bool:
    with suppress(requests.ConnectionError):
        return requests.get(url, timeout=60).ok
    return False


@click.command(help=__doc__)
@click.option("--seconds", default=3, show_default=True, help="Of each run of wrk.")
@click.option("--stored", default=10_000, show_default=True, help="Jobs in the store for the last polls.")
def main(seconds: int, stored: int) -> None:
    if not shutil.which("wrk"):
        raise click.ClickException("wrk is not on PATH; Debian's package is called wrk.")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        service = stack.enter_context(closing(Service(folder, MAX_UNFINISHED_JOBS=10**6, CONCURRENCY=2)))
        service.start_roles(workers=1)
        port = free_port()
        bare = psutil.Popen([sys.executable, "-m", "benchmarks.bare_flask"], env=environment(PORT=port))
        stack.callback(lambda: kill(family(bare)))
        bare_url = f"http://127.0.0.1:{port}/v1/jobs/{'0' * 36}"
        wait_until(lambda: answers(bare_url), "the bare route")
        measure(Bench(service, bare_url, seconds), stored)


if __name__ == "__main__":
    main()
