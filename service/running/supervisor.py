"""`flowshop serve`: start the store, the API and a worker, restart what dies, and end them in order."""

import dataclasses
import http.client
import os
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress

from service.running.data_folder import LOG, DataFolder, valkey_command
from service.running.disk_watch import DiskWatch
from service.running.errors import CannotStart
from service.running.listener import listen, local_address
from service.running.part import Part
from workers.connection import KEY_PREFIX, Connection
from workers.errors import StoreUnavailable
from workers.leases import process_name
from workers.settings import Settings

GRACE_SECONDS = 8.0
FAILED_STARTS = 3
# -P: a folder named `workers` or `schemas` where the user stands must not shadow ours.
_PYTHON = [sys.executable, "-P", "-m"]


def supervise(settings: Settings, on_ready: Callable[[str], None]) -> None:
    """Run until SIGINT, SIGTERM or SIGHUP. `on_ready` gets host:port once a job can be solved."""
    signals = _catch_signals()
    with ExitStack() as stack:
        folder = None if settings.redis_url else stack.enter_context(DataFolder(settings.data_dir))
        listener = stack.enter_context(listen(settings))
        if folder:
            settings = dataclasses.replace(settings, redis_url=folder.store_url(), redis_dir=folder.store)
        environment = {
            **os.environ,
            "FLOWSHOP_REDIS_URL": str(settings.redis_url),
            "FLOWSHOP_REDIS_DIR": str(settings.redis_dir or ""),
            "FLOWSHOP_HOST": settings.host,
        }
        # The socket stays open here, so requests wait while the API restarts instead of being refused.
        number = listener.fileno()
        api = Part(
            "api", [*_PYTHON, "service.running.api", str(number)], environment, folder, None, (number,)
        )
        worker = Part("worker", [*_PYTHON, "service.cli", "worker"], environment, folder)
        parts = [api, worker]
        disk_watch = None
        if folder:
            store = Part("store", valkey_command(settings.store_megabytes), environment, folder, folder.store)
            parts.insert(0, store)
            disk_watch = DiskWatch(folder, store, settings)
            stack.callback(_end, [store])  # Last, so that the worker can still hand back its jobs.
        stack.callback(_end, [api, worker])

        connection = Connection(settings)
        address = local_address(listener)
        ready = False
        while not signals:
            if disk_watch:
                disk_watch.check()
            for part in parts:
                part.keep_running()
                if not ready and part.deaths >= FAILED_STARTS:
                    if folder:
                        folder.require_writable()
                    where = f"in {part.cwd / LOG}" if part.cwd else "above"
                    raise CannotStart(f"The {part.name} does not start. The cause is {where}.")
            time.sleep(0.1)
            if not ready and _has_reported(worker, connection) and _answers(address):
                ready = True
                on_ready(address)


def _catch_signals() -> list[int]:
    caught: list[int] = []
    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    for number in [signal.SIGINT, signal.SIGTERM] + ([] if under_nohup else [signal.SIGHUP]):
        signal.signal(number, lambda number, _: caught.append(number))
    return caught


def _has_reported(worker: Part, connection: Connection) -> bool:
    if worker.process is not None:
        with suppress(StoreUnavailable):
            return bool(
                connection.command("ZSCORE", KEY_PREFIX + "workers", process_name(worker.process.pid))
            )
    return False


def _answers(address: str) -> bool:
    with suppress(OSError), closing(http.client.HTTPConnection(address, timeout=1)) as line:
        line.request("GET", "/health/live")
        line.getresponse()
        return True
    return False


def _end(parts: Sequence[Part]) -> None:
    deadline = time.monotonic() + GRACE_SECONDS
    for part in parts:
        part.ask_to_end()
    for part in parts:
        part.end(deadline)
