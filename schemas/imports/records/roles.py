"""The columns' roles. A header with a word that is not understood, as in "Actual cost", is not read."""

from collections import defaultdict

from flowshop.checks import quoted
from schemas.imports.records import terms
from schemas.imports.records.options import ROLES, FitOptions
from schemas.tables.columns import Column, columns_for_option, columns_of
from schemas.tables.grid import Report
from schemas.tables.table import Table
from schemas.tables.vocabulary import DURATIONS, QUALIFIERS, TIME_UNITS, Phrases, listed, tokens

Columns = dict[str, Column]  # By role.

_HEADERS, _FILLERS = Phrases(terms.HEADERS), listed(terms.FILLERS)
_OF_TIMES = {*TIME_UNITS, "elapsed", "working", "effort", "date", "from start", "about", "nothing"}
_ABOVE_DATES = {"planned": "planned_finish", "actual": "finish", "status": "any finish"}
_ROLE_OF_WORDS = {  # By the keys of `terms.HEADERS` that a header has, in alphabetical order.
    "actual elapsed": "elapsed",
    "planned start": "planned_start",
    "finish planned": "planned_finish",
    "actual start": "start",
    "actual finish": "finish",
    "start": "any start",
    "finish": "any finish",
    "task": "any stage",
} | {role: role for role in ("planned", "actual", "elapsed", "status", "project", "unit", "stage")}


def role_of(header: str, note: str = "") -> str | None:
    """The role that a header names. A vague one, such as "any start", is settled by the other columns."""
    words, rest = _HEADERS.scan(tokens(f"{header} {note}"))
    lasting, rest = DURATIONS.scan(rest)
    said, rest = QUALIFIERS.scan(_FILLERS.scan(rest).rest)
    if rest or not set(said) <= _OF_TIMES:
        return None
    meant = set(words)
    if len(meant) > 1:  # As in "Task status" and "Project start".
        meant -= {"task", "unit", "stage"}
    if not meant:
        return "any duration" if lasting or set(said) & set(TIME_UNITS) else None
    return _ROLE_OF_WORDS.get(" ".join(sorted(meant)))


def find_columns(table: Table, options: FitOptions, report: Report) -> Columns:
    """Raise `InvalidRequest` unless they give planned and actual times."""
    present = {column.index: column for column in columns_of(table)}
    found = {role: present[at] for role in ROLES for at in _named(f"{role}_column", table, options, report)}
    taken = {column.index for column in found.values()}.union(
        _named("ignore_columns", table, options, report)
    )
    by_role = defaultdict(list)
    for column in (column for at, column in present.items() if at not in taken):
        by_role[_fitting(role_of(column.header, column.note), column)].append(column)
    for role in ROLES:
        _take(role, by_role.pop(role, []), found, report)
    _take_by_what_is_missing(by_role, found, report)
    report.raise_faults()
    _check_enough(found, table, report)
    used = {column.index for column in found.values()} | taken
    if unread := [column for at, column in present.items() if at not in used and column.cells]:
        names = ", ".join(quoted(column.header or column.letter) for column in unread[:12])
        more = ", …" if len(unread) > 12 else ""
        report.warn("ignored_column", unread[0].path, f"Not read: {names}{more}.")
    return found


def _named(option: str, table: Table, options: FitOptions, report: Report) -> list[int]:
    given = getattr(options, option) or ()
    names = [given] if isinstance(given, str) else given
    return [column for name in names for column in columns_for_option(option, name, table, report)]


def _fitting(role: str | None, column: Column) -> str | None:
    """A bare "Planned" above dates is when it was to end, and "Completed" above words is a status."""
    if not column.cells:
        return role
    if column.kind == "date":
        return _ABOVE_DATES.get(role or "", role)
    if role == "any finish" and (column.kind == "text" or 0 < max(column.figures) <= 100):
        return "status"
    return role


def _take(role: str, candidates: list[Column], found: Columns, report: Report) -> None:
    candidates = [column for column in candidates if column.cells] or candidates[:1]
    if role in found or not candidates:
        return
    if len(candidates) > 1 and role not in ("project", "unit", "status"):  # An id and a name say the same.
        names = " and ".join(column.name for column in candidates[:4])
        message = f"{names} could each be {quoted(role)}. Choose with {role}_column={candidates[0].letter}."
        report.fault("ambiguous_column", candidates[0].path, message)
    found[role] = candidates[0]


def _take_by_what_is_missing(by_role: dict[str | None, list[Column]], found: Columns, report: Report) -> None:
    """Beside "Actual start" a plain "Start" is the plan; beside "Planned" a plain "Duration" is not."""

    def settle(vague: str, role: str, remark: bool) -> None:
        if role not in found and (candidates := by_role.pop(vague, [])):
            _take(role, candidates, found, report)
            if remark:
                words = role.replace("_", " ")
                report.warn(
                    "assumed_column", found[role].path, f"{found[role].name} was read as {quoted(words)}."
                )

    if tasks := by_role.get("any stage"):  # Of a task's id and its name, the one that recurs.
        by_role["any stage"] = [
            min(tasks, key=lambda column: (len(set(column.cells.values())), column.kind != "text"))
        ]
    settle("any stage", "stage", False)
    has_plan = "planned" in found or {"planned_start", "planned_finish"} <= found.keys()
    has_outcome = "actual" in found or {"start", "finish"} <= found.keys()
    if has_plan != has_outcome:
        settle("any duration", "actual" if has_plan else "planned", True)
    for end in ("start", "finish"):
        if end in found and "planned" not in found:
            settle(f"any {end}", f"planned_{end}", True)
        settle(f"any {end}", end, False)


def _check_enough(found: Columns, table: Table, report: Report) -> None:
    for role, ends in (("planned", ("planned_start", "planned_finish")), ("actual", ("start", "finish"))):
        given = role in found or found.keys() >= set(ends) or (role == "actual" and "elapsed" in found)
        if not given:
            message = (
                f"Row {table.header_row} names no column with {role} durations. Head one {quoted(role)}, or"
                f" give {role}_column=COLUMN; for dates, {ends[0]}_column=COLUMN and {ends[1]}_column=COLUMN."
            )
            report.fault("missing_column", f"/{role}_column", message)
    report.raise_faults()
