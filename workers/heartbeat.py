"""Keeps a lease from a thread of its own, however long the engine goes without calling back."""

import contextvars
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from flowshop import Progress
from workers.errors import StoreUnavailable
from workers.leases import Lease, Offer

log = logging.getLogger(__name__)


class Heartbeat:
    """Carries progress to the store, and a stop request, a lost lease or a shutdown back to the engine."""

    def __init__(self, lease: Lease, interval: float, stop_requested: bool = False) -> None:
        self.stop_requested = stop_requested
        self.abandoned = False  # The job is no longer ours, so its result is of no use.
        self._offer: Callable[[], Offer | None] | None = None
        self._lease = lease
        self._interval = interval
        self._progress: Progress | None = None
        self._done = threading.Event()
        self._thread = threading.Thread(target=contextvars.copy_context().run, args=[self._beat], daemon=True)

    def __enter__(self) -> "Heartbeat":
        self._thread.start()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._done.set()
        self._thread.join()
        # A SIGTERM sent to this very process, as systemd does, arrives as SystemExit.
        if kind is SystemExit and not self.abandoned:
            self._lease.leaving = lambda: True
            self._hand_back()

    @contextmanager
    def offering(self, offer: Callable[[], Offer | None]) -> Iterator[None]:
        """Meanwhile the job may give way at any beat, on the terms that `offer` returns."""
        self._offer = offer
        try:
            yield
        finally:
            self._offer = None

    def on_progress(self, progress: Progress) -> bool:
        # A report from before any order was judged must not replace an earlier attempt's best.
        if progress.best_objective is not None:
            self._progress = progress
        return self.stop_requested or self.abandoned

    def _beat(self) -> None:
        stored = None
        while not self.abandoned and not self._done.wait(self._interval):
            # A job that was asked to stop is about to finish; that is quicker than a new attempt.
            if self._lease.leaving() and not self.stop_requested:
                self._hand_back()
                return
            progress = self._progress
            with suppress(StoreUnavailable):
                answer = self._lease.renew(None if progress is stored else progress)
                stored = progress
                self.stop_requested |= answer == "stop"
                self.abandoned = answer == "lost"
                if answer == "held":
                    self._give_way()

    def _give_way(self) -> None:
        """If the answer is lost, the next renewal tells that the lease is gone."""
        make_offer = self._offer
        if make_offer and (offer := make_offer()) and self._lease.give_way(self._progress, offer):
            self.abandoned = True
            log.info("job gave way", extra={"wasted_seconds": round(offer.wasted, 3)})

    def _hand_back(self) -> None:
        self.abandoned = True
        with suppress(StoreUnavailable):  # Then the lease expires, and the sweep does it.
            if self._lease.hand_back(self._progress):
                log.info("job handed back")
