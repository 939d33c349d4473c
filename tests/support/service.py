"""The real service, started through its command line as an operator would."""

import copy
import json
import os
import re
import subprocess
import sys
from contextlib import suppress

import psutil
import requests

from tests.support.processes import alive, family, kill
from tests.support.redis_server import SYSTEM_REDIS, RedisServer, connect
from tests.support.waiting import wait_until

FLOWSHOP = [sys.executable, "-P", "-m", "service.cli"]
START_SECONDS = 600  # The first start compiles.


def environment(**settings):
    """The developer's own settings stay out, but for the cache of compiled kernels."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("FLOWSHOP_") or k == "FLOWSHOP_CACHE_DIR"}
    return kept | {f"FLOWSHOP_{name}": str(value) for name, value in settings.items()}


class Service:
    """Keyword settings are variables without their prefix, such as API_KEYS="name:key"."""

    def __init__(self, folder, **settings):
        self.folder = folder
        self.settings = settings
        self.http = requests.Session()
        self.http.trust_env = False
        self.url = self._embedded = self.redis_server = self.supervisor = self.api = None
        self.workers = []
        self.command = FLOWSHOP
        self.variables = {}  # Others than ours.
        self._launched = []

    @property
    def redis(self):
        return self.redis_server.client if self.redis_server else self._embedded

    def start(self):
        return self.start_roles(workers=2) if SYSTEM_REDIS else self.serve()

    def serve(self, data_dir=None, port="0"):
        """`flowshop serve`, on its embedded store."""
        self.data_dir = data_dir or self.folder / "data"
        self.supervisor = self.launch("serve", "--port", port, "--data-dir", str(self.data_dir))
        self.url = self._printed_url(self.supervisor)
        self._embedded = connect(f"unix://{self.data_dir}/store/valkey.sock")
        return self

    def start_roles(self, workers, redis_server=None):
        """A Redis, `flowshop api`, and some `flowshop worker`. A given Redis is closed with the service."""
        self.redis_server = redis_server or RedisServer()
        self.settings.setdefault("REDIS_URL", self.redis_server.url)
        self.api = self.launch("api", "--port", "0")
        self.keep_workers(workers)
        self.url = self._printed_url(self.api)
        self.get("/health/live")
        return self

    def keep_workers(self, count):
        """Start workers until `count` are up."""
        self.workers = [worker for worker in self.workers if alive(worker)]
        self.workers += [self.launch("worker") for _ in range(count - len(self.workers))]
        for worker in self.workers:
            self._await(worker, lambda pid=worker.pid: self.logged("worker ready", pid=pid))

    def launch(self, *arguments):
        output = self.folder / f"output-{len(self._launched)}.txt"
        with output.open("w") as stdout, (self.folder / "log.jsonl").open("a") as stderr:
            process = psutil.Popen(
                [*self.command, *arguments],
                env=environment(**self.settings) | self.variables,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
            )
        process.output = output
        self._launched.append(process)
        return process

    def close(self):
        self.http.close()
        kill([member for process in self._launched for member in family(process)])
        if self.redis_server:
            self.redis_server.close()

    def log_text(self):
        return (self.folder / "log.jsonl").read_text()

    def logged(self, message, **fields):
        """The log entries whose message starts so and which have these fields."""
        entries = []
        for line in self.log_text().splitlines():
            if message in line:
                with suppress(ValueError):  # The last line may be half written.
                    entries.append(json.loads(line))
        return [e for e in entries if e["message"].startswith(message) and fields.items() <= e.items()]

    def with_key(self, key):
        """The started service, as the holder of this key sees it."""
        seen = copy.copy(self)
        seen.http = requests.Session()
        seen.http.trust_env = False
        seen.http.headers["Authorization"] = f"Bearer {key}"
        return seen

    def get(self, path, **options):
        return self.http.get(self.url + path, timeout=60, **options)

    def post(self, path, **options):
        return self.http.post(self.url + path, timeout=60, **options)

    def delete(self, path, **options):
        return self.http.delete(self.url + path, timeout=60, **options)

    def submit(self, document, **options):
        answer = self.post("/v1/jobs", json=document, **options)
        assert answer.status_code == 202, answer.text
        return answer.json()

    def wait(self, job_id, until=lambda job: job["finished_at"]):
        """Poll, through any outage, until the job has ended or `until(job)` holds; return the job."""

        def poll():
            with suppress(requests.ConnectionError):
                answer = self.get(f"/v1/jobs/{job_id}")
                assert answer.status_code in (200, 503), answer.text
                return answer.ok and until(answer.json()) and answer.json()

        return wait_until(poll, f"job {job_id}", seconds=120, pause=0.05)

    def result(self, job_id):
        job = self.wait(job_id)
        assert job["status"] == "succeeded", (job, self.logged("solving failed", job_id=job_id))
        return self.get(f"/v1/jobs/{job_id}/result").json()

    def solve(self, document):
        return self.result(self.submit(document)["id"])

    def wait_searching(self, job_id, attempt=1):
        """The job, once that attempt runs and a best order is stored."""

        def searching(job):
            assert not job["finished_at"], job
            running = (job["status"], job["attempts"]) == ("running", attempt)
            return running and job["progress"]["iterations"] > 0

        return self.wait(job_id, until=searching)

    def solver_of(self, job_id):
        """The pool child that claimed the job last."""
        return psutil.Process(int(self.redis.hget(f"flowshop:job:{job_id}", "worker").rpartition(":")[2]))

    def stop_and_check(self, earlier):
        """Stop a job, which must succeed exactly once and no worse than it stood at `earlier`."""
        job_id = earlier["id"]
        wait_until(lambda: self.post(f"/v1/jobs/{job_id}/stop").ok, "the stop request to be taken")
        result = self.result(job_id)
        assert result["search"]["stop_reason"] == "stopped"
        assert result["objective"]["value"] <= earlier["progress"]["best_objective"]
        assert len(wait_until(lambda: self.logged("job finished", job_id=job_id))) == 1
        return self.wait(job_id)

    def _printed_url(self, process):
        return self._await(process, lambda: re.search(r"(http://\S+)\n", process.output.read_text()))[1]

    def _await(self, process, condition):
        def check():
            assert alive(process), f"the process ended:\n{self.log_text()[-3000:]}"
            return condition()

        return wait_until(check, "the service to start", START_SECONDS, pause=0.05)
