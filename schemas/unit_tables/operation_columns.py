"""What the further columns of a table with one row per operation are."""

import re

from schemas.tables import terms, terms_of_work, vocabulary
from schemas.tables.columns import Column, Roles, with_role
from schemas.tables.grid import Report, refuse
from schemas.tables.options import ImportOptions
from schemas.tables.questions import Doubt, ask_about, unreadable
from schemas.tables.vocabulary import listed
from schemas.unit_tables.operation_table import holds_units, is_run_time, is_step, kind_of_time, names_centres
from schemas.unit_tables.roles import claim_facts, doubt_of_kind, free_roles, resembled_role

_POSITIONS = listed(terms_of_work.POSITIONS)
_OFTEN_PER_PIECE = listed(terms_of_work.OFTEN_PER_PIECE)
_BASE_QUANTITIES = listed(terms_of_work.BASE_QUANTITIES)
_PER_MANY = re.compile(r"(?:/|\b(?:per|pro|je|na|par|por) ) ?10{2,3}\b")
_UNIT_HEADERS = listed(terms_of_work.UNIT_COLUMNS)


def judge_other_columns(columns: list[Column], roles: Roles, options: ImportOptions, report: Report) -> None:
    """Stages do not come from columns here, so one that is plainly no time, date or penalty is left out."""
    doubts: dict[Column, Doubt] = {}
    ids = with_role(columns, roles, "id")[0]
    claim_facts(columns, roles, doubts, twins=False)
    free = [
        column for column in columns if column.index not in roles and column not in doubts and column.cells
    ]
    if "step" not in roles.values() and (steps := [column for column in free if is_step(column)]):
        # A column called Position is the last choice: it may number an order's lines, not its steps.
        roles[max(steps, key=lambda column: not _POSITIONS.among(column.heading.name)).index] = "step"
    roles |= {c.index: "time_unit" for c in free if holds_units(c) and _may_name_units(c)}
    _claim_times([column for column in columns if column.cells and column not in doubts], roles, doubts)
    times = with_role(columns, roles, "time")
    for column in free:
        if column.index not in roles and column not in doubts:
            _judge(column, ids, times, roles, doubts, report)
    doubts = {
        column: doubt._replace(roles=tuple(role for role in doubt.roles if role != "stage"))
        for column, doubt in doubts.items()
    }
    ask_about(doubts, options, report)
    if not times:
        report.raise_faults()
        raise refuse(
            "empty", "No column holds the operations' times. Give time_columns=LETTER.", "/time_columns"
        )
    if len(times) > 1:
        letters = " and ".join(column.letter for column in times)
        report.warn("added_times", times[0].path, f"Each duration is the sum of columns {letters}.")


def _may_name_units(column: Column) -> bool:
    return not column.header or _UNIT_HEADERS.among(column.heading.name)


def _claim_times(columns: list[Column], roles: Roles, doubts: dict[Column, Doubt]) -> None:
    """Set-up, run and teardown are added. Any other pair may be a part and its total."""
    kinds = {
        column: kind for column in columns if column.index not in roles and (kind := kind_of_time(column))
    }
    spreads = {column: kind for column, kind in kinds.items() if kind in terms.ESTIMATES}
    parts = {column: kind for column, kind in kinds.items() if column not in spreads}
    if any(map(kind_of_time, with_role(columns, roles, "time"))):
        return
    if len(parts) > 1 and ("time" in parts.values() or len(set(parts.values())) < len(parts)):
        for column in parts:
            text = "is one of several columns of times, which may be parts or totals"
            doubts[column] = Doubt(text, ("time", "ignored"))
        return
    roles |= {column.index: "time" for column in parts}
    if len(parts) == 1 and len(set(spreads.values())) == len(spreads):
        roles |= {column.index: kind for column, kind in spreads.items()}


def _judge(
    column: Column,
    ids: Column,
    times: list[Column],
    roles: Roles,
    doubts: dict[Column, Doubt],
    report: Report,
) -> None:
    heading, taken = column.heading, set(roles.values())
    resembled = resembled_role(column, roles)
    free = free_roles(roles, "due", "weight")
    if vocabulary.QUANTITIES.of(heading.name) and "quantity" not in taken:
        if any("each" in time.heading.work_said for time in times):
            roles[column.index] = "quantity"
            return
        if often := next((time for time in times if _OFTEN_PER_PIECE.among(time.heading.name)), None):
            text = f"counts pieces, and the times in column {often.letter} may be for one piece"
            doubts[column] = Doubt(text, ("quantity", "ignored"))
            return
        message = (
            f"{column.name} was left out, and the times were taken as those of the whole order. If they are"
            f" per piece, give quantity_column={column.letter}."
        )
        report.warn("ignored_quantity", column.path, message)
    elif _BASE_QUANTITIES.of(heading.name) or (_PER_MANY.search(column.header) and not _is_no_time(column)):
        text = "says that times are for a set number of pieces"
        remedy = "Work out the times for the whole order, or for one piece, in a column of their own."
        doubts[column] = unreadable(text, remedy)
    elif (
        column.kind == "date"
        and ("due" not in taken or resembled)
        and (doubt := doubt_of_kind(column, roles))
    ):
        doubts[column] = doubt
    elif resembled and resembled[0] not in taken and column.kind != "date":
        doubts[column] = Doubt(f"could be the {resembled[0]} column", (resembled[0], "ignored"))
    elif "step" not in taken and _counts_steps(column, ids):
        doubts[column] = Doubt(
            f"holds numbers ({column.example}) that may be steps", ("step", "ignored", "time")
        )
    elif column.kind == "number" and not _is_no_time(column):
        offers = ("ignored", "time", *free) if any(map(is_run_time, times)) else ("time", "ignored", *free)
        doubts[column] = Doubt(f"holds numbers ({column.example}) that may be part of the time", offers)
    else:
        report.warn("ignored_column", column.path, f"{column.name} is not needed and was left out.")


def _counts_steps(column: Column, ids: Column) -> bool:
    """Whether it runs like 1, 2, 3 or 10, 20, 30, with no number twice in one order."""
    values = set(column.figures)
    regular = values <= set(range(len(values) + 1)) or values <= set(range(0, 10 * len(values) + 21, 10))
    if column.kind != "number" or len(values) < 2 or not regular or kind_of_time(column):
        return False
    return column.never_repeats_within(ids)


def _is_no_time(column: Column) -> bool:
    heading = column.heading
    if heading.measure or vocabulary.names_other_figure(heading.name, heading.remarks):
        return True
    return vocabulary.names_orders(column.header) or is_step(column) or names_centres(column)
