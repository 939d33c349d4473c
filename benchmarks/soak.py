"""Submit jobs to two workers while something is killed every few seconds, then account for every job.

    python -m benchmarks.soak

Starts its own store, API and workers on loopback, with the default lease. Exits with 1 if a job was lost or
finished twice, or if a recovery took more than 30 s.
"""

import json
import random
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from datetime import datetime
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

import click
import psutil
import requests

from tests.support.jobs import made_up_request
from tests.support.processes import family, kill
from tests.support.receiver import SECRET, Receiver
from tests.support.service import Service
from tests.support.waiting import wait_until

JOBS_PER_SECOND = 8
RECOVERY_SECONDS = 30
VICTIMS = ("pool child", "worker", "Redis", "API")


class Kill(NamedTuple):
    victim: str
    at: float
    running: list[str]


def seconds(timestamp: str) -> float:
    return datetime.fromisoformat(timestamp).timestamp()


def submit_all(service: Service, count: int, webhook_url: str) -> list[str]:
    """As an ERP system should: post with an idempotency key until the answer is 202."""
    document = made_up_request(30, 5, time_limit=0.2) | {"webhook": {"url": webhook_url}}
    began = time.monotonic()

    def post(number: int) -> str | None:
        with suppress(requests.RequestException):
            answer = service.post("/v1/jobs", json=document, headers={"Idempotency-Key": str(number)})
            if answer.status_code != 503:
                assert answer.status_code == 202, answer.text
                return answer.json()["id"]
        return None

    def submit(number: int) -> str:
        time.sleep(max(0, began + number / JOBS_PER_SECOND - time.monotonic()))
        return wait_until(lambda: post(number), "a 202", pause=0.2)

    # Several clients, so that the pace holds although each waits out every outage.
    with ThreadPoolExecutor(8) as clients:
        return list(clients.map(submit, range(count)))


def victims(service: Service, draw: random.Random) -> Iterator[str]:
    """Each kind once a round, in a random order, but for a part that is still starting."""
    while True:
        for victim in draw.sample(VICTIMS, len(VICTIMS)):
            if victim == "worker" and not all(
                service.logged("worker ready", pid=w.pid) for w in service.workers
            ):
                continue
            if victim != "API" or service.api.children():
                yield victim


def strike(service: Service, victim: str, draw: random.Random) -> Kill:
    """kill -9, of a busy pool child if there is one; then start the victim again, as a supervisor would."""
    running = service.redis.zrange("flowshop:leases", 0, -1)
    struck = Kill(victim, time.time(), running)
    if victim == "pool child":
        children = [child for worker in service.workers for child in worker.children()]
        busy = []
        for job_id in running:
            with suppress(psutil.NoSuchProcess):
                busy.append(service.solver_of(job_id))
        kill([draw.choice([child for child in children if child in busy] or children)])
    elif victim == "worker":
        place = draw.randrange(2)
        kill(family(service.workers[place]))
        service.workers[place] = service.launch("worker")
    elif victim == "Redis":
        service.redis_server.kill()
        time.sleep(draw.uniform(0, 1))
        service.redis_server.start()
    else:
        kill(family(service.api))
        service.api = service.launch("api", "--port", service.url.rpartition(":")[2])
    return struck


def recovery(struck: Kill, jobs: dict[str, dict], starts: dict[str, list[float]]) -> float:
    """Until every job that was running has finished or runs again, and a job posted later has finished."""

    def finish(job_id: str) -> float:
        return seconds(jobs[job_id]["finished_at"])

    resumed = [
        min([finish(job_id), *(start for start in starts[job_id] if start > struck.at)])
        for job_id in struck.running
        if job_id in jobs
    ]
    later = [finish(job_id) for job_id, job in jobs.items() if seconds(job["created_at"]) > struck.at]
    return max([min(later, default=struck.at), *resumed]) - struck.at


def report(service: Service, accepted: list[str], kills: list[Kill], receiver: Receiver) -> bool:
    answers = {job_id: service.get(f"/v1/jobs/{job_id}") for job_id in accepted}
    jobs = {job_id: a.json() for job_id, a in answers.items() if a.ok and a.json()["finished_at"]}
    succeeded = [job_id for job_id, job in jobs.items() if job["status"] == "succeeded"]
    lost = len(accepted) - len(jobs) + sum(not service.get(f"/v1/jobs/{id}/result").ok for id in succeeded)

    # Three witnesses of a second ending: the workers' logs, the webhooks and the store's counters.
    endings = defaultdict(set)
    for delivery in receiver.deliveries:
        job = json.loads(delivery.body)["data"]
        endings[job["id"]].add(job["finished_at"])
    logged = Counter(entry["job_id"] for entry in service.logged("job finished"))
    counts = Counter({name: int(n) for name, n in service.redis.hgetall("flowshop:metrics").items()})
    twice = max(
        sum(logged[id] > 1 or len(endings[id] | {job["finished_at"]}) > 1 for id, job in jobs.items()),
        counts["jobs_finished:succeeded"] + counts["jobs_finished:failed"] - counts["jobs_submitted"],
    )
    doubled = counts["jobs_submitted"] - len(accepted)
    unannounced = sum(not endings[job_id] for job_id in accepted)

    starts = defaultdict(list)
    for entry in service.logged("job started"):
        starts[entry["job_id"]].append(seconds(entry["time"]))
    longest = max((recovery(struck, jobs, starts) for struck in kills), default=0)
    rows = {
        "Jobs accepted": len(accepted),
        "Duration": f"{time.time() - kills[0].at:.0f} s",
        "Kills": ", ".join(f"{n} × {name}" for name, n in Counter(k.victim for k in kills).items()),
        "Attempts lost and repeated": counts["job_retries:lease_expired"],
        "Succeeded": len(succeeded),
        "Failed": len(jobs) - len(succeeded),
        "Lost": lost,
        "Finished twice": twice,
        "Made twice by a retried POST": doubled,
        "Webhooks missing": unannounced,
        "Longest recovery": f"{longest:.1f} s",
    }
    print(
        "| Soak | Result |\n|---|---|", *(f"| {name} | {value} |" for name, value in rows.items()), sep="\n"
    )
    errors = service.logged("solving failed")
    return not (lost or twice or doubled or unannounced or errors) and longest <= RECOVERY_SECONDS


@click.command(help=__doc__)
@click.option("--jobs", default=1000, show_default=True)
@click.option("--seed", default=1, show_default=True, help="Of the kills.")
def main(jobs: int, seed: int) -> None:
    draw = random.Random(seed)
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Receiver()) as receiver,
        ThreadPoolExecutor(1) as client,
        closing(Service(Path(folder), WEBHOOK_HOSTS=receiver.host, WEBHOOK_SECRET=SECRET)) as service,
    ):
        service.start_roles(workers=2)
        submitting = client.submit(submit_all, service, jobs, receiver.url)
        kills = []
        for victim in takewhile(lambda _: not submitting.done(), victims(service, draw)):
            kills.append(strike(service, victim, draw))
            time.sleep(max(0.5, kills[-1].at + draw.uniform(2, 4) - time.time()))
        pending = [f"flowshop:{name}" for name in ("queued", "leases", "webhooks")]
        with suppress(TimeoutError):  # What is left then counts as lost.
            wait_until(lambda: not service.redis.exists(*pending), seconds=90, pause=0.5)
        sys.exit(0 if report(service, submitting.result(), kills, receiver) else 1)


if __name__ == "__main__":
    main()
