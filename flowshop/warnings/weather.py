"""Warnings about weather."""

from datetime import date

import numpy as np

from flowshop.arrays import Times
from flowshop.checks import quoted
from flowshop.checks.uncertainty import reach
from flowshop.findings import Finding, Warnings
from flowshop.model import SAMPLED, Request, Weather
from flowshop.uncertainty.seasons import MONTHS, months_of, usual_chances

_PLAIN_YEAR, _NOTABLE_DAYS = date(2027, 1, 1), 1.0


def weather_warnings(request: Request, durations: Times) -> Warnings:
    for index, entry in enumerate(request.weather):
        path, name = f"/weather/{index}", f"Weather {quoted(entry.id)}"
        if not any(entry.lost_days) or not durations[:, reach(entry.stages, request.problem.stages)].any():
            cause = "its stages have no work" if any(entry.lost_days) else "it loses no day"
            yield Finding("weather_without_effect", path, f"{name} changes nothing, since {cause}.")
        elif max(entry.lost_days) < 1:
            message = f"{name} costs less than a day in every month. For 30 % of January, give 9.3 days."
            yield Finding("weather_as_shares", f"{path}/lost_days", message)
        else:
            yield from _long_spells(entry, path, name)
    if request.weather and request.search.algorithm == "auto" and request.objective not in SAMPLED:
        message = (
            f"The search for the lowest {request.objective} does not see the weather; only the simulated"
            " figures do. The objective expected_penalty plans for it."
        )
        yield Finding("weather_not_searched", "/search/objective", message)
    if request.weather and request.uncertainty.model == "empirical":
        message = "If the records behind the fitted spreads include days lost to weather, these count twice."
        yield Finding("weather_counted_twice", "/weather", message)


def _long_spells(entry: Weather, path: str, name: str) -> Warnings:
    days = np.arange(365)
    lost = np.bincount(months_of(_PLAIN_YEAR, days), usual_chances(entry, _PLAIN_YEAR, days))
    month = int(abs(lost - entry.lost_days).argmax())
    if abs(lost[month] - entry.lost_days[month]) > _NOTABLE_DAYS:
        message = (
            f"{name}: with persistence {entry.persistence:g}, spells run on so long that {MONTHS[month]}"
            f" loses {lost[month]:.1f} days, not {entry.lost_days[month]:g}."
        )
        yield Finding("weather_too_persistent", f"{path}/persistence", message)
