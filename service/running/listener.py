"""The API's socket, opened before anything else so that a refusal is prompt and clear."""

import errno
import ipaddress
import socket
import time

from service.running.errors import CannotStart
from workers.settings import Settings

# The processes of a service that was just killed hold its port for a moment longer.
PATIENCE_SECONDS = 1.5


def is_loopback(address: str) -> bool:
    return ipaddress.ip_address(address).is_loopback


def listen(settings: Settings) -> socket.socket:
    try:
        found = socket.getaddrinfo(settings.host.strip("[]"), settings.port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        raise CannotStart(f"The host {settings.host!r} is no address of this machine: {error}") from error
    family, _, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    if not (is_loopback(str(address[0])) or settings.api_keys or settings.allow_no_keys):
        raise CannotStart(
            f"Without keys, anyone who reaches {settings.host} could read and delete every job. "
            "Set FLOWSHOP_API_KEYS=name:key, or FLOWSHOP_ALLOW_NO_KEYS=true if a proxy guards the port."
        )
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            return socket.create_server(address, family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise CannotStart(f"Cannot listen on {settings.host}: {error.strerror}") from error
            if time.monotonic() > deadline:
                raise CannotStart(
                    f"Port {settings.port} on {settings.host} is in use. "
                    "Stop what listens there, or choose another with --port."
                ) from error
        time.sleep(0.1)


def local_address(listener: socket.socket) -> str:
    """host:port, as a client on this machine reaches the socket."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
