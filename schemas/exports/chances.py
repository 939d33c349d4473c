"""What reports say of chances, and of the spreads on which they rest."""

from collections.abc import Mapping
from typing import Any

Record = Mapping[str, Any]


def is_uncertain(document: Record) -> bool:
    return _model(document) != "deterministic" or bool(document.get("risks") or document.get("weather"))


def chance(share: float) -> str:
    """A simulation proves nothing certain or impossible, however its runs fell."""
    return ">99%" if share > 0.99 else "<1%" if share < 0.01 else f"{share:.0%}"


def on_time(unit: Record, uncertain: bool) -> str:
    """A chance for a unit of a result; yes or no where nothing was left to chance."""
    if unit["due"] is None:
        return "-"
    if uncertain and any(operation.get("status") != "done" for operation in unit["operations"]):
        return chance(unit["on_time_probability"])
    return "yes" if unit["on_time_probability"] else "no"


def spreads(document: Record) -> str:
    model = _model(document)
    if model == "empirical" and (source := document["uncertainty"].get("source")):
        return f"Spreads were fitted to {source}."
    if model != "deterministic":
        return f"Spreads were assumed ({model}), not fitted to past work."
    return (
        "Durations were taken as certain"
        + ", but for the risks and weather given" * is_uncertain(document)
        + "."
    )


def _model(document: Record) -> str:
    return str(document.get("uncertainty", {}).get("model", "deterministic"))
