"""The cells of a column as lengths of time, each in the unit that the file gives it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property, partial
from typing import Any

from schemas.tables import spans, vocabulary
from schemas.tables.cells import held
from schemas.tables.columns import Column
from schemas.tables.grid import Cell, Place, Report
from schemas.tables.numbers import is_number
from schemas.tables.values import NumberReader

Amount = tuple[tuple[float, str | None], ...]  # Numbers to be added, each with its unit if it has one.
Locate = Callable[[Column, int], Place]  # Describes a column's cell in a row.

SECONDS_IN = {"second": 1, "minute": 60, "hour": 3600}
_NINES = {10**digits - 1 for digits in range(3, 10)}


@dataclass(frozen=True)
class Amounts:
    column: Column
    by_row: dict[int, Amount]
    distinct: set[Amount]  # A column of a thousand cells has few different ones.

    @cached_property
    def units(self) -> set[str | None]:
        """The units of time that occur. That of a zero does not count, since zero needs no conversion."""
        return {unit for amount in self.distinct for number, unit in amount if number}


def written_numbers(column: Column) -> Iterator[Cell]:
    """The numbers that are written as text, from which the file's decimal mark may be told."""
    for cell in {cell for cell in column.cells.values() if isinstance(cell, str)}:
        yield from [cell] if is_number(cell) else [number for number, _ in spans.parts(cell)]


def read_amounts(column: Column, unit: str | None, locate: Locate, numbers: NumberReader) -> Amounts:
    """`unit` is the header's. A cell that names its own overrules it."""
    if not column.shown and set(map(type, column.cells.values())) <= {int, float}:
        plain: dict[int, Any] = {row: ((cell, unit),) for row, cell in column.cells.items()}
        return Amounts(column, plain, set(plain.values()))
    known: dict[tuple[Cell, str | None], Amount] = {}
    by_row = {}
    for row, cell in column.cells.items():
        shown = column.shown.get(row)
        if (amount := known.get((cell, shown))) is None:
            own = vocabulary.unit_after_number(shown) if shown else None
            if (amount := amount_of(cell, own or unit, numbers, partial(locate, column, row))) is None:
                continue
            known[cell, shown] = amount
        by_row[row] = amount
    return Amounts(column, by_row, set(known.values()))


def amount_of(
    cell: Cell, unit: str | None, numbers: NumberReader, place: Callable[[], tuple[str, str]]
) -> Amount | None:
    """`place` gives the cell's name and description, should a fault need them."""
    if isinstance(cell, int | float):
        return ((cell, unit),)
    if isinstance(cell, timedelta):
        return ((cell.total_seconds() / 3600, "hour"),)
    if isinstance(cell, str) and (number := numbers.unmistakable(cell)) is not None:
        return ((number, unit),)
    written = spans.parts(cell, unit or "hour") if isinstance(cell, str) else ()
    parts = []
    for text, own in written or [(cell, unit)]:
        if (number := numbers.read(text, *place())) is None:
            return None
        parts.append((number, own))
    if len(parts) > 1 and all(own in SECONDS_IN for _, own in parts):
        seconds = sum(number * SECONDS_IN[own or ""] for number, own in parts)
        first = parts[0][1]
        return ((seconds / SECONDS_IN[first or ""], first),)
    return tuple(parts)


def refuse_impossible_work(amounts: Amounts, locate: Locate, report: Report, *, nines: bool) -> None:
    """Refuse negative times, which a sum would hide, and with `nines` a 9999 that means "not known"."""
    sizes = sorted(abs(amount[0][0]) for amount in amounts.distinct)
    usual = max((size for size in sizes if size not in _NINES), default=None)
    negative = {amount for amount in amounts.distinct if amount[0][0] < 0}
    unknown = {a for a in amounts.distinct if nines and usual and a[0][0] in _NINES and a[0][0] > 20 * usual}
    for row, amount in amounts.by_row.items() if negative or unknown else ():
        place = locate(amounts.column, row)
        found = f"holds {held(amounts.column.cells[row])}"
        if amount in negative:
            report.fault_at("out_of_range", place, f"{found}, but a time must be at least 0.")
        elif amount in unknown:
            text = (
                f"{found}, which looks like a placeholder. Write the time, or leave the cell empty to skip"
                " the work. If it is meant, give allow_extremes=true."
            )
            report.fault_at("placeholder", place, text)
