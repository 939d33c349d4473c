"""Whether work is finished, by a column of words or of percentages."""

from schemas.imports.records import terms
from schemas.tables import numbers
from schemas.tables.cells import held
from schemas.tables.columns import Column
from schemas.tables.grid import Cell, Report, Unusable
from schemas.tables.vocabulary import Phrases, tokens

_STATUSES = Phrases(terms.STATUSES)


def read_statuses(column: Column, report: Report) -> dict[int, str]:
    """Each row's status, as a key of `terms.STATUSES`."""
    shares = {cell: share for cell in set(column.cells.values()) if (share := _share(cell)) is not None}
    whole = 100 if max(shares.values(), default=0) > 1 else 1  # A workbook holds 100 % as 1.
    known: dict[Cell, str | None] = {
        cell: "done" if share >= whole else "open" for cell, share in shares.items()
    }
    for row, cell in column.cells.items():
        if cell not in known:
            known[cell] = _STATUSES.of(tokens(cell.what if isinstance(cell, Unusable) else cell))
            if known[cell] is None:
                text = (
                    f"holds {held(cell)}, which does not say whether the work is finished. Write done or"
                    f" open, or leave the column out with ignore_columns={column.letter}."
                )
                report.fault_at("unknown_value", column.place(row), text)
    return {row: status for row, cell in column.cells.items() if (status := known[cell])}


def _share(cell: Cell) -> float | None:
    if isinstance(cell, str):
        return min(numbers.readings(cell.removesuffix("%").strip(), money=False).values(), default=None)
    return cell if isinstance(cell, int | float) else None
