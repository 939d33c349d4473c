"""What every worker does beside solving: report that it is up, rescue jobs, deliver webhooks."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from workers.connection import KEY_PREFIX, MAX_ATTEMPTS, Connection
from workers.errors import StoreUnavailable
from workers.job import encode
from workers.leases import process_name
from workers.settings import Settings
from workers.webhooks import deliver_next

log = logging.getLogger(__name__)

WEBHOOK_THREADS = 4
_WORKER_LOST = {
    "code": "worker_lost",
    "message": f"The job's worker died or stalled in each of {MAX_ATTEMPTS} attempts. "
    "It may have run out of memory.",
}
_EVENTS = {
    b"requeued": ("job requeued: its lease expired", {}),
    b"republished": ("job republished: its message was lost", {}),
    b"failed": ("job finished", {"status": "failed", "cause": "worker_lost"}),
}


def sweep(connection: Connection) -> None:
    """Safe to run from any number of workers at once."""
    for job_id, event in connection.script("sweep", process_name(), encode(_WORKER_LOST)):
        message, fields = _EVENTS[event]
        log.warning(message, extra={"job_id": job_id.decode(), **fields})


def find_store_risks(connection: Connection) -> list[str]:
    """How this Redis could lose an accepted job."""
    info = connection.info()
    if info is None:
        return [
            "Redis does not permit INFO, so its settings go unchecked and no memory is kept for the results "
            "of accepted jobs: give the user +info"
        ]
    risks = []
    if info.get("cluster_enabled"):
        risks.append("Redis runs as a cluster, which cannot run the store's scripts")
    if int(str(info["redis_version"]).split(".")[0]) < 7:
        risks.append("Redis is older than 7.0 and cannot run the store's scripts")
    if not info.get("aof_enabled"):
        risks.append("Redis forgets recent jobs when it restarts: set appendonly yes and appendfsync always")
    if not info.get("maxmemory"):
        risks.append("Redis takes jobs until the system kills it for want of memory: set maxmemory")
    elif info.get("maxmemory_policy") != "noeviction":
        risks.append("Redis drops jobs when it is full: set maxmemory-policy noeviction")
    return risks


class Housekeeping:
    """Threads in the worker's parent process, which never solves and so is never busy."""

    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection = connection
        self._settings = settings
        self._stopped = threading.Event()
        self._threads: list[threading.Thread] = []

    def start(self) -> None:
        with suppress(StoreUnavailable):
            for risk in find_store_risks(self._connection):
                log.warning(risk)
        chores: list[Callable[[], bool | None]] = [lambda: sweep(self._connection)]
        chores += [lambda: deliver_next(self._connection, self._settings)] * WEBHOOK_THREADS
        self._threads = [threading.Thread(target=self._repeat, args=[chore], daemon=True) for chore in chores]
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """A delivery that is cut short falls due again."""
        self._stopped.set()
        for thread in self._threads:
            thread.join(timeout=0.5)
        with suppress(StoreUnavailable):
            self._connection.command("ZREM", KEY_PREFIX + "workers", process_name())

    def _repeat(self, chore: Callable[[], bool | None]) -> None:
        """Run the chore every beat, or again at once if it says that there may be more to do."""
        while not self._stopped.is_set():
            try:
                if chore():
                    continue
            except StoreUnavailable:
                pass
            except Exception:
                log.exception("housekeeping failed")
            self._stopped.wait(self._settings.beat_seconds)
