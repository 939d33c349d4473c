"""Keeps the embedded store alive on a disk that fills up. Left alone, it exits at the first failed write."""

import logging
import time
from contextlib import suppress
from itertools import chain

from service.running.data_folder import SPARE_BYTES, DataFolder, valkey_command
from service.running.part import Part
from workers.connection import Connection
from workers.disk import FULL_BELOW, MEGABYTE, bytes_beyond_reserve, free_bytes
from workers.errors import StoreUnavailable
from workers.settings import Settings

log = logging.getLogger(__name__)

ASK_EVERY_SECONDS = 1.0

_REPORTS = {
    "roomy": (logging.INFO, "has room again"),
    "short": (
        logging.WARNING,
        "is nearly full, so new jobs are refused: make room, delete jobs, "
        "or lower FLOWSHOP_DISK_RESERVE_MEGABYTES",
    ),
    "full": (logging.ERROR, "is full, so jobs can only be read: make room, and work goes on by itself"),
}


class DiskWatch:
    def __init__(self, folder: DataFolder, store: Part, settings: Settings) -> None:
        self._folder = folder
        self._store = store
        self._settings = settings
        self._connection = Connection(settings)
        self._stored_bytes: int | None = None  # Unknown until the store has loaded its file.
        self._state = "roomy"
        self._ask_at = 0.0

    def check(self) -> None:
        """Call it often, and before the store is started."""
        running = self._store.process is not None and self._store.process.poll() is None
        if not running:
            self._folder.remove_unfinished_copies()
            self._ask_at = time.monotonic() + ASK_EVERY_SECONDS
        if free_bytes(self._settings) < FULL_BELOW:
            self._folder.release_spare()
        elif bytes_beyond_reserve(self._settings) > SPARE_BYTES:
            self._folder.keep_spare()
        self._note_state()
        if not running:
            self._store.command = valkey_command(self._settings.store_megabytes, self._options())
        elif time.monotonic() >= self._ask_at:
            with suppress(StoreUnavailable):
                self._steer_store()
            self._ask_at = time.monotonic() + ASK_EVERY_SECONDS

    def _note_state(self) -> None:
        free = free_bytes(self._settings)
        if free < FULL_BELOW:
            state = "full"
        elif bytes_beyond_reserve(self._settings) < (self._stored_bytes or 0):
            state = "short"
        else:
            state = "roomy"
        if state != self._state:
            self._state = state
            self._ask_at = 0.0  # The store is told at once.
            level, report = _REPORTS[state]
            figures = {"free_megabytes": free // MEGABYTE}
            log.log(level, "the disk of %s %s", self._folder.path, report, extra=figures)

    def _options(self) -> dict[str, str]:
        return {
            # The store has no replica, so it then refuses every write and still answers reads.
            "min-replicas-to-write": "1" if self._state == "full" else "0",
            "auto-aof-rewrite-percentage": "100" if self._copy_fits() else "0",
        }

    def _copy_fits(self) -> bool:
        """The store's file only grows, until it is rewritten as a copy of what is still stored."""
        return self._stored_bytes is not None and self._stored_bytes + FULL_BELOW < free_bytes(self._settings)

    def _steer_store(self) -> None:
        info = self._connection.info()
        if not info or info["loading"]:
            return
        self._stored_bytes = info["used_memory"]
        self._connection.command("CONFIG", "SET", *chain(*self._options().items()))
        mostly_deleted = info["aof_current_size"] > 2 * info["used_memory"]
        may_rewrite = not info["aof_rewrite_in_progress"] and self._copy_fits()
        if self._state != "roomy" and mostly_deleted and may_rewrite:
            self._connection.command("BGREWRITEAOF")
