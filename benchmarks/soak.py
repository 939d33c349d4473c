"""Three keys submit jobs to two workers while a fault strikes every few seconds. Every job is accounted for.

    python -m benchmarks.soak

Starts its own primary, replica, API and workers on loopback, with the default lease. A fault is a kill -9
or a planned failover. Exits with 1 if a job was lost or finished twice, or a recovery took more than 30 s.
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

from tests.support.failover import Sentinels, SwitchedAddress
from tests.support.jobs import made_up_request
from tests.support.processes import family, kill
from tests.support.receiver import SECRET, Receiver
from tests.support.service import Service
from tests.support.waiting import wait_until

JOBS_PER_SECOND = 8
KEYS = ("long", "first", "second")
# One key posts a burst of jobs that fill both workers, and that must give way to the others'.
LONG_JOBS_IN_100 = 4
LONG_SECONDS = 3
SETTINGS = {
    "API_KEYS": ",".join(f"{key}:{key}" for key in KEYS),
    "TURN_SECONDS": 0.5,
    "WEBHOOK_SECRET": SECRET,
}
RECOVERY_SECONDS = 30
FAILOVER = "planned failover"
VICTIMS = ("pool child", "worker", "Redis", "API", FAILOVER)
# Sentinel waits longer than a killed Redis stays away: an unplanned failover may lose writes.
STORES = {"sentinel": lambda: Sentinels(count=3, down_after=4), "address": SwitchedAddress}


class Fault(NamedTuple):
    victim: str
    at: float
    running: list[str]
    over: float  # A job accepted before this may have slipped in ahead of the fault.


def seconds(timestamp: str) -> float:
    return datetime.fromisoformat(timestamp).timestamp()


def submit_all(service: Service, count: int, webhook_url: str) -> dict[str, Service]:
    """As an ERP system should: post with an idempotency key until the answer is 202. Returns the owners."""
    short, long = (made_up_request(30, 5, time_limit=limit) for limit in (0.2, LONG_SECONDS))
    long_key, *short_keys = map(service.with_key, KEYS)
    began = time.monotonic()

    def post(client: Service, document: dict, number: int) -> str | None:
        with suppress(requests.RequestException):
            body = document | {"webhook": {"url": webhook_url}}
            answer = client.post("/v1/jobs", json=body, headers={"Idempotency-Key": str(number)})
            if answer.status_code != 503:
                assert answer.status_code == 202, answer.text
                return answer.json()["id"]
        return None

    def submit(number: int) -> tuple[str, Service]:
        is_long = number % 100 < LONG_JOBS_IN_100
        client, document = (long_key, long) if is_long else (short_keys[number % len(short_keys)], short)
        time.sleep(max(0, began + number / JOBS_PER_SECOND - time.monotonic()))
        return wait_until(lambda: post(client, document, number), "a 202", pause=0.2), client

    # Several clients, so that the pace holds although each waits out every outage.
    with ThreadPoolExecutor(8) as clients:
        return dict(clients.map(submit, range(count)))


def victims(service: Service, draw: random.Random) -> Iterator[str]:
    """Each kind once a round, in a random order, but for a part that is still starting.

    Leases stand still during a failover, so failovers keep their distance: a recovery spans at most one.
    """
    next_failover = 0.0
    while True:
        for victim in draw.sample(VICTIMS, len(VICTIMS)):
            if victim == "worker" and not all(
                service.logged("worker ready", pid=w.pid) for w in service.workers
            ):
                continue
            if victim == FAILOVER:
                if time.monotonic() < next_failover:
                    continue
                next_failover = time.monotonic() + RECOVERY_SECONDS
            if victim != "API" or service.api.children():
                yield victim


def strike(service: Service, victim: str, draw: random.Random) -> Fault:
    """A kill hits a busy pool child if there is one. The victim is started again, as by a supervisor."""
    if victim in ("Redis", FAILOVER):
        service.redis_server.await_replica()  # It may still be recovering from the last such fault.
    running = service.redis.zrange("flowshop:leases", 0, -1)
    began = time.time()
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
    elif victim == FAILOVER:
        service.redis_server.fail_over()
    else:
        kill(family(service.api))
        service.api = service.launch("api", "--port", service.url.rpartition(":")[2])
    return Fault(victim, began, running, time.time())


def next_finish(struck: Fault, jobs: dict[str, dict]) -> float:
    """From the fault's start until a job posted after its end has finished."""
    later = [seconds(job["finished_at"]) for job in jobs.values() if seconds(job["created_at"]) > struck.over]
    return min(later, default=struck.at) - struck.at


