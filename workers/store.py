"""The job store as clients use it. The record in Redis is the truth; a Celery message carries only an id."""

import hashlib
import logging
import re
import uuid
from collections.abc import Mapping
from typing import Any, NamedTuple

from workers import errors
from workers.connection import KEY_PREFIX, Connection
from workers.disk import bytes_beyond_reserve
from workers.formats import FORMAT, lowest_format
from workers.job import FIELDS, Job, Status, encode, pack, unpack
from workers.logs import current_context
from workers.settings import Settings

log = logging.getLogger(__name__)


class Page(NamedTuple):
    jobs: list[Job]
    next_cursor: str | None


class JobStore:
    """Any method may raise `StoreUnavailable`, within 3 s. Another owner's job raises `UnknownJob`."""

    def __init__(self, settings: Settings) -> None:
        self.connection = Connection(settings)
        self._settings = settings
        self._quota = settings.max_unfinished_jobs

    def submit(
        self,
        owner: str,
        document: Mapping[str, Any],
        *,
        name: str | None = None,
        webhook_url: str | None = None,
        idempotency_key: str | None = None,
        fingerprint: bytes = b"",
    ) -> Job:
        """Store and queue a job in one step; or return the job that `idempotency_key` already stands for.

        `fingerprint` is the body as sent, before a seed is drawn: with another one the key conflicts.
        """
        job_id = str(uuid.uuid4())
        if (format := lowest_format(document)) > FORMAT:
            raise ValueError(f"No worker would take a job of format {format}. Raise `FORMAT` in formats.py.")
        request = pack(document)
        # A frozen Redis runs the script when it thaws, long after the client was told to try again.
        # The deadline, on Redis's own clock, makes that run do nothing.
        seconds, microseconds = self.connection.command("TIME")
        patience = self.connection.address.options["socket_timeout"]
        deadline = round((seconds + patience * 0.9) * 1000 + microseconds / 1000)
        outcome, *record = self.connection.script(
            "submit",
            job_id,
            owner,
            encode(name),
            request,
            format,
            webhook_url or "",
            "" if idempotency_key is None else hashlib.sha256(encode(idempotency_key)).hexdigest(),
            "" if idempotency_key is None else hashlib.sha256(fingerprint).hexdigest(),
            current_context().get("request_id", ""),
            self._quota,
            deadline,
            bytes_beyond_reserve(self._settings),
            document.get("priority", ""),
        )
        match outcome:
            case b"conflict":
                raise errors.IdempotencyConflict
            case b"quota":
                raise errors.TooManyJobs(self._quota)
            case b"late":
                raise errors.StoreUnavailable("The job store does not answer.")
            case b"full":
                log.warning("job refused: the store is nine tenths full")
                raise errors.StoreUnavailable("The job store is full.")
            case b"disk":
                log.warning("job refused: the store's disk is nearly full")
                raise errors.StoreUnavailable("The job store's disk is nearly full, so it takes no new jobs.")
            case b"created":
                log.info("job accepted", extra={"job_id": job_id, "owner": owner})
        return Job.from_record(record[0])

    def get(self, owner: str, job_id: str) -> Job:
        """One round trip, which touches neither the request nor the result."""
        words = ("HMGET", f"{KEY_PREFIX}job:{job_id}", *FIELDS)
        record = self.connection.read(*words)
        if record[0] is None:  # Only the primary can say that there is no such job.
            record = self.connection.read(*words, check_role=True)
        return _owned(owner, record)

    def list(
        self, owner: str, *, status: Status | None = None, limit: int = 50, cursor: str | None = None
    ) -> Page:
        """Newest first. Jobs that arrive meanwhile do not shift later pages."""
        if cursor is not None and not re.fullmatch(r"[0-9]{1,16}", cursor):
            raise errors.InvalidCursor
        before = "+inf" if cursor is None else f"({cursor}"
        last, records = self.connection.script("list", owner, status or "all", before, limit)
        return Page([Job.from_record(record) for record in records], last and last.decode())

    def request(self, owner: str, job_id: str) -> bytes:
        """The request as JSON, with its defaults and seed."""
        self.get(owner, job_id)
        return self._document("request", job_id)

    def result(self, owner: str, job_id: str) -> bytes:
        """The result as JSON; `NoResult` until the job has succeeded."""
        if (status := self.get(owner, job_id).status) != "succeeded":
            raise errors.NoResult(status)
        return self._document("result", job_id)

    def stop(self, owner: str, job_id: str) -> Job:
        """A job that runs or has a best order is to finish with it; any other that waits is cancelled."""
        cancelled, record = self.connection.script("stop", job_id, owner)
        if cancelled:
            log.info("job finished", extra={"job_id": job_id, "status": "cancelled"})
        return _owned(owner, record)

    def delete(self, owner: str, job_id: str) -> None:
        """A worker that runs the job loses its lease and gives up."""
        if not self.connection.script("delete", job_id, owner):
            raise errors.UnknownJob
        log.info("job deleted", extra={"job_id": job_id})

    def live_workers(self) -> int:
        """How many warm workers have reported within one lease."""
        return self.connection.script("live_workers")

    def _document(self, kind: str, job_id: str) -> bytes:
        packed = self.connection.read("GET", f"{KEY_PREFIX}{kind}:{job_id}")
        if packed is None:
            raise errors.UnknownJob
        return unpack(packed)


def _owned(owner: str, record: Any) -> Job:
    if record[2] != owner.encode():
        raise errors.UnknownJob
    return Job.from_record(record)
