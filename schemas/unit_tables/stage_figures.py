"""Whether a column of numbers is a stage: by its place, its scale and its form beside the others."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby, pairwise
from statistics import median, median_low

from flowshop.checks import quoted
from schemas.tables import dates, vocabulary
from schemas.tables.cells import figure, kind_of
from schemas.tables.columns import Column, Roles
from schemas.tables.questions import Doubt
from schemas.unit_tables.roles import FACTS, counts_rows, free_roles, numbered_alike, resembled_role

_ROUGH_DAYS = {"second": 1 / 28_800, "minute": 1 / 480, "hour": 1 / 8, "week": 5, "month": 22}
# How many times the median stage a column may be without a question, by how surely its name means work.
_FACTORS = {"sure": 500, "likely": 25, "unknown": 25, "at an end": 10}
_CODE = re.compile(r"0\d+")


@dataclass(frozen=True)
class StageCandidates:
    """The columns that may be stages, to be judged against each other."""

    stages: list[Column]
    columns: list[Column]
    roles: Roles
    start: date | None
    time_unit: str | None

    def doubt(self, column: Column) -> Doubt | None:
        if len(self.stages) < 2:
            return None
        return (
            self._by_sum(column) or self._by_scale(column) or self._by_place(column) or self._by_form(column)
        )

    def is_unfamiliar(self, column: Column) -> bool:
        """Whether it is the first or last stage and has an unknown name, while most names mean work."""
        named = sum(self._sureness[other] != "unknown" for other in self.stages)
        return (
            self._sureness[column] == "unknown" and self._at_an_end(column) and 2 * named > len(self.stages)
        )

    def may_be_due(self, column: Column) -> bool:
        """Whether it is last, has an unknown name and outweighs all other work, while no column is due."""
        if column is not self.stages[-1] or "due" in self.roles.values() or self._points[column]:
            return False
        others = self._sizes_beside(column)
        timed_alike = column.heading.time_unit and self.stages[0].heading.time_unit
        # The more units queue up, the further their due times lie beyond the work of one.
        factor = 1.5 if len(column.cells) < 5 else 2.5
        return not timed_alike and len(others) > 1 and self._typical[column] > factor * sum(others)

    def _sizes_beside(self, column: Column) -> list[float]:
        return [size for other, size in self._typical.items() if other is not column and size]

    def _runs_like_dues(self, column: Column) -> bool:
        """Due times rise or lie far apart. A long stage takes every unit about as long."""
        figures = [value for value in column.figures if value > 0]
        rising = len(figures) > 2 and all(one < two for one, two in pairwise(figures))
        return rising or max(figures) > 2.5 * min(figures) or self.stages[0] in self._numbered

    @cached_property
    def _numbered(self) -> set[Column]:
        names = {column: " ".join(column.heading.name) for column in self.stages}
        return {c for pair in pairwise(names) if numbered_alike(*map(names.__getitem__, pair)) for c in pair}

    @cached_property
    def _sureness(self) -> dict[Column, str]:
        return {column: "sure" if column in self._numbered else _sureness(column) for column in self.stages}

    @cached_property
    def _days(self) -> dict[Column, float]:
        """For each column, roughly how many days its unit of time is."""
        named = Counter(unit for column in self.stages if (unit := column.heading.time_unit))
        usual = self.time_unit or max(named, key=named.__getitem__, default="day")
        return {c: _ROUGH_DAYS.get(c.heading.time_unit or usual, 1) for c in self.columns}

    @cached_property
    def _typical(self) -> dict[Column, float]:
        return {c: median([f for f in c.figures if f > 0] or [0]) * self._days[c] for c in self.stages}

    @cached_property
    def _last_due(self) -> float | None:
        """The latest due time in days, by the latest reading of any ambiguous date."""
        due = next((c for c in self.columns if self.roles.get(c.index) == "due" and c.cells), None)
        if due is None:
            return None
        if due.kind == "number" and not any(map(dates.compact_date, due.sample)):
            return None if due.heading.period else max(due.figures) * self._days[due]
        real = [cell for cell in due.sample if not dates.is_placeholder(cell)]
        days = [day for cell in real for day in (*dates.readings(cell).values(), dates.compact_date(cell))]
        return (max(filter(None, days)) - self.start).days if self.start and any(days) else None

    @cached_property
    def _runs(self) -> list[list[Column]]:
        """Groups of adjacent stages. A total, a spread or an ignored stage does not split a group."""
        parting = [column for column in self.columns if column in self._sureness or self._parts(column)]
        return [list(run) for staged, run in groupby(parting, self._sureness.__contains__) if staged]

    @cached_property
    def _points(self) -> dict[Column, int]:
        """From 0 to 2, how surely each name means work. A unit of time is no sign: grace periods have one."""
        names = {column: column.heading.name for column in self.stages}
        return {
            c: 2 if c in self._numbered else vocabulary.names_trade(name) + vocabulary.sounds_like_work(name)
            for c, name in names.items()
        }

    def _weight(self, run: list[Column]) -> tuple[int, int]:
        return sum(self._points[column] for column in run), len(run)

    def _parts(self, column: Column) -> bool:
        if self.roles.get(column.index) in ("id", *FACTS):
            return True
        name = column.heading.name
        about_a_stage = any(set(name) > set(stage.heading.name) for stage in self.stages)
        foreign = column.kind != "number" or vocabulary.names_other_figure(name) or column.heading.measure
        return bool(column.cells and foreign and not about_a_stage)

    def _at_an_end(self, column: Column) -> bool:
        return column in (self.stages[0], self.stages[-1])

    def _by_sum(self, column: Column) -> Doubt | None:
        """In fewer than three rows, or with one other stage, a sum may well be chance."""
        totals = self._row_totals
        if len(self.stages) < 3 or len(totals) < 3 or not any(totals.values()):
            return None
        if all(math.isclose(2 * figure(column.cells.get(row, 0)), total) for row, total in totals.items()):
            return Doubt("is the sum of the other stages")
        return None

    @cached_property
    def _row_totals(self) -> dict[int, float]:
        rows = sorted({row for column in self.stages for row in column.cells})[:200]
        return {row: sum(figure(column.cells.get(row, 0)) for column in self.stages) for row in rows}

    def _by_scale(self, column: Column) -> Doubt | None:
        others = self._sizes_beside(column)
        if not others or not (size := self._typical[column]):
            return None
        sureness, ratio = self._sureness[column], size / median_low(others)
        free = free_roles(self.roles, "due", "weight")
        if "due" in free:
            hinted = (resembled_role(column, self.roles) or [""])[0] == "due"
            if (hinted and size > sum(others) / 2) or (
                self.may_be_due(column) and self._runs_like_dues(column)
            ):
                text = f"could be a stage or the due column: its numbers ({column.example}) are large"
                return Doubt(text, ("due", "ignored", "stage") if hinted else ("ignored", *free, "stage"))
        if column.heading.time_unit and sureness == "sure":
            return None
        offers = ("ignored", *free, "stage")
        at_an_end = sureness == "unknown" and self._at_an_end(column)
        if ratio > _FACTORS["at an end" if at_an_end else sureness]:
            return Doubt(
                f"holds numbers ({column.example}) some {ratio:,.0f} times those of the stages", offers
            )
        if sureness == "unknown" and ratio < 1 / _FACTORS["unknown"] and max(column.figures) < 1:
            return Doubt(f"holds numbers ({column.example}) far below those of the stages")
        if sureness != "sure" and ratio > 3 and (last_due := self._last_due):
            count = len(column.cells)
            if size * count > 2 * last_due and median_low(others) * count < last_due:
                return Doubt(f"holds numbers ({column.example}) that no due date leaves room for", offers)
        return None

    def _by_place(self, column: Column) -> Doubt | None:
        own = next(run for run in self._runs if column in run)
        main = max(self._runs, key=self._weight)
        if self._points[column] == 2 or self._weight(own) == self._weight(main):
            return None
        # Columns apart from the main group are mostly other figures, unless they look like work.
        alike = self._typical[column] <= 3 * max(self._typical[other] for other in main)
        if alike and self._weight(own)[0] >= len(own):
            return None
        text = (
            f"holds numbers ({column.example}), but stands apart from stages such as {quoted(main[0].header)}"
        )
        return Doubt(text, ("ignored", *free_roles(self.roles, "due", "weight"), "stage"))

    def _by_form(self, column: Column) -> Doubt | None:
        if self._sureness[column] != "unknown":
            return None
        figures, others = column.figures, [other for other in self.stages if other is not column]
        if len(figures) > 3 and counts_rows(column.sample) and self._at_an_end(column):
            return Doubt("counts the rows")
        if all(_CODE.fullmatch(str(cell)) for cell in column.sample):
            return Doubt(f"holds codes ({column.example}), not durations")
        if len(others) > 1 and all(_names_its_unit(other) for other in others):
            return Doubt(f"holds numbers ({column.example}), but unlike the stages it names no unit of time")
        if len(others) < 2 or len(figures) < 3 or not self._at_an_end(column):
            return None
        if set(figures) == {0, 1} and all(self._typical[other] > 2 * self._days[column] for other in others):
            return Doubt("holds only 0 and 1, like yes and no")
        whole = all(float(value).is_integer() for other in others for value in other.figures)
        if whole and 2 * sum(bool(value * 4 % 1) for value in figures) > len(figures) and min(figures) > 1:
            return Doubt(f"holds fine fractions ({column.example}), while the stages hold whole numbers")
        return None


def _names_its_unit(column: Column) -> bool:
    return bool(column.heading.time_unit) or all(kind_of(cell) == "span" for cell in column.sample)


def _sureness(column: Column) -> str:
    name = column.heading.name
    if _names_its_unit(column) or vocabulary.names_trade(name):
        return "sure"
    return "likely" if vocabulary.sounds_like_work(name) else "unknown"
