"""The Celery worker. Celery hands out ids and keeps the process pool; leases keep the promise."""

import logging
import mmap
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from celery import Celery, signals
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown
from kombu import Queue
from kombu.utils.functional import retry_over_time

from workers.attempt import attempt_job
from workers.broker import broker_settings
from workers.connection import QUEUE, QUEUES, TASK, Connection
from workers.errors import StoreUnavailable
from workers.housekeeping import Housekeeping
from workers.leases import Lease, process_name
from workers.settings import Settings

log = logging.getLogger(__name__)


class _SteadyConsumer(Consumer):
    def ensure_connected(self, conn: Any) -> Any:
        """Try every second. Celery's own back-off would leave jobs waiting up to 30 s after an outage."""
        self.first_connection_attempt = False
        store = conn.transport_options["store"]
        pace = {"interval_start": 0.5, "interval_step": 0.1, "interval_max": 1, "callback": maybe_shutdown}
        # kombu only pings, but taking a message is a write. A replica would refuse it in a tight loop.
        retry_over_time(store.require_writable, StoreUnavailable, **pace)
        return conn.ensure_connection(lambda error, _: store.warn(error), **pace)


def create_celery(connection: Connection) -> Celery:
    # Celery lets these override any configuration, and they are meant for some other program.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        log.warning("%s is ignored: only FLOWSHOP_* variables configure a worker", name)
        del os.environ[name]
    app = Celery("flowshop", fixups=[])
    app.conf.update(
        accept_content=["json"],
        task_default_queue=QUEUE,
        # Declaring writes a key outside our prefix, which a full Redis or a limited user would refuse.
        task_queues=[Queue(name, no_declare=True) for name in QUEUES],
        task_ignore_result=True,
        # A message is gone once taken; the sweep sends it again if no claim follows.
        task_acks_late=False,
        # Cancels only tasks that are acknowledged late, so none of ours; unset, it warns at every outage.
        worker_cancel_long_running_tasks_on_connection_loss=True,
        worker_disable_prefetch=True,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        worker_consumer=f"{__name__}:_SteadyConsumer",
        worker_pool_start_method="fork",
        worker_redirect_stdouts=False,
        broker_connection_retry_on_startup=True,
        broker_channel_error_retry=True,
        **broker_settings(connection),
    )
    return app


def run_worker(settings: Settings, on_compile: Callable[[], None] | None = None) -> int:
    """Solve jobs until SIGTERM or SIGINT, hand back those that still run, and return the exit status."""
    connection = Connection(settings)
    with suppress(StoreUnavailable):  # Logs a wrong address or password now, not after loading kernels.
        connection.command("PING")
    from flowshop.solver.warming import for_many_jobs

    # In the parent, so that every pool child, replacements too, is forked warm.
    with for_many_jobs(on_compile):
        return _serve(connection, settings)


def _serve(connection: Connection, settings: Settings) -> int:
    housekeeping = Housekeeping(connection, settings)
    leaving = mmap.mmap(-1, 1)  # One byte that the parent shares with its pool.
    app = create_celery(connection)

    @app.task(name=TASK, shared=False)
    def solve(job_id: str) -> None:
        if not leaving[0]:
            attempt_job(Lease(connection, job_id, lambda: bool(leaving[0])), settings)

    def on_ready(**_: object) -> None:
        housekeeping.start()
        log.info("worker ready", extra={"concurrency": settings.concurrency})

    def on_shutdown(**_: object) -> None:
        leaving[0] = 1

    # Any receiver of this signal keeps Celery from replacing our log handler.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    signals.worker_ready.connect(on_ready, weak=False)
    signals.worker_shutting_down.connect(on_shutdown, weak=False)
    worker = app.Worker(
        hostname=f"flowshop@{process_name()}",
        concurrency=settings.concurrency,
        quiet=True,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    try:
        worker.start()
    finally:
        housekeeping.stop()
    return worker.exitcode or 0
