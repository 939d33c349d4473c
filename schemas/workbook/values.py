"""A cell as the value that a request has for it, by the kind of its entry."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, time
from typing import Any

from flowshop.checks import quoted, suggestion
from schemas.tables.amounts import written_numbers
from schemas.tables.cells import is_blank, label
from schemas.tables.columns import Column
from schemas.tables.dates import with_time_of_day
from schemas.tables.grid import Grid, Report, Unusable, verbatim
from schemas.tables.numbers import neat
from schemas.tables.options import ImportOptions
from schemas.tables.values import DateReader, NumberReader
from schemas.tables.vocabulary import tokens
from schemas.workbook import words
from schemas.workbook.description import Entry
from schemas.workbook.names import Names
from schemas.workbook.records import Spot, Tab, offer

_WORDS = {
    "flag": (words.flag, "yes or no"),
    "weekday": (words.weekdays, "days of the week such as Mon-Fri or Mon, Wed"),
    "time_of_day": (words.time_of_day, "a time of day such as 06:30"),
}
_NAMES = ("text", "note", "stage", "unit", "stages", "units", "time_of_day")
_LARGE_FACTOR = 5


class ValueReader:
    """Each method gives None for an empty cell, and after reporting a fault."""

    def __init__(self, tabs: Iterable[Tab], units: Grid, options: ImportOptions, report: Report):
        """One order of dates holds for the whole workbook. A name such as 1.5 shows no decimal mark."""
        figures = {
            cell
            for tab in tabs
            for row in tab.rows.values()
            for column, cell in row.items()
            if isinstance(cell, str) and (column not in tab.columns or tab.columns[column].kind not in _NAMES)
        }
        texts = figures.union(
            cell for row in units.values() for cell in row.values() if isinstance(cell, str)
        )
        self.report, self.as_written = report, False
        written = written_numbers(Column(0, "", dict(enumerate(figures))))
        self.numbers = NumberReader(list(written), options, report)
        self.dates = DateReader(list(texts), replace(options, start_date=None), report)
        self.names = {"stage": Names(()), "unit": Names(())}

    def read(self, spot: Spot, entry: Entry) -> Any:
        """For every kind but times and moments, which need the problem's unit of time."""
        kind = entry.kind
        if kind == "text":
            return self.text(spot)
        if kind in self.names:
            return self.name(spot, kind, self.text(spot))
        if is_empty(spot) and not (kind == "choice" and label(spot.cell or "").lower() in entry.choices):
            return None
        if kind in ("stages", "units"):
            parts = self.names[kind[:-1]].split(label(spot.cell or ""))
            return [self.name(spot, kind[:-1], part) for part in parts] or None
        if kind == "choice":
            return self._choice(spot, entry)
        if kind == "day":
            return self._whole_day(spot)
        if kind in _WORDS:
            parse, expected = _WORDS[kind]
            if (value := parse(spot.cell or 0)) is None:
                self.fault("wrong_type", spot, f", not {expected}.")
            return value
        if kind == "factor":
            return self._factor(spot)
        return self.share(spot) if kind == "share" else self.number(spot, money=kind == "money")

    def fault(self, code: str, spot: Spot, text: str) -> None:
        """`text` continues what the cell holds."""
        self.report.fault(code, spot.path, spot.content + text)

    def text(self, spot: Spot) -> str | None:
        if spot.cell is None:
            return None
        if isinstance(spot.cell, Unusable):
            self.fault("wrong_type", spot, ", not text.")
            return None
        return verbatim(label(spot.cell)) if self.as_written else str(label(spot.cell))

    def name(self, spot: Spot, kind: str, text: str | None) -> str | None:
        names = self.names[kind]
        if text is None or (found := names.find(text)):
            return text and found
        if not is_blank(text):
            where = "the header of the units" if kind == "stage" else "the table of units"
            hint = suggestion(text, list(names.ids))
            message = f"{spot.place}: there is no {kind} {quoted(text)} in {where}.{hint}"
            self.report.fault("unknown_id", spot.path, message)
        return None

    def day(self, spot: Spot) -> date | None:
        return None if spot.cell is None else self.dates.read(spot.cell, spot.name, spot.place)

    def _whole_day(self, spot: Spot) -> str | None:
        if not (day := self.day(spot)):
            return None
        moment = with_time_of_day(spot.cell or "", day)
        if isinstance(moment, datetime) and moment.time() != time():
            self.fault("invalid_date", spot, ", but only whole days can be given here.")
        return day.isoformat()

    def number(self, spot: Spot, *, money: bool = False) -> float | None:
        if "%" in spot.format:
            self.fault("wrong_type", spot, " as a percentage, but needs a plain number.")
            return None
        return None if spot.cell is None else self.numbers.read(spot.cell, spot.name, spot.place, money=money)

    def share(self, spot: Spot) -> float | None:
        if isinstance(spot.cell, str) and spot.cell.endswith("%") and spot.cell[:-1].strip():
            percent = self.number(spot._replace(cell=spot.cell[:-1].strip()))
            return percent and neat(percent / 100)
        return self.number(spot._replace(format=""))

    def _factor(self, spot: Spot) -> float | None:
        """People think of a delay as 30 % or as 30, and either would be a factor far from the one meant."""
        factor = self.share(spot)
        if (
            factor is not None
            and "%" in f"{spot.cell}{spot.format}"
            and (factor < 1 or "+" in str(spot.cell))
        ):
            message = (
                f"{spot.place} holds {factor:.0%}, which may be the delay or the whole duration. Write it as"
                f" a plain factor: {1 + factor:g} for the first, {factor:g} for the second."
            )
            self.report.fault("ambiguous_factor", spot.path, message)
        elif factor is not None and factor >= _LARGE_FACTOR:
            message = f"{spot.content}: the work takes that many times as long. For 10 % longer, write 1.1."
            self.report.warn("large_factor", spot.path, message)
        return factor

    def _choice(self, spot: Spot, entry: Entry) -> str | None:
        said = tokens(text := label(spot.cell or ""))
        for value, shown in entry.choices.items():
            if said in (tokens(shown), tokens(f"{shown}s")):
                return value
        self.fault(
            "unknown_value", spot, f", which is not a choice here.{offer(text, entry.choices.values())}"
        )
        return None


def is_empty(spot: Spot) -> bool:
    return spot.cell is None or is_blank(spot.cell)
