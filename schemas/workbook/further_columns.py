"""The columns of Units that the general reader of tables does not know, and would take for stages."""

from dataclasses import replace

from schemas.tables.cells import label
from schemas.tables.grid import Grid, Sheet
from schemas.tables.table import find_header
from schemas.tables.vocabulary import tokens
from schemas.unit_tables.unit_table import UnitTable
from schemas.workbook.description import by_name
from schemas.workbook.draft import Draft, put
from schemas.workbook.records import Tab
from schemas.workbook.sheets import FURTHER_OF_UNITS, UNITS


class FurtherColumns:
    def __init__(self, name: str, sheet: Sheet, stages: list[str]):
        """If one of the `stages` is called like a field, the first column with that header is the stage's."""
        known = by_name(FURTHER_OF_UNITS)
        stages_to_come = set(map(tokens, stages))
        header_row = find_header(sheet.grid) or 0
        columns = {}
        for column, cell in sheet.grid.get(header_row, {}).items():
            header = tokens(label(cell))
            if header in stages_to_come:
                stages_to_come.remove(header)
            elif header in known:
                columns[column] = known.pop(header)
        self._tab = Tab(name, UNITS, sheet, header_row, columns, sheet.grid)

    def rest_of_sheet(self) -> Sheet:
        grid: Grid = {}
        for number, row in self._tab.rows.items():
            if rest := {column: cell for column, cell in row.items() if column not in self._tab.columns}:
                grid[number] = rest
        return replace(self._tab.sheet, grid=grid)

    def add_to(self, table: UnitTable, draft: Draft) -> None:
        for at, (row, unit) in enumerate(zip(table.layout.ids, table.problem["units"], strict=True)):
            for key, spot in self._tab.record(row).items():
                draft.places[f"/problem/units/{at}/{key}"] = spot
                put(unit, key, draft.value(spot, UNITS[key]))
