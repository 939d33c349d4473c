"""A primary and a replica, found through Sentinel or behind an address that is switched.

Both kinds stand in for a `RedisServer`: `client`, `kill` and `start` go to the primary of the moment.
"""

import os
import secrets
from contextlib import ExitStack, closing, suppress

import redis

from tests.support.redis_server import RedisServer, free_port
from tests.support.waiting import wait_until


class _Pair:
    def __init__(self):
        self._password = secrets.token_hex(8)
        self._stack = ExitStack()
        options = {"masterauth": self._password, "repl-diskless-sync-delay": 0}
        self.primary, self.replica = (
            self._stack.enter_context(closing(RedisServer(password=self._password, options=options)))
            for _ in range(2)
        )
        self._follow()

    @property
    def client(self):
        return self.primary.client

    def kill(self):
        self.primary.kill()

    def start(self):
        self.primary.start()

    def close(self):
        self._stack.close()

    def await_replica(self):
        """Until it holds all that the primary held at the call."""
        mark = secrets.token_hex(8)
        self.client.set("mark", mark)

        def arrived():
            with suppress(redis.BusyLoadingError):
                return self.replica.client.get("mark") == mark

        wait_until(arrived, "the replica to catch up")

    def _follow(self):
        self.replica.client.replicaof("127.0.0.1", self.primary.port)
        self.await_replica()

    def _swap_roles(self):
        self.primary, self.replica = self.replica, self.primary


class SwitchedAddress(_Pair):
    """The address is a link to a unix socket. As with a name in DNS, open sockets stay where they are."""

    def __init__(self):
        super().__init__()
        self._link = self.primary.folder / "primary.sock"
        self.url = f"unix://:{self._password}@{self._link}?db=1"
        self.switch()

    def fail_over(self):
        self.demote()
        self.switch()

    def demote(self):
        """Redis's own FAILOVER holds writes back until the replica has them all."""
        self.await_replica()
        wait_until(lambda: self.client.info("replication")["slave0"]["state"] == "online", "the replica")
        self.client.execute_command("FAILOVER")
        wait_until(lambda: self.client.info("replication")["master_failover_state"] == "no-failover")
        assert self.replica.client.role()[0] == "master"
        self._swap_roles()

    def switch(self):
        new = self._link.with_suffix(".new")
        new.symlink_to(self.primary.socket)
        os.replace(new, self._link)


class Sentinels(_Pair):
    """The URL first names a Sentinel that is down. The others have a password of their own."""

    def __init__(self, count=1, down_after=30):
        super().__init__()
        password = secrets.token_hex(8)
        self.sentinels = []
        for place in range(count):
            watch = [
                f"monitor jobs 127.0.0.1 {self.primary.port} {count // 2 + 1}",
                f"auth-pass jobs {self._password}",
                # Sentinels that start together on one machine would else act at once, and split their votes.
                f"down-after-milliseconds jobs {down_after * 1000 + place * 400}",
                "failover-timeout jobs 5000",
            ]
            sentinel = RedisServer(password=password, sentinel=watch)
            self.sentinels.append(self._stack.enter_context(closing(sentinel)))
        hosts = ",".join(f"127.0.0.1:{port}" for port in [free_port(), *(s.port for s in self.sentinels)])
        self.url = f"redis+sentinel://:{self._password}@{hosts}/jobs/1?sentinel_password={password}"

    def fail_over(self):
        """As for maintenance: on SIGTERM the primary waits for its replica. It comes back as a replica."""
        self.await_replica()
        self.primary.process.terminate()
        self.primary.process.wait(60)
        self.await_promotion()
        self.replica.start("--replicaof", "127.0.0.1", str(self.primary.port))

    def force_failover(self):
        """The former primary stays up, and takes writes until Sentinel gets round to it."""
        self.await_replica()
        self.sentinels[0].client.execute_command("SENTINEL", "FAILOVER", "jobs")
        self.await_promotion()

    def lose_patience(self):
        """Only once the fault has struck, or a loaded machine would cause failovers of its own."""
        for sentinel in self.sentinels:
            sentinel.client.sentinel_set("jobs", "down-after-milliseconds", 1000)

    def await_replica(self):
        super().await_replica()
        for sentinel in getattr(self, "sentinels", ()):
            wait_until(lambda s=sentinel: self._could_promote(s.client), "Sentinel to see the replica")

    def await_promotion(self):
        def named():
            return {sentinel.client.sentinel_master("jobs")["port"] for sentinel in self.sentinels}

        wait_until(lambda: named() == {self.replica.port}, "Sentinel to promote the replica")
        self._swap_roles()

    def _could_promote(self, sentinel):
        return any(
            (replica["port"], replica["flags"], replica["master-link-status"])
            == (self.replica.port, "slave", "ok")
            for replica in sentinel.sentinel_slaves("jobs")
        )
