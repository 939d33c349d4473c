"""Faults and warnings, each tied to a place in the request."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    code: str
    path: str  # A JSON pointer into the request, such as /problem/units/3/durations.
    message: str


Warnings = Iterator[Finding]


class InvalidRequest(ValueError):
    """A request that cannot be solved, with all its faults."""

    def __init__(self, faults: Iterable[Finding]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "; ".join(f"{fault.path}: {fault.message}" for fault in self.faults)
