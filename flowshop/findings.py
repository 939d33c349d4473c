"""Faults and warnings, each tied to a place in the request."""

from collections.abc import Iterable, Iterator

from flowshop.description import about, described


@described
class Finding:
    """A fault or a warning, and its place."""

    code: str = about("The kind of finding. It is stable, so programs can branch on it.")
    path: str = about("A JSON pointer into the request, such as /problem/units/3/durations.")
    message: str = about("For people. The wording may change.")


Warnings = Iterator[Finding]


class InvalidRequest(ValueError):
    """A request that cannot be solved, with all its faults."""

    def __init__(self, faults: Iterable[Finding]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "; ".join(f"{fault.path}: {fault.message}" for fault in self.faults)
