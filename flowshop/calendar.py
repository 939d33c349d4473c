"""Working days: the link between dates and the engine's plain times."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Calendar:
    start_date: date
    working_days: tuple[str, ...] = ("mon", "tue", "wed", "thu", "fri")
    holidays: tuple[date, ...] = ()
    country: str | None = None
