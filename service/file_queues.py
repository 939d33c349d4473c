"""Exports, imports and fits wait here for their turn in a child process.

None of them runs in the web process, since a file's size does not tell its cost: a workbook may unpack to a
hundred times its size, and one unit's calendar may span a century. Size only chooses the queue, so that a
small chart need not wait for a large export.
"""

import socket
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flask import request

from flowshop import Finding, InvalidRequest
from service.context import settings
from service.errors import BUSY, TRY_AGAIN, Refusal
from service.subprocesses import Child

LONGEST_WAIT_SECONDS = 10.0
_SECONDS_BETWEEN_CHECKS = 0.25  # Of whether the client is still there.

Work = Callable[[], bytes]


class FileQueue:
    """First come, first served, and one at a time: each takes a core and up to some hundred megabytes."""

    def __init__(self, places: int, keeps_child: bool) -> None:
        self.places = places  # Including that of the request whose turn it is.
        self._keeps_child = keeps_child
        self._child: Child | None = None
        self._tickets: deque[object] = deque()
        self._moved = threading.Condition()

    @contextmanager
    def turn(self) -> Iterator[Callable[[Work], bytes]]:
        """Wait for the current request's turn, and give it the function that runs work in the child."""
        ticket = object()
        with self._moved:
            if len(self._tickets) == self.places:
                raise _busy()
            self._tickets.append(ticket)

        def is_first(seconds: float) -> bool:
            with self._moved:
                return self._moved.wait_for(lambda: self._tickets[0] is ticket, seconds)

        try:
            _wait(is_first, LONGEST_WAIT_SECONDS, _busy())
            yield self._run
        finally:
            with self._moved:
                self._tickets.remove(ticket)
                self._moved.notify_all()

    def _run(self, work: Work) -> bytes:
        _check_client()
        if self._child is None or not self._child.alive:
            self._child = Child()
        seconds = settings().limits.file_seconds
        try:
            return self._child.call(work, wait=lambda answered: _wait(answered, seconds, _too_slow(seconds)))
        finally:
            if not self._keeps_child:
                self._child.end()


_SMALL = FileQueue(places=8, keeps_child=True)
_LARGE = FileQueue(places=4, keeps_child=False)  # Ending the child gives its memory back.
# A request holds a thread while it is in a queue, so the web process gets this many on top of its own.
QUEUE_THREADS = _SMALL.places + _LARGE.places


def file_queue(large: bool) -> FileQueue:
    return _LARGE if large else _SMALL


def _wait(is_done: Callable[[float], bool], seconds: float, too_late: Exception) -> None:
    """`is_done` itself waits, for at most the seconds that it is given."""
    deadline = time.monotonic() + seconds
    while not is_done(_SECONDS_BETWEEN_CHECKS):
        _check_client()
        if time.monotonic() > deadline:
            raise too_late


def _check_client() -> None:
    connection = request.environ.get("gunicorn.socket")
    if connection is not None and _has_hung_up(connection):
        raise Refusal("bad_request", "The client closed the connection before the answer was ready.")


def _has_hung_up(connection: socket.socket) -> bool:
    try:
        return connection.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT) == b""
    except BlockingIOError:  # Open, with nothing to read.
        return False
    except OSError:
        return True


def _busy() -> Refusal:
    return Refusal("busy", BUSY, TRY_AGAIN)


def _too_slow(seconds: float) -> InvalidRequest:
    message = f"The work on this file was given up after {seconds:g} s, which is the limit."
    return InvalidRequest([Finding("over_limit", "", message)])
