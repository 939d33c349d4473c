"""Weights, caps and the terms that their headers state: a period, part periods and a currency."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from flowshop.checks import quoted
from schemas.tables import numbers, terms, vocabulary
from schemas.tables.cells import held
from schemas.tables.columns import Column
from schemas.tables.grid import Report
from schemas.tables.layout import Layout
from schemas.tables.options import ImportOptions
from schemas.tables.timescale import Timescale
from schemas.tables.values import NumberReader
from schemas.unit_tables import priorities

_NO_CAP = vocabulary.listed(terms.NO_CAP)
# Periods that a request lacks: the elapsed period to use, and how many of those make one.
_AS_ELAPSED = {"second": ("hour", 1 / 3600), "minute": ("hour", 1 / 60), "month": ("day", 365.25 / 12)}
_ROUND_THE_CLOCK: dict[tuple[str | None, int], str] = {("hour", 24): "day", ("day", 7): "week"}


def period_of(column: Column, options: ImportOptions) -> tuple[str | None, bool | None]:
    """What a penalty is charged for, and whether that is elapsed time. None where nothing says so."""
    if stated := options.penalty_per:
        period = stated.removeprefix("working_")
        return None if period == "time" else period, period == stated
    heading = column.heading
    if "once" in heading.said:
        return None, None
    if "working" in heading.said:
        return heading.period, False
    if longer := _ROUND_THE_CLOCK.get((heading.period, heading.periods)):
        return longer, True
    return (heading.period or "day", True) if "elapsed" in heading.said else (heading.period, None)


@dataclass(frozen=True)
class PenaltyReader:
    layout: Layout
    numbers: NumberReader
    scale: Timescale
    options: ImportOptions
    report: Report

    def read(self) -> tuple[dict[str, dict[int, float]], dict[str, Any]]:
        """The fields of the units by row, and `problem.penalties`."""
        weights = next(iter(self.layout.with_role("weight")), Column(0, "", {}))
        said = weights.heading.said
        whole = self.options.penalty_part or ("whole" if said & {"whole", "once"} else "pro_rata")
        per, periods = self._charge(weights, whole == "whole")
        values = self._weights(weights)
        fields = {
            "weight": values if periods == 1 else {r: numbers.neat(v / periods) for r, v in values.items()}
        }
        for column in self.layout.with_role("cap"):
            fields["penalty_cap"] = self._caps(column)
        if "once" in said and not self.options.penalty_per:  # The first period begun then reaches the cap.
            fields["penalty_cap"] = values
            message = f"{weights.name} was read as charged once, however late the unit is."
            self.report.warn("converted_penalty", weights.path, message)
        stated = {"per": per, "part": whole}
        given = {name: value for name, value in stated.items() if value not in ("working_time", "pro_rata")}
        currency = self._currency()
        # A currency alone does not justify `penalties`, a key that the first release's clients do not know.
        if currency and (given or self.options.currency or fields.get("penalty_cap")):
            given["currency"] = currency
        return fields, given

    def _charge(self, column: Column, whole: bool) -> tuple[str, float]:
        """`penalties.per`, and how many of those a number in the column pays for."""
        scale, (period, elapsed) = self.scale, period_of(column, self.options)
        if period is None:
            if "once" not in column.heading.said:
                self._point_out_bare(column)
            return "working_time", 1
        if elapsed is None:  # A contract's week runs through the weekend. A bare day is a working day.
            elapsed = scale.dated and (period in ("week", "month") or (whole and period != scale.unit))
        if elapsed:
            subject = f"{column.name} charges" if column.header else "Penalties are charged"
            scale.ask_for_start(f"{subject} for calendar time, which needs", "/start_date")
            per, periods = _AS_ELAPSED.get(period, (period, 1))
        else:
            per, periods = "working_time", scale.factor(period, column)
        count = (
            column.heading.periods if period == column.heading.period and not self.options.penalty_per else 1
        )
        periods, span = periods * count, period if count == 1 else f"{count} {period}s"
        if periods != 1 and whole:
            message = (
                f"{column.name} counts each {span} begun in full, which needs a calendar and one hour, day"
                " or week. Give start_date=YYYY-MM-DD, or penalty_part=pro_rata to charge for the exact time."
            )
            self.report.ask("whole_periods", "/penalty_part", message)
        elif periods != 1 and column.cells:
            unit = f"calendar {per}" if elapsed else f"working {scale.unit}"
            message = (
                f"{column.name} is per {span}, so it was divided by {periods:.4g} to give a penalty per"
                f" {unit}."
            )
            could_elapse = scale.dated and not elapsed and period in ("hour", "day", "week")
            if could_elapse and not self.options.penalty_per:
                message += f" If days off count too, give penalty_per={period}."
            self.report.warn("converted_penalty", column.path, message)
        return per, periods

    def _point_out_bare(self, column: Column) -> None:
        scale = self.scale
        unclear = scale.converted or (scale.dated and scale.unit != "day")
        if unclear and column.cells and column.heading.role != "priority" and not self.options.penalty_per:
            message = (
                f"{column.name} names no period, and was read as the penalty per working {scale.unit}. If it"
                " is for another, give penalty_per=working_day or the like."
            )
            self.report.warn("assumed_period", column.path, message)

    def _weights(self, column: Column) -> dict[int, float]:
        if priorities.holds_words(column):
            weights = priorities.from_words(column, self.options, self.report)
            for row in [row for row, weight in weights.items() if weight is None]:
                text = f"holds {held(column.cells[row])}, not a priority such as High or Low."
                self.report.fault_at("wrong_type", self.layout.place(column, row), text)
            return {row: weight for row, weight in weights.items() if weight is not None}
        values = self._money(column)
        if priorities.is_priority(column) or (self.options.most_urgent and column.cells):
            return priorities.from_numbers(column, values, self.options, self.report)
        return values

    def _caps(self, column: Column) -> dict[int, float]:
        uncapped = [row for row, cell in column.cells.items() if _NO_CAP.of(vocabulary.tokens(cell))]
        caps = self._money(column, uncapped)
        for row in [row for row, cap in caps.items() if cap == 0]:
            text = "is 0, so this unit's lateness costs nothing. For no cap, leave the cell empty."
            self.report.warn_at("zero_cap", self.layout.place(column, row), text)
        return caps

    def _money(self, column: Column, without: Collection[int] = ()) -> dict[int, float]:
        values = {}
        for row, cell in column.cells.items():
            if row in without:
                continue
            if (value := self.numbers.read(cell, *self.layout.place(column, row), money=True)) is not None:
                values[row] = value
        if "thousands" not in column.heading.said:
            return values
        self.report.warn(
            "converted_penalty", column.path, f"{column.name} is in thousands, and was multiplied."
        )
        return {row: numbers.neat(value * 1000) for row, value in values.items()}

    def _currency(self) -> str | None:
        places: dict[str, str] = {}
        for column in self.layout.with_role("weight", "cap"):
            for row, cell in column.cells.items():
                sign = numbers.currency_sign(cell) or column.shown.get(row, "")
                named = vocabulary.CURRENCIES.scan(vocabulary.tokens(sign)).meanings
                for currency in filter(None, (column.heading.currency, *named)):
                    places.setdefault(currency, f"{column.letter}{row}")
        # A sign that several currencies share agrees with the code of any of them.
        found = [one for one in places if not set(terms.SHARED_SIGNS.get(one, ())) & places.keys()]
        if len(found) > 1:
            message = (
                f"Penalties are in {quoted(found[0])} (cell {places[found[0]]}) and in {quoted(found[1])}"
                f" (cell {places[found[1]]}), and no rate of exchange is known. Write them all in one"
                " currency."
            )
            self.report.fault("mixed_currencies", f"/cells/{places[found[1]]}", message)
        return self.options.currency or next(iter(found), None)
