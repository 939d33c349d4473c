"""Deciding what each column is. Where there is doubt, the user is asked."""

import math
from dataclasses import dataclass

from flowshop.checks import quoted, suggestion
from schemas.spreadsheets import dates, numbers, vocabulary
from schemas.spreadsheets.grid import Cell, Report, letter, refuse, tidy
from schemas.spreadsheets.options import ImportOptions
from schemas.spreadsheets.table import Table, figure, is_figure, label
from schemas.spreadsheets.values import is_blank

SINGLE_ROLES = ("id", "due", "weight", "release")


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    cells: dict[int, Cell]  # By row number, without the blank ones.

    @property
    def letter(self) -> str:
        return letter(self.index)

    @property
    def name(self) -> str:
        return f"Column {self.letter} ({quoted(self.header)})" if self.header else f"Column {self.letter}"


def stated_roles(table: Table, options: ImportOptions, report: Report) -> dict[int, str]:
    """The roles that the options give, and the id column."""
    used = table.columns
    named = [("ignore_columns", name, "ignored") for name in options.ignore_columns]
    named += [("stage_columns", name, "stage") for name in options.stage_columns]
    named += [(f"{r}_column", name, r) for r in SINGLE_ROLES if (name := getattr(options, f"{r}_column"))]
    roles: dict[int, str] = {}
    for option, name, role in named:
        found = _named_columns(name, table, used)
        if not found:
            hint = suggestion(name, list(table.header.values()))
            report.fault("unknown_column", f"/{option}", f"There is no column {quoted(name)}.{hint}")
        elif len(found) > 1 and role != "ignored":
            report.fault(
                "unknown_column", f"/{option}", f"Several columns are called {quoted(name)}. Give a letter."
            )
        for column in found:
            if roles.setdefault(column, role) != role:
                report.fault("conflict", f"/{option}", f"Column {letter(column)} is given two roles.")
    report.raise_faults()
    if "id" not in roles.values():
        roles[_id_column(table, [column for column in used if column not in roles], report)] = "id"
    return roles


def _id_column(table: Table, free: list[int], report: Report) -> int:
    """The first, unless it holds figures and the ids are plainly elsewhere or missing."""
    free = [column for column in free if not vocabulary.role_of(table.header.get(column, ""))]
    if not free:
        raise refuse("empty", "No column is left for the ids. Add one, or give id_column=LETTER.")
    first, header = free[0], table.header.get(free[0], "")
    cells = [row[first] for row in table.rows.values() if first in row]
    if vocabulary.names_units(header) or not all(map(is_figure, cells)):
        return first
    for column in free:
        if vocabulary.names_units(table.header.get(column, "")):
            message = f"The ids were taken from column {letter(column)}. Stages still run from left to right."
            report.warn("ids_not_first", f"/columns/{letter(column)}", message)
            return column
    if header and not vocabulary.names_other_figure(header):
        message = (
            f"Column {letter(first)} ({quoted(header)}) holds numbers and was read as ids, not as a stage."
            " If the ids are elsewhere, give id_column=LETTER."
        )
        report.warn("numeric_ids", f"/columns/{letter(first)}", message)
    return first


def _named_columns(name: str, table: Table, used: list[int]) -> list[int]:
    """A letter in capitals wins over a header, so that the letters in our messages always work."""
    wanted = tidy(name)
    by_header = [column for column, header in table.header.items() if header.casefold() == wanted.casefold()]
    by_letter = [column for column in used if letter(column) == wanted.upper()]
    return by_letter or by_header if wanted.isupper() else by_header or by_letter


def assign_roles(table: Table, stated: dict[int, str], report: Report) -> list[tuple[Column, str]]:
    indices = table.columns
    columns = [
        Column(
            index,
            table.header.get(index, ""),
            {n: row[index] for n, row in table.rows.items() if index in row and not is_blank(row[index])},
        )
        for index in indices
    ]
    roles = dict(stated)
    for column in columns:
        role = vocabulary.role_of(column.header)
        if role and column.index not in roles and role not in roles.values():
            roles[column.index] = role
    for column in columns:
        if column.index not in roles:
            roles[column.index] = _judge(column, roles, report)
    unstated = [c for c in columns if roles[c.index] == "stage" and c.index not in stated]
    if total := _sum_of_others(unstated, [c for c in columns if roles[c.index] == "stage"]):
        _ask(total, "is the sum of the other stages", None, report)
    return [(column, roles[column.index]) for column in columns]


def _judge(column: Column, roles: dict[int, str], report: Report) -> str:
    if not column.cells:
        report.warn(
            "ignored_column", f"/columns/{column.letter}", f"{column.name} is empty and was left out."
        )
        return "ignored"
    row, cell = next(iter(column.cells.items()))
    sample = f"{quoted(label(cell))} in {column.letter}{row}"
    has_numbers = any(map(numbers.is_number, column.cells.values()))
    if not column.header:
        _ask(
            column,
            f"has no header but holds {sample}; perhaps a cell before it holds the delimiter",
            None,
            report,
        )
    elif role := vocabulary.role_of(column.header):
        other = next(index for index, taken in roles.items() if taken == role)
        _ask(column, f"and column {letter(other)} both look like the {role} column", role, report)
    elif not has_numbers and dates.readings(cell):
        _ask(
            column,
            f"holds dates ({sample}), not durations",
            "release" if "due" in roles.values() else "due",
            report,
        )
    elif not has_numbers and isinstance(cell, str):
        role = "id" if len(set(column.cells.values())) == len(column.cells) > 1 else None
        _ask(column, f"holds text ({sample}), not durations", role, report, may_be_stage=False)
    elif vocabulary.names_total(column.header):
        _ask(column, "looks like a column of totals", None, report)
    elif role := vocabulary.resembled_role(column.header, set(roles.values())):
        _ask(column, f"could be a stage or the {role} column", role, report)
    elif vocabulary.names_other_figure(column.header):
        _ask(column, f"holds numbers ({sample}), but its name is not like a stage's", None, report)
    else:
        return "stage"
    return "ignored"


def _ask(column: Column, doubt: str, role: str | None, report: Report, *, may_be_stage: bool = True) -> None:
    choices = [f"Leave it out with ignore_columns={column.letter}"]
    if role:
        choices.append(f"make it the {role} column with {role}_column={column.letter}")
    if may_be_stage and column.header:
        choices.append(f"read it as a stage with stage_columns={column.letter}")
    report.fault(
        "ambiguous_column", f"/columns/{column.letter}", f"{column.name} {doubt}. {', or '.join(choices)}."
    )


def _sum_of_others(candidates: list[Column], stages: list[Column]) -> Column | None:
    """In fewer than three rows, or with one other stage, a sum may well be chance."""
    rows = {row for column in stages for row in column.cells}
    if len(stages) < 3 or len(rows) < 3:
        return None
    totals = {row: sum(figure(column.cells.get(row, 0)) for column in stages) for row in rows}
    for column in candidates:
        if any(totals.values()) and all(
            math.isclose(2 * figure(column.cells.get(row, 0)), total) for row, total in totals.items()
        ):
            return column
    return None
