"""A job as its owner sees it, and the form in which it is stored."""

import json
import time
import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple, cast, get_args

from workers.errors import StoreUnavailable
from workers.formats import FORMAT

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
STATUSES: tuple[Status, ...] = get_args(Status)

# The hash fields behind a `Job`, in the order in which `Job.from_record` takes them.
FIELDS = (
    "format",
    "id",
    "owner",
    "status",
    "attempts",
    "created_at",
    "started_at",
    "finished_at",
    "expires_at",
    "name",
    "error",
    "progress",
)
_JSON = (
    b'{"id":"%b","name":%b,"status":"%b","created_at":%b,"started_at":%b,"finished_at":%b,'
    b'"expires_at":%b,"attempts":%d,"error":%b,"progress":%b}'
)
_NO_PROGRESS = b'{"fraction":0.0,"iterations":0,"best_objective":null,"best_permutation":[]}'


class Job(NamedTuple):
    """Times are milliseconds since 1970. Parts of any size stay JSON text, so a poll never parses them."""

    id: str
    owner: str
    status: Status
    attempts: int
    created_at: int
    started_at: int | None
    finished_at: int | None
    expires_at: int | None
    name_json: bytes
    error_json: bytes
    progress_json: bytes

    @classmethod
    def from_record(cls, record: Sequence[Any]) -> "Job":
        format, id, owner, status, attempts, created, started, finished, expires, *texts = record
        if int(format) > FORMAT:
            raise StoreUnavailable("This job was stored by a later version of the service.")
        name, error, progress = texts
        return cls(
            id.decode(),
            owner.decode(),
            cast(Status, status.decode()),
            int(attempts),
            int(created),
            started and int(started),
            finished and int(finished),
            expires and int(expires),
            name,
            error or b"null",
            progress or _NO_PROGRESS,
        )

    @property
    def finished(self) -> bool:
        return self.finished_at is not None

    def to_json(self) -> bytes:
        """The job as the API and webhooks show it."""
        return _JSON % (
            self.id.encode(),
            self.name_json,
            self.status.encode(),
            timestamp_json(self.created_at),
            timestamp_json(self.started_at),
            timestamp_json(self.finished_at),
            timestamp_json(self.expires_at),
            self.attempts,
            self.error_json,
            self.progress_json,
        )


@lru_cache(maxsize=4096)
def timestamp_json(milliseconds: int | None) -> bytes:
    if milliseconds is None:
        return b"null"
    seconds, rest = divmod(milliseconds, 1000)
    return b'"%04d-%02d-%02dT%02d:%02d:%02d.%03dZ"' % (*time.gmtime(seconds)[:6], rest)


def encode(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).encode()


def pack(document: object) -> bytes:
    """Requests and results stay in memory for weeks; the fastest level already shrinks them severalfold."""
    return zlib.compress(encode(document), 1)


def unpack(packed: bytes) -> bytes:
    return zlib.decompress(packed)