def recovery(struck: Fault, jobs: dict[str, dict], starts: dict[str, list[float]]) -> float:
    """Until every job that was running has finished or runs again, and a job posted later has finished."""
    resumed = [
        min([seconds(jobs[job_id]["finished_at"]), *(start for start in starts[job_id] if start > struck.at)])
        for job_id in struck.running
        if job_id in jobs
    ]
    return max([next_finish(struck, jobs), *(at - struck.at for at in resumed)])


def report(service: Service, accepted: dict[str, Service], faults: list[Fault], receiver: Receiver) -> bool:
    answers = {job_id: client.get(f"/v1/jobs/{job_id}") for job_id, client in accepted.items()}
    jobs = {job_id: a.json() for job_id, a in answers.items() if a.ok and a.json()["finished_at"]}
    succeeded = [job_id for job_id, job in jobs.items() if job["status"] == "succeeded"]
    lost = (
        len(accepted) - len(jobs) + sum(not accepted[id].get(f"/v1/jobs/{id}/result").ok for id in succeeded)
    )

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
    longest = max(recovery(struck, jobs, starts) for struck in faults)
    kills = [struck for struck in faults if struck.victim != FAILOVER]
    failovers = [next_finish(struck, jobs) for struck in faults if struck.victim == FAILOVER]
    rows = {
        "Jobs accepted": len(accepted),
        "Duration": f"{time.time() - faults[0].at:.0f} s",
        "Kills": ", ".join(f"{n} × {name}" for name, n in Counter(k.victim for k in kills).items()),
        "Planned failovers": len(failovers),
        "Attempts lost and repeated": counts["job_retries:lease_expired"],
        "Times that a job gave way": counts["job_retries:gave_way"],
        "Succeeded": len(succeeded),
        "Failed": len(jobs) - len(succeeded),
        "Lost": lost,
        "Finished twice": twice,
        "Made twice by a retried POST": doubled,
        "Webhooks missing": unannounced,
        "Longest recovery": f"{longest:.1f} s",
        "Longest from a failover to a finished new job": f"{max(failovers, default=0):.1f} s",
    }
    print(
        "| Soak | Result |\n|---|---|", *(f"| {name} | {value} |" for name, value in rows.items()), sep="\n"
    )
    errors = service.logged("solving failed")
    return not (lost or twice or doubled or unannounced or errors) and longest <= RECOVERY_SECONDS


@click.command(help=__doc__)
@click.option("--jobs", default=1000, show_default=True)
@click.option("--seed", default=1, show_default=True, help="Of the faults.")
@click.option(
    "--store",
    type=click.Choice(list(STORES)),
    default="sentinel",
    show_default=True,
    help="How the primary is found: through three Sentinels, or behind an address that is switched.",
)
def main(jobs: int, seed: int, store: str) -> None:
    draw = random.Random(seed)
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Receiver()) as receiver,
        ThreadPoolExecutor(1) as client,
        closing(Service(Path(folder), WEBHOOK_HOSTS=receiver.host, **SETTINGS)) as service,
    ):
        service.start_roles(workers=2, redis_server=STORES[store]())
        submitting = client.submit(submit_all, service, jobs, receiver.url)
        faults = []
        for victim in takewhile(lambda _: not submitting.done(), victims(service, draw)):
            faults.append(strike(service, victim, draw))
            time.sleep(max(0.5, faults[-1].at + draw.uniform(2, 4) - time.time()))
        pending = [f"flowshop:{name}" for name in ("queued", "leases", "webhooks")]
        with suppress(TimeoutError):  # What is left then counts as lost.
            wait_until(lambda: not service.redis.exists(*pending), seconds=90, pause=0.5)
        sys.exit(0 if report(service, submitting.result(), faults, receiver) else 1)


if __name__ == "__main__":
    main()
