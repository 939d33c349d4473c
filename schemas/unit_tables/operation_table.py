"""Recognising a table with one row per operation: its orders, work centres, steps and times."""

from itertools import islice

from schemas.tables import terms, terms_of_work, vocabulary
from schemas.tables.columns import Column, Roles, columns_of
from schemas.tables.grid import refuse
from schemas.tables.options import ImportOptions
from schemas.tables.table import Table
from schemas.tables.vocabulary import DURATIONS, NUMBERING, QUALIFIERS, Phrases, listed

_CENTRES = Phrases(dict(enumerate(terms_of_work.WORK_CENTRES)))
_TIMES, _ESTIMATES = Phrases(terms_of_work.TIMES), Phrases(terms.ESTIMATES)
_ORDERS, _STEPS = listed(terms_of_work.ORDERS), listed(terms_of_work.STEPS)
_NAMING, _PLANNED = listed(terms_of_work.DESCRIPTIONS), listed(terms_of_work.PLANNED)
_CELLS_SAMPLED = 20_000


def operation_roles(table: Table, stated: Roles, options: ImportOptions) -> Roles | None:
    """The `stated` roles plus the ids and the work centres. None unless each row is an operation."""
    wanted = bool({"work_centre", "step", "time"} & set(stated.values()))
    if not wanted and ("stage" in stated.values() or options.number_units):
        return None
    rows = dict(islice(table.rows.items(), _CELLS_SAMPLED // len(table.columns) + 2))
    top = Table(table.header_row, table.header, rows, table.notes)
    columns = [column for column in columns_of(top) if column.cells]
    by_role = {stated.get(column.index): column for column in columns}
    free = [column for column in columns if column.index not in stated and not column.heading.role]
    centre = by_role.get("work_centre") or _work_centre(free)
    free = [column for column in free if column is not centre and not is_step(column)]
    ids = by_role.get("id") or _ids(free, centre, len(top.rows))
    if ids is None:
        if wanted:
            raise refuse("empty", "No column is left for the ids. Give id_column=LETTER.", "/id_column")
        return None
    free = [column for column in free if column is not ids]
    named, centre = centre is not None, centre or _unnamed_centre(free, ids)
    if centre is None and wanted:
        message = "No column is named like that of the stages. Give work_centre_column=LETTER."
        raise refuse("no_work_centre", message, "/work_centre_column")
    if centre is None or not (wanted or _fits(ids, centre, named, free, len(top.rows))):
        return None
    return stated | {ids.index: "id", centre.index: "work_centre"}


def _fits(ids: Column, centre: Column, named: bool, free: list[Column], rows: int) -> bool:
    """Whether rows are operations. A table of units too may have a column Machine, or repeat an id."""
    numeric = [column for column in free if column.kind == "number"]
    timed = [column for column in numeric if kind_of_time(column)]
    orders = len(set(ids.cells.values()))
    if orders * 1.3 <= rows:
        return bool(timed) or (centre.kind == "text" and (named or len(numeric) == 1))
    return named and bool(timed) and (orders < rows or (centre.kind == "text" and timed == numeric))


def _ids(free: list[Column], centre: Column | None, rows: int) -> Column | None:
    """An order's number goes before that of its product, which many orders may share."""
    named = [column for column in free if vocabulary.names_orders(column.header) and not holds_units(column)]
    named.sort(
        key=lambda column: (not _ORDERS.among(column.heading.name), len(set(column.cells.values())) == rows)
    )
    before = [c for c in free if not (kind_of_time(c) or (centre and centre.index < c.index))]
    return next(iter(named or before), None)


def _work_centre(free: list[Column]) -> Column | None:
    ranked = {}
    for column in free:
        groups, rest = _CENTRES.scan(column.heading.name)
        if groups and not _NAMING.scan(NUMBERING.scan(rest).rest).rest and not column.heading.time_unit:
            ranked[column] = (is_step(column), min(groups))
    return min(ranked, key=ranked.__getitem__, default=None)


def _unnamed_centre(free: list[Column], ids: Column) -> Column | None:
    """The only column of text that changes within every order."""
    fitting = [
        column
        for column in free
        if column.kind == "text"
        and not holds_units(column)
        and column.never_repeats_within(ids)
        and len(set(column.cells.values())) < len(column.cells)
    ]
    return fitting[0] if len(fitting) == 1 else None


def is_step(column: Column) -> bool:
    said, rest = _STEPS.scan(column.heading.name)
    if not said or NUMBERING.scan(rest).rest or column.heading.time_unit:
        return False
    # Also OP10 and OP20, but not "Saw 1" and "Weld 2".
    stems = {str(cell).rstrip("0123456789") for cell in column.sample}
    return column.kind == "number" or (len(stems) == 1 and stems != {str(column.sample[0])})


def kind_of_time(column: Column) -> str | None:
    """A key of `terms_of_work.TIMES` or of `terms.ESTIMATES`, or "time" if the header says no more."""
    heading = column.heading
    kinds, rest = _TIMES.scan(vocabulary.tokens(column.header))
    estimates, rest = _ESTIMATES.scan(rest)
    general, rest = DURATIONS.scan(rest)
    rest = QUALIFIERS.scan(_PLANNED.scan(rest).rest).rest
    if rest or column.kind != "number" or heading.currency or {"effort", "share"} & heading.said:
        return None
    if vocabulary.names_other_figure((), heading.name) or {"late", "delay"} & set(heading.name):
        return None
    if estimates and estimates[0] != "likely":
        return estimates[0]
    if kinds and (general or heading.time_unit or not names_centres(column)):
        return kinds[0]
    return "time" if general or estimates or heading.time_unit else None


def is_run_time(column: Column) -> bool:
    return kind_of_time(column) not in ("setup", "teardown")


def holds_units(column: Column) -> bool:
    named = [cell for cell in column.sample if isinstance(cell, str) and vocabulary.unit_after_number(cell)]
    return 2 * len(named) > len(column.sample)


def names_centres(column: Column) -> bool:
    return _CENTRES.of(column.heading.name) is not None
