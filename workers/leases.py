"""A worker's hold on a job. Every write carries the fencing token, so a lost lease can change nothing."""

import json
import os
import socket
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from flowshop import Progress
from workers.connection import Connection
from workers.errors import StoreUnavailable
from workers.job import encode, pack, unpack

RETRY_SECONDS = 0.2


def process_name(pid: int | None = None) -> str:
    return f"{socket.gethostname()}:{pid or os.getpid()}"


@dataclass(frozen=True)
class Claim:
    packed_request: bytes
    attempt: int
    best_permutation: tuple[str, ...]  # Of earlier attempts; empty on the first.
    stop_requested: bool
    request_id: str

    def document(self) -> Any:
        return json.loads(unpack(self.packed_request))


class Lease:
    """All but `renew` wait out an outage, and raise `StoreUnavailable` only once `leaving()` is true."""

    def __init__(self, connection: Connection, job_id: str, leaving: Callable[[], bool]) -> None:
        self.job_id = job_id
        self.leaving = leaving
        self._connection = connection
        self._token = uuid.uuid4().hex

    def claim(self) -> Claim | None:
        """None if the job is not waiting: the message was a duplicate, or the job was stopped or deleted."""
        claimed = self._insist("claim", process_name())
        if claimed is None:
            return None
        request, attempt, progress, stop, request_id = claimed
        best = json.loads(progress)["best_permutation"] if progress else ()
        return Claim(request, int(attempt), tuple(best), bool(stop), request_id.decode())

    def renew(self, progress: Progress | None = None) -> Literal["held", "stop", "lost"]:
        return self._connection.script("renew", self.job_id, self._token, _encoded(progress)).decode()

    def succeed(self, result: object, progress: Progress) -> bool:
        return bool(self._insist("finish", "succeeded", pack(result), _encoded(progress)))

    def fail(self, code: str, message: str) -> bool:
        return bool(self._insist("finish", "failed", encode({"code": code, "message": message})))

    def hand_back(self, progress: Progress | None = None) -> bool:
        """Put the job at the head of the queue without using up an attempt."""
        return bool(self._insist("hand_back", _encoded(progress)))

    def _insist(self, script: str, *arguments: bytes | str) -> Any:
        while True:
            try:
                return self._connection.script(script, self.job_id, self._token, *arguments)
            except StoreUnavailable:
                if self.leaving():
                    raise
                time.sleep(RETRY_SECONDS)


def _encoded(progress: Progress | None) -> bytes:
    return b"" if progress is None else encode(vars(progress))
