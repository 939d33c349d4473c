"""kombu's Redis transport on the store's sockets. Celery gets no URL, so it cannot misread or print one."""

from typing import Any

import redis
from kombu.transport import redis as kombu_redis

from workers.connection import Connection

# A wait for a message that is overdue by this long is given up: the server may have vanished without a word.
_OVERDUE_SECONDS = 3


class _Channel(kombu_redis.Channel):
    def __init__(self, transport: Any, **options: Any) -> None:
        self.store: Connection = transport.client.transport_options["store"]
        super().__init__(transport, **options)

    def _get_pool(self, asynchronous: bool = False) -> redis.ConnectionPool:
        self._era = self.store.era
        self.connection_class = self.store.address.socket_class
        # kombu wraps the class, so that its event loop hears of closed sockets.
        return self.store.address.new_pool(
            connection_class=self._connparams(asynchronous)["connection_class"]
        )

    def _brpop_read(self, **options: Any) -> Any:
        try:
            return super()._brpop_read(**options)
        finally:
            # Between two waits no message is on its way, and kombu opens the socket again by itself.
            if self._era != self.store.era:
                self._era = self.store.era
                self.client.connection.disconnect()


class Transport(kombu_redis.Transport):
    Channel = _Channel


def broker_settings(store: Connection) -> dict[str, Any]:
    return {
        "broker_url": "store",  # A label for the log; without one, kombu warns.
        "broker_transport": f"{__name__}:Transport",
        "broker_transport_options": {
            "store": store,
            "ack_emulation": False,
            "priority_steps": [0],
            "health_check_interval": _OVERDUE_SECONDS,
        },
    }
