"""Threads that run kernels while the calling thread keeps reporting progress."""

import math
import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from types import TracebackType
from typing import TypeVar

from flowshop.runtime.cpu_quota import cpu_quota
from flowshop.runtime.monitor import REPORT_SECONDS, Monitor

Item = TypeVar("Item")
Answer = TypeVar("Answer")


def usable_cores() -> int:
    """The cores that this process may run on, or its container's CPU limit, rounded up, if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, math.ceil(cpu_quota() or cores))


class Threads:
    def __init__(self, size: int, monitor: Monitor) -> None:
        self.size = size
        self._monitor = monitor
        self._pool = ThreadPoolExecutor(size, thread_name_prefix="flowshop")

    def __enter__(self) -> "Threads":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if error is not None:  # Ctrl-C, or an error in the caller's callback.
            self._monitor.stop()
        self._pool.shutdown(cancel_futures=True)

    def map(
        self, work: Callable[[Item], Answer], items: Iterable[Item], report: Callable[[], None]
    ) -> list[Answer]:
        futures = [self._pool.submit(work, item) for item in items]
        while wait(futures, REPORT_SECONDS).not_done:
            report()
        return [future.result() for future in futures]
