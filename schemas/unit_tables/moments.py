"""Due times and releases. A column holds dates, weeks or numbers, and no single cell changes which."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import Literal, NamedTuple

from flowshop.checks import quoted
from flowshop.model.dates import says_more_than_its_day
from schemas.tables import dates, spans, weeks
from schemas.tables.cells import figure, held, kind_of, label
from schemas.tables.columns import Column
from schemas.tables.grid import Cell, Report
from schemas.tables.known import Known
from schemas.tables.layout import Layout
from schemas.tables.options import ImportOptions
from schemas.tables.timescale import Timescale
from schemas.tables.values import DateReader, NumberReader

# Spreadsheets count days from 1900, so these are the years 2009 to 2064 in a cell that lost its date format.
DAY_SERIALS = (40_000, 60_000)
_YEAR_LAST = re.compile(r"[0-3]?\d[0-3]\d20[2-5]\d")  # 05032027
_WITHOUT = {"due": "the unit is never late", "release": "work can start at once"}


class Moments(NamedTuple):
    role: str
    column: Column  # Without its placeholders.
    kind: Literal["dates", "weeks", "calendar days", "numbers"]


def is_time_of(times: Column, days: Column) -> bool:
    """Whether one column holds the times of day for the dates in the other."""
    dated = days.kind == "date" or any(map(dates.compact_date, days.sample))
    return dated and 2 * sum(map(spans.is_clock, times.sample)) > len(times.sample)


@dataclass(frozen=True)
class MomentReader:
    layout: Layout
    options: ImportOptions
    known: Known
    report: Report

    def sort_out(self, has_start: bool) -> Iterator[Moments]:
        for role in _WITHOUT:
            columns = [column for column in self.layout.with_role(role) if column.cells]
            if len(columns) == 2 and is_time_of(columns[1], columns[0]):
                columns = [self._joined(*columns)]
            for column in columns:
                yield from self._sorted_out(role, column, has_start)

    def _joined(self, days: Column, times: Column) -> Column:
        of_units = {self.layout.first_row[row]: cell for row, cell in times.cells.items()}
        cells = dict(days.cells)
        for row, day in days.cells.items():
            clock = times.cells.get(row, of_units.get(self.layout.first_row[row]))
            if clock is not None and not dates.is_placeholder(day):
                cells[row] = f"{dates.compact_date(day) or label(day)} {clock}"
        return replace(days, cells=cells)

    def _sorted_out(self, role: str, column: Column, has_start: bool) -> Iterator[Moments]:
        if self.known.verbatim:  # In a request, each unit has a date or a number of its own.
            dated = {row: cell for row, cell in column.cells.items() if kind_of(cell) == "date"}
            plain = {row: cell for row, cell in column.cells.items() if row not in dated}
            if dated:
                yield Moments(role, replace(column, cells=dated), "dates")
            if plain:
                yield Moments(role, replace(column, cells=plain), "numbers")
            return
        real = {row: cell for row, cell in column.cells.items() if not dates.is_placeholder(cell)}
        count = sum(kind_of(cell) == "date" or bool(dates.compact_date(cell)) for cell in real.values())
        numeric = [
            cell for cell in real.values() if kind_of(cell) in ("number", "span") and figure(cell) < 1e4
        ]
        only_zeros = not real and all(cell in (0, "0") for cell in column.cells.values())
        if (count and count >= len(numeric)) or not (real or only_zeros):
            yield Moments(role, self._without_placeholders(role, column, real), "dates")
        elif self._holds_weeks(column, has_start):
            yield Moments(role, self._without_placeholders(role, column, real), "weeks")
        else:
            kept = {row: cell for row, cell in column.cells.items() if row in real or _is_small_number(cell)}
            column = self._without_placeholders(role, column, kept)
            self._check_numbers(column, has_start)
            elapsed = has_start and "elapsed" in column.heading.said and column.heading.period == "day"
            yield Moments(role, column, "calendar days" if elapsed else "numbers")

    def _without_placeholders(self, role: str, column: Column, kept: dict[int, Cell]) -> Column:
        for row in sorted(column.cells.keys() - kept.keys()):
            text = f"holds {quoted(label(column.cells[row]))}, which stands for no date, so {_WITHOUT[role]}."
            self.report.warn_at("placeholder_date", self.layout.place(column, row), text)
        return replace(column, cells=kept)

    def _holds_weeks(self, column: Column, has_start: bool) -> bool:
        """Whether it holds weeks of the year, or numbered weeks of the project."""
        said, cells = column.heading.said, column.sample
        if "week number" in said or any(map(weeks.is_week, cells)):
            return True
        if column.heading.period != "week" or ("from start" in said and not self.options.weeks):
            return False
        return bool(has_start or self.options.weeks) and all(weeks.number(cell) is not None for cell in cells)

    def _check_numbers(self, column: Column, has_start: bool) -> None:
        """Numbers that can be read without trouble, yet may not mean what they seem to."""
        cells = column.sample
        serials = [cell for cell in cells if DAY_SERIALS[0] <= figure(cell) <= DAY_SERIALS[1]]
        in_minutes = (column.heading.period or self.options.time_unit) in ("minute", "second")
        if 2 * len(serials) > len(cells) and not in_minutes:
            message = (
                f"{column.name} holds numbers such as {figure(serials[0]):g}, which look like dates that lost"
                " their format. If so, format the column as dates and save the file again."
            )
            # As working days they would lie over 150 years ahead; as minutes they may be meant.
            (self.report.fault if has_start else self.report.warn)("unformatted_dates", column.path, message)
        elif cells and all(_looks_like_date(label(cell), has_start and not in_minutes) for cell in cells):
            message = (
                f"{column.name} holds numbers ({column.example}) that look like dates. Write them as"
                " 2027-03-01."
            )
            self.report.fault("unformatted_dates", column.path, message)
        clocks = list(filter(spans.is_clock, cells))
        if clocks and has_start and not column.heading.period and max(map(figure, clocks)) < 24:
            message = (
                f"{column.name} holds {held(clocks[0])} without a day. Add the date or, if these are working"
                " hours from the start, add (h) to the header."
            )
            self.report.fault("invalid_date", column.path, message)

    def read_dates(self, moments: Moments, days: DateReader, scale: Timescale) -> dict[int, date]:
        role, column, _ = moments
        if not column.cells:
            return {}
        row, cell = next(iter(column.cells.items()))
        cause = f"{column.name} holds dates ({quoted(label(cell))} in {column.letter}{row}), which need"
        scale.ask_for_start(cause, f"/cells/{column.letter}{row}")
        found: dict[int, date] = {}
        plain_days: dict[int, date] = {}
        for row, cell in column.cells.items():
            place = self.layout.place(column, row)
            if (day := days.read(cell, *place)) and (moment := days.add_time(cell, day, place)):
                found[row] = moment
                plain_days[row] = day
        timed = {row: at for row, at in found.items() if isinstance(at, datetime)}
        if self.known.verbatim:
            return found
        if scale.unit in ("hour", "minute") and any(at.time() != time() for at in timed.values()):
            return found
        if dropped := [row for row, at in timed.items() if says_more_than_its_day(at, role)]:
            text = (
                "has a time of day, which was dropped since the durations count days. If they are hours or"
                " minutes, give time_unit=hour or time_unit=minute."
            )
            self.report.warn_at("time_of_day_dropped", self.layout.place(column, dropped[0]), text)
        return plain_days  # Also where every time is midnight, since whole days are then meant.

    def read_calendar_days(self, moments: Moments, numbers: NumberReader, start: date) -> dict[int, date]:
        """Due after 7 is the end of the seventh day, and released after 7 the start of the eighth."""
        role, column, _ = moments
        found = {}
        for row, cell in column.cells.items():
            place = self.layout.place(column, row)
            if (days := numbers.read(cell, *place)) is None:
                continue
            try:
                found[row] = start + timedelta(math.ceil(days) - 1 if role == "due" else math.ceil(days))
            except OverflowError:
                self.report.fault_at("out_of_range", place, "lies beyond the calendar.")
        return found

    def read_weeks(self, moments: Moments, scale: Timescale) -> dict[int, date]:
        """Work is due at the end of its week, and released at the beginning."""
        role, column, _ = moments
        scale.ask_for_start(f"{column.name} holds week numbers, which need", column.path)
        of_the_year = "week number" in column.heading.said or any(map(weeks.is_of_the_year, column.sample))
        if not (count := self.options.weeks or (of_the_year and "calendar")):
            message = (
                f"{column.name} holds weeks ({column.example}), which may be those of the year or count from"
                " the start. Give weeks=calendar or weeks=project."
            )
            self.report.ask("ambiguous_week", column.path, message)
        if not count or not (start := scale.working_time.start):
            return {}
        found = {}
        for row, cell in column.cells.items():
            place = self.layout.place(column, row)
            if not (first := _first_day(cell, start, of_the_year=count == "calendar")):
                self.report.fault_at("invalid_date", place, f"holds {held(cell)}, which is no week.")
                continue
            found[row] = first + timedelta(6) if role == "due" else first
            if len(found) == 1 or first.year != start.year or first + timedelta(7) <= start:
                text = f"was read as the week from {first} to {first + timedelta(6)}."
                self.report.warn_at("week_numbers", place, text)
        return found


def _looks_like_date(text: str, in_days: bool) -> bool:
    """05032027 or, if `in_days`, 270305, which as a number of working days would lie centuries ahead."""
    return bool(_YEAR_LAST.fullmatch(text) or (in_days and dates.compact_date(f"20{text}")))


def _is_small_number(cell: Cell) -> bool:
    """Among plain times, 0 is a time, and so is 99999: it is as good as never."""
    return kind_of(cell) in ("number", "span") and figure(cell) < 1e7


def _first_day(cell: Cell, start: date, *, of_the_year: bool) -> date | None:
    if of_the_year or weeks.is_of_the_year(cell):
        return weeks.monday(cell, start)
    number = weeks.number(cell)
    return start + timedelta(weeks=number - 1) if number and start.year < 9990 else None
