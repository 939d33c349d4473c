"""A table with one row per unit and one column per stage. Where a column is in doubt, the user is asked."""

from dataclasses import replace
from datetime import date

from flowshop.checks import quoted
from schemas.tables import vocabulary
from schemas.tables.columns import Column, Roles, columns_of, with_role
from schemas.tables.grid import Report, refuse, tidy, verbatim
from schemas.tables.headings import without_unit
from schemas.tables.known import Known
from schemas.tables.layout import Layout, NamedStage, Work, read_name, which_per_piece
from schemas.tables.options import ImportOptions
from schemas.tables.questions import Doubt, ask_about
from schemas.tables.table import Table
from schemas.unit_tables.crews import crews_in
from schemas.unit_tables.estimates import FIELD_OF_ROLE, exported_spreads, find_estimates
from schemas.unit_tables.roles import FACTS, claim_facts, counts_rows, doubt_of_kind, id_column
from schemas.unit_tables.stage_figures import StageCandidates
from schemas.unit_tables.stage_names import doubt_of_name
from schemas.unit_tables.unit_rows import without_doubtful_rows


def unit_layout(
    table: Table, stated: Roles, start: date | None, options: ImportOptions, known: Known, report: Report
) -> Layout:
    names = _known_stages(table, stated, options, known)
    roles = stated | dict.fromkeys(names, "stage")
    if not options.number_units and "id" not in roles.values():
        roles[table.columns[0] if known.verbatim else id_column(table, roles, report)] = "id"
    ids = next((index for index, role in roles.items() if role == "id"), None)
    table = without_doubtful_rows(table, ids, options, known, report)
    # A known stage's name is only a name, even if it reads "Cure (h)".
    columns = [
        replace(column, named=True) if names.get(column.index) == verbatim(column.header) else column
        for column in columns_of(table)
    ]
    exported = {}
    if known.verbatim:
        columns = _as_written(columns, names, table)
        exported = exported_spreads(columns, names)
        roles |= {column.index: part.role for column, part in exported.items()}
    doubts: dict[Column, Doubt] = {}
    claim_facts(columns, roles, doubts, twins=bool(known.stages))
    _claim_quantity(columns, roles)
    certain = with_role(columns, roles, "stage")
    free = [column for column in columns if column.index not in roles and column not in doubts]
    candidates = _numeric(free, roles, doubts, report)
    estimates = find_estimates(candidates, certain, doubts)
    candidates = [column for column in candidates if column not in estimates.parts and column not in doubts]
    bases = {part.of for part in estimates.parts.values()}
    for column in candidates:
        others = [other for other in (*certain, *candidates) if other is not column]
        if column not in estimates.names and (doubt := doubt_of_name(column, others, roles, bool(start))):
            doubts[column] = doubt
    possible = [c for c in columns if c in certain or (c in candidates and c not in doubts)]
    compared = StageCandidates(possible, columns, roles, start, known.time_unit or options.time_unit)
    for column in candidates:
        if column not in doubts and column not in bases and (doubt := compared.doubt(column)):
            doubts[column] = doubt
    stages = [column for column in possible if column not in doubts]
    parts = {column: part for column, part in estimates.parts.items() if part.of in stages} | exported
    roles |= {column.index: "stage" for column in stages} | {c.index: part.role for c, part in parts.items()}
    crews = crews_in(doubts, stages, options, report)
    ask_about(doubts, options, report)
    _point_out(table, [column for column in stages if column not in certain], compared, report)
    per_piece = which_per_piece(stages, stages, options)
    work = [Work(column, "durations", at, per_piece[column]) for at, column in enumerate(stages)]
    for column, (role, stage) in parts.items():
        each = "each" in column.heading.work_said or (role != "time" and per_piece[stage])
        work.append(Work(column, FIELD_OF_ROLE.get(role, "durations"), stages.index(stage), each))
        if role == "time":
            report.warn("added_times", column.path, f"{column.name} was added to column {stage.letter}.")
    names |= {column.index: name for column, name in estimates.names.items()}
    return Layout(
        columns,
        roles,
        {
            row: str(count) if ids is None else read_name(cells.get(ids, ""), ids, row, known, report)
            for count, (row, cells) in enumerate(table.rows.items(), 1)
        },
        {row: row for row in table.rows},
        [NamedStage(names.get(c.index, str(c.header)), f"{c.letter}{table.header_row}", c) for c in stages],
        work,
        with_role(columns, roles, *FACTS, "quantity"),
        crews,
    )


