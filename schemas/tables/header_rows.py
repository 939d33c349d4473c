"""A header of several rows: groups above the names, and units below them."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from schemas.tables import terms, vocabulary
from schemas.tables.cells import figure, is_blank, is_figure, label
from schemas.tables.grid import Grid, Report, Row, Sheet
from schemas.tables.headings import heading_of, only_qualifies, unit_in_title
from schemas.tables.numbers import is_number
from schemas.tables.options import ImportOptions

_ESTIMATES = vocabulary.listed("|".join([*terms.ESTIMATES.values(), *terms.SHORT_ESTIMATES.values()]))


class Header(NamedTuple):
    row: int  # The one with the names.
    rows: set[int]
    names: dict[int, str]
    notes: dict[int, str]


def is_row_of_units(row: Row) -> bool:
    """Such as "h, h, date, EUR". The first cell may be the row's own label."""
    cells = [cell for cell in row.values() if not is_blank(cell)]
    if any(is_figure(cell) for cell in cells):
        return False
    telling = [cell for cell in cells if only_qualifies(cell) and _says_something(label(cell))]
    others = [cell for cell in cells[1:] if not only_qualifies(cell)]
    return len(telling) > 2 * len(others)


def _says_something(text: str) -> bool:
    heading = heading_of("", text)
    return bool(heading.said - {"nothing", "per", "late", "about"} or heading.measure)


def read_header(sheet: Sheet, grid: Grid, found: int, options: ImportOptions, report: Report) -> Header:
    """`grid` lacks the rows to be ignored. A row of units counts even so, or hours would be read as days."""
    top, main = found - 1, found
    if found + 1 not in options.unit_rows and _has_names_for(grid.get(found + 1, {}), grid[found]):
        top, main = found, found + 1
    rows, groups = {main}, {}
    if top == found or _holds_groups(grid.get(top, {}), grid[main]):
        rows.add(top)
        groups = grid[top]
    names = {column: label(cell) for column, cell in grid[main].items()}
    names, notes = _under_groups(names, groups, _spans(sheet, top))
    below = sheet.grid.get(main + 1, {})
    if main + 1 not in options.unit_rows and is_row_of_units(below):
        rows.add(main + 1)
        for column, cell in list(below.items()):
            if column in names and not is_blank(cell):
                notes[column] = label(cell)
        message = f"Row {main + 1} holds units of measure, and was read as part of the header."
        report.warn("row_of_units", f"/rows/{main + 1}", message)
    return Header(main, rows, dict(sorted(names.items())), notes)


def _has_names_for(row: Row, above: Row) -> bool:
    """Whether `row` tells apart columns that the row above leaves blank or names alike."""
    if len(row) < 2 or all(map(is_blank, list(row.values())[1:])):
        return False
    if any(map(is_figure, row.values())):  # Numbers are names if they rise under one label: machines 1, 2, 3.
        numbers = list(map(figure, row.values()))
        rising = all(map(is_number, row.values())) and all(one < other for one, other in pairwise(numbers))
        return rising and min(above) not in row and len(row.keys() & above.keys()) <= 1
    uses = Counter(above.values())
    unclear = [column for column in row if column not in above or uses[above[column]] > 1]
    return bool(unclear) and not (is_row_of_units(row) and all(column in above for column in row))


def _holds_groups(row: Row, names: Row) -> bool:
    """Whether the row above the `names` groups them. A single cell above the first is only a title."""
    if not row or any(map(is_figure, row.values())):
        return False
    return len(row) > 1 or min(row) > min(names) or min(row) not in names


def _spans(sheet: Sheet, row: int) -> dict[int, range]:
    return {merge.columns[0]: merge.columns for merge in sheet.merges if merge.rows[0] == row}


def _under_groups(
    own: dict[int, str], groups: Row, spans: dict[int, range]
) -> tuple[dict[int, str], dict[int, str]]:
    names, notes, uses = dict(own), {}, Counter(own.values())
    start = None
    for column in sorted({*own, *groups}):
        start = column if column in groups else start
        if start is None or column not in spans.get(start, [column]):
            continue
        group, name = label(groups[start]), own.get(column)
        if name is None or name == group:
            names[column], start = group, None
        elif uses[name] > 1 or _continues(group, name):
            names[column] = f"{group} {name}"
        elif heading_of(name).role:
            if (column == start and only_qualifies(group)) or heading_of(group).role:
                notes[column] = group
        elif only_qualifies(group) or vocabulary.names_other_figure((), vocabulary.tokens(group)):
            notes[column] = group
        elif unit := heading_of(group).time_unit or unit_in_title(group):
            notes[column] = unit
    return names, notes


def _continues(group: str, name: str) -> bool:
    """Whether `name` completes its group's header, as "per week" does below "Penalty"."""
    if heading_of(name).role or (only_qualifies(group) and not heading_of(name).said & {"date"}):
        return False
    generic = only_qualifies(name) or _ESTIMATES.of(vocabulary.tokens(name))
    return bool(heading_of(f"{group} {name}").role or (generic and len(name) > 2))
