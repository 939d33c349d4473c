"""Tell a listed host that a job has ended, signed by the Standard Webhooks scheme, at least once."""

import base64
import hmac
import http.client
import logging
import re
import socket
import threading
import time
from contextlib import closing, suppress
from urllib.parse import urlsplit

from flowshop import Finding, __version__
from workers.connection import Connection
from workers.job import Job, timestamp_json
from workers.logs import log_context
from workers.settings import Settings

log = logging.getLogger(__name__)

TIMEOUT_SECONDS = 10.0
_PORTS = {"http": 80, "https": 443}


def find_webhook_faults(url: str | None, settings: Settings) -> list[Finding]:
    """Why the service will not post to `url`; empty if it will, or if there is none."""
    if url is None:
        return []

    def fault(code: str, message: str) -> list[Finding]:
        return [Finding(code, "/webhook/url", message)]

    if not settings.webhook_hosts:
        return fault(
            "webhook_not_allowed", "Webhooks are off until the operator sets FLOWSHOP_WEBHOOK_HOSTS."
        )
    try:
        parts = urlsplit(url)
        port = _PORTS[parts.scheme] if parts.port is None else parts.port
    except (ValueError, KeyError):
        parts = None
    if parts is None or parts.scheme not in _PORTS or not parts.hostname or not re.fullmatch(r"[!-~]+", url):
        return fault("invalid_url", "The URL must be http or https, with a host, in ASCII without spaces.")
    if "@" in parts.netloc:
        return fault("invalid_url", "The URL must hold no user name or password; deliveries are signed.")
    host = f"[{parts.hostname}]" if ":" in parts.hostname else parts.hostname
    if host not in settings.webhook_hosts and f"{host}:{port}" not in settings.webhook_hosts:
        return fault("webhook_not_allowed", f"{host}:{port} is not listed in FLOWSHOP_WEBHOOK_HOSTS.")
    return []


def deliver_next(connection: Connection, settings: Settings) -> bool:
    """Make one attempt at the webhook that is due first; False if none is due."""
    hold = TIMEOUT_SECONDS + settings.lease_seconds
    taken = connection.script("take_webhook", round(hold * 1000))
    if taken is None:
        return False
    job, url, failures = Job.from_record(taken[0]), taken[1].decode(), int(taken[2])
    with log_context(job_id=job.id, request_id=taken[3].decode()):
        cause = _attempt(job, url, settings)
        delays = settings.webhook_retry_seconds[failures:]
        outcome = "delivered" if cause is None else "failed" if delays else "abandoned"
        # The URL is left out: its path or query is often a secret.
        fields = {"attempt": failures + 1, "host": urlsplit(url).hostname, "cause": cause}
        log.log(logging.WARNING if cause else logging.INFO, "webhook %s", outcome, extra=fields)
        connection.script("settle_webhook", job.id, outcome, round(delays[0] * 1000) if delays else 0)
    return True


def _attempt(job: Job, url: str, settings: Settings) -> str | None:
    """The cause of failure, if any."""
    # Checked again, since the operator may have taken the host off the list.
    if find_webhook_faults(url, settings) or settings.webhook_secret is None:
        return "the host is not in this worker's FLOWSHOP_WEBHOOK_HOSTS"
    body = b'{"type":"job.%b","timestamp":%b,"data":%b}' % (
        job.status.encode(),
        timestamp_json(job.finished_at),
        job.to_json(),
    )
    sent_at = str(int(time.time()))
    signature = hmac.digest(settings.webhook_secret, f"{job.id}.{sent_at}.".encode() + body, "sha256")
    headers = {
        "Content-Type": "application/json",
        "User-Agent": f"flowshop/{__version__}",
        "webhook-id": job.id,
        "webhook-timestamp": sent_at,
        "webhook-signature": "v1," + base64.b64encode(signature).decode(),
    }
    try:
        status = _post(url, body, headers)
    except (OSError, ValueError, http.client.HTTPException) as error:
        return f"{type(error).__name__}: {error}"
    return None if 200 <= status < 300 else f"status {status}"


def _post(url: str, body: bytes, headers: dict[str, str]) -> int:
    """http.client follows no redirect and uses no proxy, so only the checked host is ever reached."""
    parts = urlsplit(url)
    kind = http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
    with closing(kind(parts.netloc, timeout=TIMEOUT_SECONDS)) as line:
        # The socket's timeout is for each read, which an answer sent byte by byte never reaches.
        deadline = threading.Timer(TIMEOUT_SECONDS, _hang_up, [line])
        deadline.daemon = True
        deadline.start()
        try:
            line.request("POST", (parts.path or "/") + (parts.query and f"?{parts.query}"), body, headers)
            return line.getresponse().status
        finally:
            deadline.cancel()


def _hang_up(line: http.client.HTTPConnection) -> None:
    if (open_socket := line.sock) is not None:
        with suppress(OSError):
            open_socket.shutdown(socket.SHUT_RDWR)
