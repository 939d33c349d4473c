"""A worker's hold on a job. Every write carries the fencing token, so a lost lease can change nothing."""

import json
import os
import socket
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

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
    progress: Progress  # Of earlier turns and attempts; without an order on the first.
    spent_seconds: float  # Of the time limit, in turns that gave way.
    stop_requested: bool
    request_id: str

    def document(self) -> Any:
        return json.loads(unpack(self.packed_request))


class Offer(NamedTuple):
    """The terms on which a job would give way, in seconds."""

    lasted: float  # This turn.
    spent: float  # Of the time limit, in all turns.
    wasted: float  # Of this turn: work that would have to be done again.
    patience: float  # How long the other job must have waited.


class Lease:
    """`renew` and `give_way` raise `StoreUnavailable` in an outage; the others only once `leaving()`."""

    def __init__(self, connection: Connection, job_id: str, leaving: Callable[[], bool]) -> None:
        self.job_id = job_id
        self.leaving = leaving
        self._connection = connection
        self._token = uuid.uuid4().hex

    def claim(self, *, any_job: bool = False) -> Claim | None:
        """None if the job is not waiting: the message was a duplicate, or the job was stopped or deleted.

        With `any_job`, the lease is for whichever job is next, and `job_id` changes to that.
        """
        claimed = self._insist("claim", process_name(), "any" if any_job else "")
        if claimed is None:
            return None
        job_id, request, attempt, progress, stop, request_id, spent = claimed
        self.job_id = job_id.decode()
        spent_seconds = int(spent or 0) / 1000
        return Claim(
            request, int(attempt), _decoded(progress), spent_seconds, bool(stop), request_id.decode()
        )

    def give_way(self, progress: Progress | None, offer: Offer) -> bool:
        """Hand the job back if another has a better right to this worker."""
        terms = (round(seconds * 1000) for seconds in offer)
        return bool(self._connection.script("give_way", self.job_id, self._token, _encoded(progress), *terms))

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


def _decoded(stored: bytes | None) -> Progress:
    if stored is None:
        return Progress(0.0, 0, None, ())
    fields = json.loads(stored)
    best = tuple(fields["best_permutation"])
    return Progress(fields["fraction"], fields["iterations"], fields["best_objective"], best)
