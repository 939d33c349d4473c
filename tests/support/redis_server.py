"""A real server: the embedded Valkey or, with FLOWSHOP_TEST_REDIS=system, redis-server over TCP."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from signal import SIGCONT, SIGSTOP

import psutil
import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from service.running.data_folder import SOCKET, valkey_command
from tests.support.processes import family, kill
from tests.support.waiting import wait_until

SYSTEM_REDIS = os.environ.get("FLOWSHOP_TEST_REDIS") == "system"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def connect(url):
    return redis.Redis.from_url(url, decode_responses=True, socket_timeout=30, retry=Retry(NoBackoff(), 0))


class RedisServer:
    """With a password it listens on TCP too. `sentinel` makes it a Sentinel with those directives."""

    def __init__(self, system=SYSTEM_REDIS, *, password=None, options=None, sentinel=None):
        self.folder = Path(tempfile.mkdtemp(prefix="flowshop-test-", dir="/tmp"))
        self.socket = self.folder / SOCKET
        self.url = f"unix://{self.socket}"
        program, *arguments = valkey_command(2048)
        options = dict(options or {})
        if system or password:
            self.port, password = free_port(), password or secrets.token_hex(8)
            self.url = f"redis://:{password}@127.0.0.1:{self.port}/{0 if sentinel else 1}"
            options |= {"bind": "127.0.0.1", "port": self.port, "requirepass": password}
        if sentinel:
            (self.folder / "sentinel.conf").write_text("".join(f"sentinel {line}\n" for line in sentinel))
            arguments = ["sentinel.conf", "--sentinel"]
        arguments += [word for name, value in options.items() for word in (f"--{name}", str(value))]
        self._command = ["redis-server" if system else program, *arguments]
        self.client = connect(self.url)
        self.start()

    def start(self, *arguments):
        self.process = psutil.Popen([*self._command, *arguments], cwd=self.folder, stdout=subprocess.DEVNULL)
        try:
            wait_until(self._answers, "Redis to answer")
        except TimeoutError:
            self.kill()
            raise

    def kill(self):
        kill(family(self.process))

    @contextmanager
    def frozen(self):
        self.process.send_signal(SIGSTOP)
        try:
            yield
        finally:
            self.process.send_signal(SIGCONT)

    def close(self):
        self.client.close()
        self.kill()
        shutil.rmtree(self.folder)

    def _answers(self):
        with suppress(redis.RedisError):
            return self.client.ping()
