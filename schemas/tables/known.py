"""What is certain about a table of units before it is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Known:
    """Facts from the other sheets of a workbook, about which the user need not be asked."""

    # The first column with each of these headers is that stage. Other columns are judged as usual.
    stages: tuple[str, ...] = ()
    time_unit: str | None = None  # The problem's unit, which also applies to times that name none.
    calendar: Mapping[str, Any] = field(default_factory=dict)  # As in a request. Options overrule it.
    # The table was written from a request: no date is a placeholder, and no plan is too long.
    verbatim: bool = False


NOTHING_KNOWN = Known()
