"""The columns that say something about a unit as a whole: its id, due date, penalty and so on."""

import re

from flowshop.checks import quoted
from schemas.tables import dates, terms, vocabulary, weeks
from schemas.tables.cells import figure, is_figure
from schemas.tables.columns import Column, Roles, with_role
from schemas.tables.grid import Cell, Report, letter, refuse
from schemas.tables.headings import SYMBOL, heading_of
from schemas.tables.questions import Doubt, unreadable
from schemas.tables.table import Table
from schemas.unit_tables import priorities
from schemas.unit_tables.moments import is_time_of

FACTS = ("due", "release", "weight", "cap", "family")

_TELLING, _HINTING = vocabulary.Phrases(terms.TELLING), vocabulary.Phrases(terms.HINTING)
_STARTS = vocabulary.listed(terms.STARTS)
_FACTOR = re.compile("100+")  # Other numbers count hours or days, or name a year.
_NUMBERED = re.compile(r"(\D*?)[ _]?\d+j?")


def id_column(table: Table, taken: Roles, report: Report) -> int:
    """The first free column, unless it holds figures and the ids are plainly elsewhere or missing."""
    free = [c for c in table.columns if c not in taken and not heading_of(table.header.get(c, "")).role]
    if not free:
        message = "No column is left for the ids. Give id_column=LETTER, or number_units=true."
        raise refuse("empty", message)
    first, header = free[0], table.header.get(free[0], "")
    cells = [row[first] for row in table.rows.values() if first in row]
    if vocabulary.names_units(header) or not all(map(is_figure, cells)):
        return first
    for column in free:
        other = table.header.get(column, "")
        if vocabulary.names_units(other) or (
            counts_rows(cells) and vocabulary.names_orders(other) and column != first
        ):
            message = f"The ids were taken from column {letter(column)}. Stages still run from left to right."
            report.warn("ids_not_first", f"/columns/{letter(column)}", message)
            return column
    heading = heading_of(header, table.notes.get(first, ""))
    if not header or vocabulary.names_orders(header) or vocabulary.names_other_figure(heading.name):
        return first
    name, path = f"Column {letter(first)} ({quoted(header)})", f"/columns/{letter(first)}"
    figures = list(map(figure, cells))
    following = table.header.get(free[1], "") if len(free) > 1 else ""
    if (
        heading.time_unit
        or vocabulary.names_trade(heading.name)
        or (vocabulary.sounds_like_work(heading.name) and figures != sorted(figures))
        or numbered_alike(header, following)
        or len(set(cells)) < len(cells)
        or (any(value % 1 for value in figures) and figures != sorted(figures))
    ):
        message = (
            f"{name} looks like a stage, so the table may have no ids. Give number_units=true to number the"
            f" units, or id_column={letter(first)} if these are the ids."
        )
        raise refuse("no_ids", message, path)
    message = (
        f"{name} holds numbers and was read as ids, not as a stage. If the table has no ids, give"
        " number_units=true; if they are elsewhere, give id_column=LETTER."
    )
    report.warn("numeric_ids", path, message)
    return first


def free_roles(roles: Roles, *wanted: str) -> list[str]:
    return [role for role in wanted if role not in roles.values()]


def counts_rows(cells: list[Cell]) -> bool:
    return list(map(figure, cells)) == list(range(1, len(cells) + 1))


def numbered_alike(header: str, other: str) -> bool:
    """M1 and M2, or A and B."""
    one, two = _NUMBERED.fullmatch(header), _NUMBERED.fullmatch(other)
    return one[1] == two[1] if one and two else len(header) == len(other) == 1 and header.isalpha()


def claim_facts(columns: list[Column], roles: Roles, doubts: dict[Column, Doubt], *, twins: bool) -> None:
    """Give each role to the column that is named for it. With `twins`, to several that share no row."""
    free = [column for column in columns if column.index not in roles]
    claims = [(column, role) for column in free if (role := _named_role(column, columns, roles))]
    # A penalty says more than a priority, and a filled column more than an empty one.
    claims.sort(key=lambda claim: (not claim[0].cells, claim[0].heading.role == "priority"))
    for column, role in claims:
        holders = with_role(columns, roles, role)
        if holders and not column.cells:
            continue
        if len(holders) == 1 and role in ("due", "release") and is_time_of(column, holders[0]):
            roles[column.index] = role  # A date in one column, and its time of day in the next.
            continue
        if holders and not (twins and all(column.cells.keys().isdisjoint(h.cells) for h in holders)):
            text = f"and column {holders[0].letter} both look like the {role} column"
            offers = ("ignored", role, "stage") if column.kind == "number" else ("ignored", role)
            doubts[column] = Doubt(text, offers)
        elif doubt := _misfit(column, role):
            doubts[column] = doubt
        else:
            roles[column.index] = role


def _named_role(column: Column, columns: list[Column], roles: Roles) -> str | None:
    heading = column.heading
    if heading.role == "family":  # With numbers, "Colour" and "Tooling" are work.
        return "family" if column.kind == "text" or "famil" in "".join(heading.name) else None
    if heading.role:
        return "weight" if heading.role == "priority" else heading.role
    caps, rest = vocabulary.CAPS.scan(heading.name)
    if caps and not vocabulary.QUALIFIERS.scan(rest).rest:  # Elsewhere, "Cap" is work.
        before = [other for other in columns if other.index < column.index]
        has_weight = any(c.heading.role == "weight" or roles.get(c.index) == "weight" for c in before[-2:])
        return "cap" if has_weight else None
    if symbol := SYMBOL.fullmatch(header := vocabulary.plain(column.header)):
        others = [other.header for other in columns if roles.get(other.index) != "id"]
        others = [other for other in others if not SYMBOL.fullmatch(vocabulary.plain(other))]
        textbook = all(_NUMBERED.fullmatch(other) or other == "p" for other in others)
        if (others and textbook) or (symbol[2] and (column.header.islower() or len(header) > 2)):
            return terms.SYMBOLS[symbol[1]]
    return None


