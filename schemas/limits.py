"""How large a request may be."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Limits:
    units: int = 1_000
    stages: int = 100
    risks: int = 100
    number: float = 1e12  # In size, whatever the sign.
    body_bytes: int = 16 * 1024 * 1024
    time_limit: float = 3_600.0
    scenarios: int = 1_000_000
    threads: int = 64


DEFAULT_LIMITS = Limits()
