"""A column of the table, and the options that name one."""

import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice

from flowshop.checks import printable, quoted, suggestion
from schemas.tables.cells import Kind, figure, is_blank, kind_of, label
from schemas.tables.grid import Cell, Place, Report, cell_place, letter, tidy
from schemas.tables.headings import Heading, heading_of, only_qualifies
from schemas.tables.options import ImportOptions
from schemas.tables.table import Table

Roles = dict[int, str]  # By column.

_SINGLE_ROLES = ("id", "due", "weight", "release", "family", "cap", "quantity", "work_centre", "step")
_SAMPLE = 200
_SHOWN_BY_FORMAT = re.compile(r'"([^"]*)"|\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|\\(.)|([€£$¥₹%])')
_RATE = re.compile(r"(.*?\d\W?[^\s/]{0,3}?) ?(/.+|(?<= )(?:per|a|pro|je|za|par|por) .+|p/?[wd])")
_IN_WEEKS = re.compile(r"[(\[]W[)\]]")
_LETTERS = re.compile(r"[A-Z]{1,3}(, ?[A-Z]{1,3})+")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    header: str
    cells: dict[int, Cell]  # By row number, without the blank ones.
    note: str = ""  # What another header row or the number format says.
    shown: dict[int, str] = field(default_factory=dict)  # The words that a cell's number format adds.
    named: bool = False  # Whether the header is only a name, so that "Cure (h)" states no unit.

    @property
    def letter(self) -> str:
        return letter(self.index)

    @property
    def path(self) -> str:
        return f"/columns/{self.letter}"

    @property
    def name(self) -> str:
        return f"Column {self.letter} ({quoted(self.header)})" if self.header else f"Column {self.letter}"

    @cached_property
    def heading(self) -> Heading:
        return heading_of("" if self.named else self.header, self.note)

    @cached_property
    def sample(self) -> list[Cell]:
        return list(islice(self.cells.values(), 0, None, len(self.cells) // _SAMPLE + 1))

    @cached_property
    def kind(self) -> Kind:
        """The kind of most cells, so that no typo changes it. A number with a unit counts as a number."""
        counts = Counter(map(kind_of, self.sample))
        counts["number"] += counts.pop("span", 0)
        kinds: tuple[Kind, ...] = ("number", "date", "text")
        return max(kinds, key=counts.__getitem__)

    @cached_property
    def figures(self) -> list[float]:
        return [figure(cell) for cell in self.sample]

    @property
    def example(self) -> str:
        typical = (item for item in self.cells.items() if kind_of(item[1]) == self.kind)
        row, cell = next(typical, next(iter(self.cells.items())))
        return f"{quoted(label(cell))} in {self.letter}{row}"

    def never_repeats_within(self, ids: "Column") -> bool:
        return len({(ids.cells.get(row), cell) for row, cell in self.cells.items()}) == len(ids.cells)

    def place(self, row: int) -> Place:
        return cell_place(self.index, row)

    def read_as(self, role: str) -> dict[str, str]:
        """Its entry among the `columns` of an answer."""
        return {"column": self.letter, "header": printable(self.header, 199), "role": role}


def with_role(columns: list[Column], roles: Roles, *wanted: str) -> list[Column]:
    return [column for column in columns if roles.get(column.index) in wanted]


def columns_of(table: Table) -> list[Column]:
    cells: dict[int, dict[int, Cell]] = {index: {} for index in table.columns}
    for number, row in table.rows.items():
        for index, cell in row.items():
            if not is_blank(cell):
                cells[index][number] = cell
    return [_column(table, index, own) for index, own in cells.items()]


def _column(table: Table, index: int, cells: dict[int, Cell]) -> Column:
    formats = table.sheet.formats.get(index, {})
    shown = {row: words for row, code in formats.items() if row in cells and (words := shown_by(code))}
    note = table.notes.get(index, "")
    if len(set(shown.values())) == 1 and len(shown) == len(cells):
        note = ", ".join(filter(None, (note, next(iter(shown.values())))))
    header = table.header.get(index, "")
    if heading_of(header).role == "weight" and (rates := _without_period(cells)):
        cells, note = rates[0], f"{note} {rates[1]}"
    elif _IN_WEEKS.search(header) and sum(bool(_IN_WEEKS.search(h)) for h in table.header.values()) > 1:
        note = note or "weeks"  # In a single header, (W) may as well mean west.
    return Column(index, header, cells, note, shown)


def _without_period(cells: dict[int, Cell]) -> tuple[dict[int, Cell], str] | None:
    """£500/week as the amount and the period, if every cell names the same one."""
    amounts: dict[int, Cell] = {}
    periods = {}
    for row, cell in cells.items():
        rate = _RATE.fullmatch(cell) if isinstance(cell, str) and len(cell) < 80 else None
        if not rate or not only_qualifies(rate[2]):
            return None
        amounts[row] = rate[1]
        periods[heading_of("", rate[2]).said - {"nothing", "per"}] = rate[2]
    return (amounts, periods.popitem()[1]) if len(periods) == 1 else None


@lru_cache(maxsize=256)
def shown_by(code: str) -> str:
    """The unit or currency in a number format such as 0.0 "h". A sign for thousands is dropped."""
    words = "".join(map("".join, _SHOWN_BY_FORMAT.findall(code.split(";")[0]))).strip()
    heading = heading_of("", words)
    if "thousands" in heading.said:
        return heading.currency or ""
    return words if only_qualifies(words) else ""


def stated_roles(table: Table, options: ImportOptions, report: Report) -> Roles:
    """The roles that the options give."""
    lists = {"ignore_columns": "ignored", "stage_columns": "stage", "time_columns": "time"}
    named = [(option, name, role) for option, role in lists.items() for name in getattr(options, option)]
    named += [(f"{r}_column", name, r) for r in _SINGLE_ROLES if (name := getattr(options, f"{r}_column"))]
    roles: Roles = {}
    for option, given, role in named:
        several = option in lists and _LETTERS.fullmatch(given) and not _named_columns(given, table)
        for name in given.split(",") if several else [given]:
            for column in columns_for_option(option, name, table, report):
                if roles.setdefault(column, role) != role:
                    report.fault("conflict", f"/{option}", f"Column {letter(column)} is given two roles.")
    if options.number_units and options.id_column:
        report.fault("conflict", "/number_units", "Give either number_units or id_column, not both.")
    report.raise_faults()
    return roles


def columns_for_option(option: str, name: str, table: Table, report: Report) -> list[int]:
    """The columns that `name` stands for. None is a fault, and so are several, unless they are ignored."""
    found = _named_columns(name, table)
    if not found:
        hint = suggestion(name, list(table.header.values()))
        report.fault("unknown_column", f"/{option}", f"There is no column {quoted(name)}.{hint}")
    elif len(found) > 1 and option != "ignore_columns":
        message = f"Several columns are called {quoted(name)}. Give a letter."
        report.fault("unknown_column", f"/{option}", message)
    return found


def _named_columns(name: str, table: Table) -> list[int]:
    """A letter in capitals wins over a header, so that the letters in our messages always work."""
    wanted = tidy(name)
    by_header = [column for column, header in table.header.items() if header.casefold() == wanted.casefold()]
    by_letter = [column for column in table.columns if letter(column) == wanted.upper()]
    return by_letter or by_header if wanted.isupper() else by_header or by_letter
