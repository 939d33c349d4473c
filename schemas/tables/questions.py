"""Questions about columns, each with the options that answer it."""

from typing import NamedTuple

from schemas.tables.columns import Column
from schemas.tables.grid import Report
from schemas.tables.options import ImportOptions

_OFFERS = {
    "ignored": "leave it out with ignore_columns={}",
    "stage": "read it as a stage with stage_columns={}",
    "time": "add it to the time with time_columns={}",
}


class Doubt(NamedTuple):
    text: str  # What is odd about the column. In the message, it follows the column's name.
    roles: tuple[str, ...] = ("ignored", "stage")  # What it may be, the likeliest first.
    remedy: str = ""  # What to do about it, if no role settles it.
    vital: bool = False  # Whether the plan needs it, so that `ignore_unknown_columns` must not drop it.


def unreadable(text: str, remedy: str) -> Doubt:
    """The doubt about a column that the plan needs, but that no role can read as it stands."""
    return Doubt(text, ("ignored",), remedy, vital=True)


def ask_about(doubts: dict[Column, Doubt], options: ImportOptions, report: Report) -> None:
    """Report each doubt as a fault with its options, or as a warning if unknown columns are ignored."""
    ordered = sorted(doubts, key=lambda column: column.index)
    unknown = [c for c in ordered if doubts[c].roles[0] == "ignored" and not doubts[c].vital]
    for column in ordered:
        doubt = doubts[column]
        said = f"{column.name} {doubt.text}. {doubt.remedy}".rstrip()
        # Without its due dates or penalties a plan would be wrong, so such a column is left out only by name.
        if options.ignore_unknown_columns and column in unknown:
            report.warn("ignored_column", column.path, f"{column.name} {doubt.text}, and was left out.")
            continue
        offers = ", or ".join(
            _OFFERS.get(role, f"make it the {role} column with {role}_column={{}}").format(column.letter)
            for role in doubt.roles
            if column.header or role != "stage"
        )
        message = f"{said} {offers[0].upper()}{offers[1:]}."
        if len(unknown) > 1 and column is unknown[0]:
            letters = ", ".join(other.letter for other in unknown)
            message += f" To leave out all of {letters}, give ignore_unknown_columns=true."
        report.fault("ambiguous_column", column.path, message)