def _misfit(column: Column, role: str) -> Doubt | None:
    """What speaks against a role that the header names."""
    heading, either = column.heading, (role, "ignored")
    if role == "family" or not column.cells:
        return None
    if role in ("due", "release"):
        if any(dates.readings(cell) or dates.compact_date(cell) for cell in column.sample):
            return None
        if any(map(weeks.is_week, column.sample)) or all(map(dates.is_placeholder, column.sample)):
            return None
    elif heading.role == "priority" or priorities.holds_words(column):
        return None
    if len(column.cells) > 1 and not any(map(is_figure, column.sample)) and "%" not in column.example:
        remedy = f"If it is the {role} column, write plain numbers or dates in it."
        return unreadable(f"holds text ({column.example})", remedy)
    if role in ("weight", "cap"):
        if "share" in heading.said or "%" in column.example:
            remedy = "A percentage of what is not known here: add a column with the amounts of money."
            return unreadable("gives a percentage", remedy)
        periods = heading.said.intersection(vocabulary.TIME_UNITS)
        if heading.said & {"odd unit", "odd amount"} or (
            len(periods) > 1 and not re.search(r"\d", column.header)
        ):
            remedy = (
                "Write whole amounts, for a penalty per hour, day, week or month, and say so in the header."
            )
            return unreadable("is in a unit that cannot be converted", remedy)
        if factors := [word for word in heading.unread if _FACTOR.fullmatch(word)]:
            remedy = "Write the whole amounts, and take that number out of the header."
            return unreadable(f"has {factors[0]} in its header, which may be a factor", remedy)
        if role == "cap" and heading.period:
            remedy = "A cap is the most that a unit can cost in all: add a column with those amounts."
            return unreadable(f"counts in {heading.period}s", remedy)
        if "each" in heading.said:
            return Doubt(f"may be per piece, but the {role} is for the whole unit", either)
    elif "odd unit" in heading.said:
        return unreadable("is in a unit that cannot be converted", "Write dates in it.")
    elif heading.currency or "share" in heading.said:
        return Doubt("holds money or shares, not times", ("ignored", role))
    if role == "weight" and vocabulary.CAPS.among(heading.remarks):
        remedy = "A cap needs a column of its own, such as 'Penalty cap'; without it, there is none."
        return Doubt("speaks of a cap", either, remedy)
    if unread := [word for word in heading.unread if not word.isdigit()]:
        return Doubt(
            f"looks like the {role} column, but {quoted(' '.join(unread))} is not understood", either
        )
    return None


def resembled_role(column: Column, roles: Roles) -> tuple[str, bool] | None:
    """The role that a header with no usual name might have, and whether it says so plainly."""
    name, taken = column.heading.name, set(roles.values())
    if telling := _TELLING.scan(name).meanings:
        role = "cap" if telling[0] == "weight" and vocabulary.CAPS.among(name) else telling[0]
        return role, True
    if "weight" in taken and "cap" not in taken and vocabulary.CAPS.of(name) and max(column.figures) > 100:
        return "cap", True
    hinted, rest = _HINTING.scan(name)
    free = free_roles(roles, *hinted)
    if "week number" in column.heading.said and "due" not in taken:
        return "due", True
    return (free[0], False) if free and not vocabulary.sounds_like_work(rest) else None


def doubt_of_kind(column: Column, roles: Roles) -> Doubt | None:
    """The question to ask if a column holds no numbers or has no header."""
    if not column.header:
        return Doubt(
            f"has no header but holds {column.example}; perhaps a cell before it holds the delimiter"
        )
    resembled = resembled_role(column, roles)
    if column.kind == "date" or all(map(dates.compact_date, column.sample)):
        free = free_roles(roles, "due", "release")
        hinted = "release" if _STARTS.among(column.heading.name) else resembled[0] if resembled else "due"
        is_likely = hinted in free and (resembled or not vocabulary.names_trade(column.heading.name))
        likely = [hinted] if is_likely else []
        offers = (*likely, "ignored", *(role for role in free if role not in likely))
        return Doubt(f"holds dates ({column.example}), not durations", offers)
    if column.kind != "text":
        return None
    all_units = all(isinstance(cell, str) and vocabulary.unit_after_number(cell) for cell in column.sample)
    if all_units and any(len(str(cell)) > 1 for cell in column.sample):  # S and M alone are sizes.
        remedy = "If they are those of the durations, write them in the headers or the cells, as in 3 weeks."
        return unreadable(f"holds units of time ({column.example})", remedy)
    distinct = len(set(column.cells.values())) == len(column.cells) > 1
    offer = "id" if distinct else "weight" if priorities.holds_words(column) else "family"
    if "due" not in roles.values() and all(map(weeks.is_week, column.sample)):
        return Doubt(f"holds weeks ({column.example}), not durations", ("due", "ignored"))
    name = column.heading.name
    is_trade = vocabulary.sounds_like_work(name) and not vocabulary.names_other_figure(name)
    remedy = "If it is a stage, write its durations as numbers." if is_trade else ""
    return Doubt(f"holds text ({column.example}), not durations", ("ignored", offer), remedy)
