"""The units in which a result's figures are given, in words for people."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Measures(NamedTuple):
    """Each is empty where the request does not say."""

    time: str
    money: str
    weight: str
    stated: bool  # Whether the request has a time unit or terms of penalties, rather than only a calendar.

    @classmethod
    def of(cls, document: Mapping[str, Any]) -> "Measures":
        calendar, terms = document["problem"].get("calendar"), document["problem"].get("penalties", {})
        unit = f"working {calendar.get('time_unit', 'day')}" if calendar else ""
        money, per = terms.get("currency", ""), terms.get("per", "working_time")
        period = unit if per == "working_time" else f"calendar {per}" if per != "hour" else "elapsed hour"
        begun = " begun" * (terms.get("part") == "whole")
        weight = f"{money} per {period or 'time unit'}{begun}".strip()
        return cls(unit and f"{unit}s", money, weight, bool(terms or "time_unit" in (calendar or {})))


def titled(title: str, measure: str) -> str:
    return f"{title} ({measure})" if measure else title
