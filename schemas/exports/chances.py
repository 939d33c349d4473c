"""What reports say of chances, and of the runs and spreads on which they rest."""

import math
import re
from typing import Any, NamedTuple

from flowshop import Request
from flowshop.warnings.runs import ENOUGH_RUNS
from schemas.exports.solved_job import Record

TOO_FEW = "n/a"
_FEWEST_FOR_CHANCES = 20
_CHANCES = ("on_time_probability", "all_on_time_probability", "service_level", "criticality")


def chance(share: float, runs: float = math.inf) -> str:
    """Never 0% or 100%: a simulation proves nothing certain or impossible, and few runs prove less."""
    if runs < _FEWEST_FOR_CHANCES:
        return TOO_FEW
    margin = max(math.ceil(ENOUGH_RUNS / runs), 1)
    if share > 1 - margin / 100:
        return f">{100 - margin}%"
    return f"<{margin}%" if share < margin / 100 else f"{share:.0%}"


class Runs(NamedTuple):
    """The runs behind a result, and which of its figures they support."""

    number: float  # Infinite if all runs are alike.

    @classmethod
    def of(cls, result: Record) -> "Runs":
        runs = result["search"]["scenarios"]
        return cls(math.inf if runs == 1 and result["penalty"]["standard_error"] == 0 else runs)

    def support(self, key: str) -> bool:
        """A percentile needs ten runs beyond it."""
        percentile = re.search(r"p(\d\d)", key)
        return not percentile or self.number * (100 - int(percentile[1])) >= 1000

    def shown(self, record: Record) -> Record:
        """Without the percentiles that would claim too much, and with such chances as words."""
        if self.number >= ENOUGH_RUNS:
            return record
        return {key: self._shown(key, value) for key, value in record.items()}

    def _shown(self, key: str, value: Any) -> Any:
        if key in _CHANCES and not (words := chance(value, self.number))[0].isdigit():
            return words
        return value if self.support(key) else None

    def on_time(self, probability: float, *, certain: bool) -> str:
        """A unit's finish is `certain` if it has no work left, or if the request leaves nothing to chance."""
        if certain:
            return "yes" if probability else "no"
        return chance(probability, self.number)


def spreads(request: Request) -> str:
    uncertainty = request.uncertainty
    if uncertainty.model == "empirical" and uncertainty.source:
        return f"Spreads were fitted to {uncertainty.source}."
    if uncertainty.model != "deterministic":
        return f"Spreads were assumed ({uncertainty.model}), not fitted to past work."
    if request.uncertain:
        return "Durations were taken as certain, but for the risks and weather given."
    return "Durations were taken as certain."