def _known_stages(table: Table, stated: Roles, options: ImportOptions, known: Known) -> dict[int, str]:
    """The ids of the `known` stages, by their columns. The first column is left for the units' ids."""
    has_ids_first = not options.number_units and "id" not in stated.values()
    free = [index for index in table.columns[has_ids_first:] if stated.get(index, "stage") == "stage"]
    found: dict[int, str] = {}
    for spelling in (verbatim, lambda text: without_unit(tidy(text)).casefold()):
        waiting = {spelling(stage): stage for stage in known.stages if stage not in found.values()}
        for index in free:
            if index not in found and (stage := waiting.pop(spelling(table.header.get(index, "")), None)):
                found[index] = stage
    return found


def _as_written(columns: list[Column], names: dict[int, str], table: Table) -> list[Column]:
    """In an exported table, a spread's header states no unit, and "-" is a family's name, not a blank."""
    spreads = exported_spreads(columns, names)
    found = []
    for column in columns:
        if column in spreads:
            column = replace(column, named=True)
        elif column.heading.role == "family":
            cells = {number: row[column.index] for number, row in table.rows.items() if column.index in row}
            column = replace(column, cells=cells)
        found.append(column)
    return found


def _claim_quantity(columns: list[Column], roles: Roles) -> None:
    if "quantity" not in roles.values() and any("each" in c.heading.work_said for c in columns):
        for column in columns:
            if column.index not in roles and vocabulary.QUANTITIES.of(column.heading.name):
                roles[column.index] = "quantity"
                return


def _numeric(free: list[Column], roles: Roles, doubts: dict[Column, Doubt], report: Report) -> list[Column]:
    numeric = []
    first = next((column for column in free if column.index < min(roles, default=0)), None)
    for column in free:
        if not column.cells:
            report.warn("ignored_column", column.path, f"{column.name} is empty and was left out.")
        elif (
            column is first
            and vocabulary.names_other_figure(column.heading.name)
            and counts_rows([*column.cells.values()])
        ):
            report.warn("ignored_column", column.path, f"{column.name} counts the rows and was left out.")
        elif doubt := doubt_of_kind(column, roles):
            doubts[column] = doubt
        else:
            numeric.append(column)
    return numeric


def _point_out(table: Table, stages: list[Column], compared: StageCandidates, report: Report) -> None:
    """Stages that were taken without a question, but deserve a second look."""
    merged = {m.columns[0] for m in table.sheet.merges if len(m.rows) > 1 and m.rows[0] in table.rows}
    for column in stages:
        advice = f"Leave it out with ignore_columns={column.letter}."
        if any(column.index in hidden for hidden in table.sheet.hidden_columns):
            report.warn(
                "hidden_column", column.path, f"{column.name} is hidden, and was read as a stage. {advice}"
            )
        elif compared.may_be_due(column):
            message = (
                f"{column.name} was read as a stage, though it takes longer than all others together. If it"
                f" holds the due times, give due_column={column.letter}."
            )
            report.warn("unfamiliar_stage", column.path, message)
        elif compared.is_unfamiliar(column):
            message = (
                f"{column.name} was read as a stage, by its place and its numbers. Is it no work? {advice}"
            )
            report.warn("unfamiliar_stage", column.path, message)
        if column.index in merged:
            message = f"{column.name} has cells merged over several units. Each unit takes the full time."
            report.warn("merged_cells", column.path, message)


def check_shape(layout: Layout, table: Table, report: Report) -> None:
    if not layout.stages and not report.faults:
        message = (
            f"The header in row {table.header_row} names no stage with durations. Add a column per stage."
        )
        raise refuse("empty", message, f"/rows/{table.header_row}")
    for column in with_role(layout.columns, layout.roles, "id"):
        if vocabulary.names_stages(column.header):
            message = (
                f"The ids are headed {quoted(column.header)}, so the table may be transposed."
                " Rows were read as units."
            )
            report.warn("transposed", f"/rows/{table.header_row}", message)
