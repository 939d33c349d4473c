"""How long one key's 1 s job takes behind another key's backlog.

    python -m benchmarks.sharing

Starts its own store, API and worker on loopback. The worker runs two jobs at once.
Exits with 1 if the job ever took more than 10 s.
"""

import statistics
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import click

from benchmarks.service_load import table
from tests.support.jobs import HOUR_LONG, made_up_request
from tests.support.service import Service
from tests.support.waiting import wait_until

ALLOWED_SECONDS = 10
SHORT = made_up_request(60, 10, time_limit=1)
BACKLOGS = {
    "None": [],
    "200 jobs of 1 s": [SHORT] * 200,
    "Six jobs of an hour": [HOUR_LONG] * 6,
    "Six repeatable jobs of an hour": [made_up_request(60, 10, max_iterations=10**12)] * 6,
}


def seconds_behind(service: Service, backlog: list[dict]) -> float:
    """The job is posted just as the backlog's turns begin, which is the worst moment."""
    busy, other = service.with_key("busy"), service.with_key("other")
    ahead = [busy.submit(document)["id"] for document in backlog]
    wait_until(
        lambda: service.redis.zcard("flowshop:leases") == min(len(backlog), 2), "the worker to be full"
    )
    began = time.perf_counter()
    other.solve(SHORT)
    seconds = time.perf_counter() - began
    for job_id in reversed(ahead):
        busy.delete(f"/v1/jobs/{job_id}")
    time.sleep(1)  # The worker learns of the deletions at its next beat.
    return seconds


@click.command(help=__doc__)
@click.option("--rounds", default=5, show_default=True)
def main(rounds: int) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Service(Path(folder), API_KEYS="busy:busy,other:other", CONCURRENCY=2)) as service,
    ):
        service.start_roles(workers=1)
        service.with_key("other").solve(SHORT)  # It may have to compile.
        times = {
            name: [seconds_behind(service, jobs) for _ in range(rounds)] for name, jobs in BACKLOGS.items()
        }
    table(
        ["Another key's backlog", "From the POST to the result, median", "Slowest"],
        ([name, f"{statistics.median(each):.1f} s", f"{max(each):.1f} s"] for name, each in times.items()),
    )
    sys.exit(0 if max(map(max, times.values())) <= ALLOWED_SECONDS else 1)


if __name__ == "__main__":
    main()
