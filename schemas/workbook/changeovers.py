"""The sheet Changeovers: for each stage a matrix, from the family of a row to that of a column."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from flowshop.checks import quoted
from schemas.limits import Limits
from schemas.tables.cells import is_blank
from schemas.tables.vocabulary import tokens
from schemas.workbook.draft import Draft
from schemas.workbook.names import Names, in_quotes, unquoted
from schemas.workbook.records import Spot, Tab, columns_in
from schemas.workbook.sheets import CHANGEOVERS, FIRST_UNIT

_WIDEST = 100  # Wider matrices are cut into blocks, which keeps rows within the importer's limit.
_FIRST = (tokens(FIRST_UNIT), ("initial",))
_RESERVED = (*_FIRST, *CHANGEOVERS["from"].names, ("to",))

Block = tuple[list[str], list[list[Any]]]  # The families of the columns, and the rows.


def changeover_blocks(stages: list[Mapping[str, Any]]) -> Iterator[Block]:
    for stage in stages:
        changeover = stage.get("changeover", {})
        families = [_written(family) for family in changeover.get("families", ())]
        rows = list(zip(families, changeover.get("times", ()), strict=False))
        rows += [(FIRST_UNIT, changeover["initial"])] if "initial" in changeover else []
        for at in range(0, len(families), _WIDEST):
            part = slice(at, at + _WIDEST)
            yield families[part], [[stage["id"], name, *times[part]] for name, times in rows]


def _written(family: str) -> str:
    return in_quotes(family) if tokens(family) in _RESERVED or family.startswith('"') else family


@dataclass
class _Matrix:
    first: Spot
    families: dict[str, Spot] = field(default_factory=dict)
    times: dict[tuple[str | None, str], tuple[float | None, Spot]] = field(default_factory=dict)
    rows: dict[str | None, Spot] = field(default_factory=dict)  # None stands for no unit before.


def read_changeovers(tab: Tab, draft: Draft, problem: dict[str, Any], limits: Limits) -> None:
    families = Names(unit.get("family", unit["id"]) for unit in problem["units"])
    matrices = _matrices(tab, draft, families)
    for at, stage in enumerate(problem["stages"]):
        if not (matrix := matrices.get(stage["id"])):
            continue
        matrix.families |= {name: spot for name, spot in matrix.rows.items() if name}
        if len(matrix.families) > limits.families:
            draft.values.fault("over_limit", matrix.first, f", which has over {limits.families:,} families.")
        else:
            _fill(stage.setdefault("changeover", {}), matrix, f"/problem/stages/{at}/changeover", draft)


def _matrices(tab: Tab, draft: Draft, families: Names) -> dict[str, _Matrix]:
    def family(spot: Spot) -> str | None:
        name = unquoted(draft.values.text(spot) or "")
        return (name if draft.values.as_written else families.find(name) or name) or None

    matrices: dict[str, _Matrix] = {}
    heads, stage = dict[int, tuple[str | None, Spot]](), None
    for number, row in {tab.header_row: tab.header, **tab.rows}.items():
        own = [column for column in row if column not in tab.columns]
        record = tab.record(number)
        if columns_in(row, CHANGEOVERS) == tab.columns and '"' not in str(record["from"].cell):
            spots = [tab.spot(number, column, "") for column in own]
            if spots and tokens(spots[0].cell or "") == ("to",) and '"' not in str(spots[0].cell):
                draft.values.fault(
                    "unknown_column", spots[0], f", but this is no list. {CHANGEOVERS.purpose}"
                )
                draft.report.raise_faults()
            heads = {spot.column: (family(spot), spot) for spot in spots}
            continue
        if record["stage"].cell is not None or not (stage or draft.report.faults):
            stage = draft.needed(record, CHANGEOVERS["stage"])
        if not stage or not (own or record["from"].cell is not None):
            continue
        if not (text := draft.needed(record, CHANGEOVERS["from"])):
            continue
        before = None if tokens(text) in _FIRST and '"' not in text else family(record["from"])
        matrix = matrices.setdefault(stage, _Matrix(record["stage"]))
        matrix.rows.setdefault(before, record["from"])
        for column in own:
            after, head = heads.get(column, (None, None))
            _enter(matrix, before, after, head, tab.spot(number, column, after or ""), draft)
    return matrices


def _enter(
    matrix: _Matrix, before: str | None, after: str | None, head: Spot | None, spot: Spot, draft: Draft
) -> None:
    if not (after and head):
        draft.values.fault("unknown_column", spot, ", but no family heads its column.")
    elif (before, after) in matrix.times:
        other = matrix.times[before, after][1]
        draft.values.fault("repeated_key", spot, f", but {other.name} has this changeover too.")
    else:
        matrix.families.setdefault(after, head)
        time = 0 if is_blank(spot.cell or "") else draft.times.length(spot, headed=False)
        matrix.times[before, after] = time, spot


def _fill(changeover: dict[str, Any], matrix: _Matrix, pointer: str, draft: Draft) -> None:
    names = changeover["families"] = list(matrix.families)
    draft.places[pointer] = matrix.first
    draft.places |= {f"{pointer}/families/{at}": spot for at, spot in enumerate(matrix.families.values())}

    def row(before: str | None, place: str) -> list[Any]:
        found = [matrix.times.get((before, after)) for after in names]
        draft.places |= {f"{place}/{at}": one[1] for at, one in enumerate(found) if one and (one[0] or 0) < 0}
        gaps = [
            after for after, one in zip(names, found, strict=True) if not one and before not in (None, after)
        ]
        if gaps and "default" not in changeover:  # Half a matrix may be meant to hold both ways.
            spot = matrix.rows.get(before, matrix.first)
            message = (
                f"{spot.place}: there is no time from {quoted(before)} to {quoted(gaps[0])}. Fill in every"
                " pair, or give the stage a Changeover in the sheet Stages for all that are left empty."
            )
            draft.report.ask("empty_changeover", spot.path, message)
        return [
            one[0] if one else 0 if before in (None, after) else changeover.get("default", 0)
            for after, one in zip(names, found, strict=True)
        ]

    if any(matrix.rows):
        changeover["times"] = [row(name, f"{pointer}/times/{at}") for at, name in enumerate(names)]
    if None in matrix.rows:
        changeover["initial"] = row(None, f"{pointer}/initial")
