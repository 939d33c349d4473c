"""The units in which a result's figures are given, in words for people."""

from typing import NamedTuple

from flowshop import Penalties, Problem


class Measures(NamedTuple):
    time: str  # Such as "working days". Empty without a calendar.
    money: str  # Empty without a currency.
    weight: str  # Such as "EUR per calendar week begun".

    @classmethod
    def of(cls, problem: Problem) -> "Measures":
        terms = problem.penalties or Penalties()
        unit = f"working {problem.calendar.time_unit}" if problem.calendar else ""
        money = terms.currency or ""
        periods = {"working_time": unit or "time unit", "hour": "elapsed hour"}
        period = periods.get(terms.per, f"calendar {terms.per}")
        if terms.part == "whole":
            period += " begun"
        return cls(time=f"{unit}s" if unit else "", money=money, weight=f"{money} per {period}".strip())
