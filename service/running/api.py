"""The Flask app under gunicorn. The supervisor runs this module with the number of the listening socket."""

import dataclasses
import logging
import socket
import sys

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.config import Config
from gunicorn.glogging import Logger

from service.app import create_app
from service.file_queues import QUEUE_THREADS
from service.running.listener import is_loopback
from workers.logs import configure_logging
from workers.settings import Settings


class _RootLogger(Logger):
    """Sends gunicorn's own messages to our handler. The app writes the access log."""

    def setup(self, cfg: Config) -> None:
        self.error_log.propagate = True
        self.error_log.setLevel(max(logging.WARNING, logging.getLogger().level))


class Gunicorn(BaseApplication):
    def __init__(self, app: Flask, listener: socket.socket, settings: Settings) -> None:
        self._app = app
        self._options = {
            "bind": f"fd://{listener.detach()}",
            # Threads keep connections open and stop a slow client from holding a whole process.
            "worker_class": "service.gunicorn_worker.Worker",
            "workers": settings.api_processes,
            "threads": settings.api_threads + QUEUE_THREADS,
            "limit_request_line": 8190,  # The most it allows. An import's options are all in the URL.
            "keepalive": 75,  # Longer than the idle time of common proxies, so that they close first.
            "graceful_timeout": 3,
            "logger_class": _RootLogger,
            "control_socket_disable": True,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._app


def run_api(listener: socket.socket, settings: Settings) -> None:
    if not is_loopback(listener.getsockname()[0]) and not settings.allowed_hosts:
        # The operator has opened the port on purpose, and we cannot know the names that lead to it.
        settings = dataclasses.replace(settings, allowed_hosts=("*",))
    Gunicorn(create_app(settings), listener, settings).run()


if __name__ == "__main__":
    inherited = Settings.from_env()
    configure_logging(inherited.log_level)
    run_api(socket.socket(fileno=int(sys.argv[1])), inherited)
