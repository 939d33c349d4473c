"""Warnings about spreads, risks and weather."""

from datetime import date

import numpy as np

from flowshop.arrays import Times
from flowshop.checks import quoted
from flowshop.checks.uncertainty import reach
from flowshop.findings import Finding, Warnings
from flowshop.model import DEVIATION_MODELS, RANGE_MODELS, SAMPLED, Problem, Request, Weather
from flowshop.uncertainty.ratios import size_factor, stage_key
from flowshop.uncertainty.seasons import MONTHS, months_of, usual_chances

# Above this cv, cutting normal draws off at 0 lifts their mean by more than 0.4 %.
_WIDE_NORMAL_CV = 0.5
_READERS_OF_SPREADS = {"optimistic": RANGE_MODELS, "pessimistic": RANGE_MODELS, "std_devs": DEVIATION_MODELS}
_FAR_SIZE = 5  # Times the largest size of a fit, or that part of the smallest.
_PLAIN_YEAR, _NOTABLE_DAYS = date(2027, 1, 1), 1.0


def spreads(request: Request, durations: Times) -> Warnings:
    model, units = request.uncertainty.model, request.problem.units
    for field, readers in _READERS_OF_SPREADS.items():
        given = [index for index, unit in enumerate(units) if getattr(unit, field) is not None]
        if given and model not in readers:
            others = f" and {len(given) - 1} more" if len(given) > 1 else ""
            message = (
                f"The {model} model ignores {field}, which is given for unit {quoted(units[given[0]].id)}"
                f"{others}. These models read it: {', '.join(readers)}."
            )
            yield Finding("ignored_spread", f"/problem/units/{given[0]}/{field}", message)
        elif field != "optimistic":
            for index in given:
                yield from _spread_on_skipped_work(request.problem, index, field, durations[index])
    if model == "normal" and request.uncertainty.cv > _WIDE_NORMAL_CV:
        message = (
            f"With cv {request.uncertainty.cv:g}, many normal draws are cut off at 0, which makes work longer"
            " on average than planned. The lognormal model keeps the mean."
        )
        yield Finding("wide_normal", "/uncertainty/cv", message)


def _spread_on_skipped_work(problem: Problem, index: int, field: str, work: Times) -> Warnings:
    unit = problem.units[index]
    for position in np.flatnonzero(work == 0):
        if getattr(unit, field)[position] > 0:
            message = (
                f"Unit {quoted(unit.id)} has no work at stage {quoted(problem.stages[position].id)},"
                f" so {field} is ignored there."
            )
            yield Finding("spread_without_work", f"/problem/units/{index}/{field}/{position}", message)
            return


def fitted_groups(request: Request, durations: Times) -> Warnings:
    """Where the groups of a fit do not meet the request's stages and sizes."""
    model, problem, path = request.uncertainty, request.problem, "/uncertainty/groups"
    if model.model != "empirical":
        return
    fitted = {stage_key(group.stage): group.stage for group in model.groups if group.stage}
    if fitted and not any(stage_key(stage.id) in fitted for stage in problem.stages):
        message = (
            f"The fit has own spreads for stages such as {quoted(next(iter(fitted.values())))}, but no"
            " stage here has such an id. All take the spread of the records as a whole."
        )
        yield Finding("fit_without_stages", path, message)
    sizes = [group.planned for group in model.groups if group.planned]
    if not sizes or not durations.any():
        return
    unit, factor = problem.calendar and problem.calendar.time_unit, size_factor(model, problem.calendar)
    usual = float(np.median(durations[durations > 0]))
    if factor is None:
        message = (
            f"The fit's sizes are in {model.time_unit}s and the plan is in {unit}s, so sizes are ignored."
        )
        yield Finding("fit_without_sizes", "/uncertainty/time_unit", message)
    elif not min(sizes) / _FAR_SIZE <= usual * factor <= max(sizes) * _FAR_SIZE:
        message = (
            f"The records are of work planned at about {min(sizes):g} to {max(sizes):g}, and this is planned"
            f" at about {usual * factor:g}. If the units of time differ, give uncertainty.time_unit and a"
            " calendar."
        )
        yield Finding("fit_of_other_sizes", path, message)


def risks(request: Request, durations: Times) -> Warnings:
    problem = request.problem
    has_work = durations > 0
    for index, risk in enumerate(request.risks):
        path, name = f"/risks/{index}", f"Risk {quoted(risk.id)}"
        if not has_work[reach(risk.units, problem.units)][:, reach(risk.stages, problem.stages)].any():
            yield Finding("risk_without_effect", path, f"{name} applies only where there is no work.")
        elif risk.probability == 0 or risk.low == risk.high == 1:
            cause = "its probability is 0" if risk.probability == 0 else "its factor is 1"
            yield Finding("risk_without_effect", path, f"{name} changes nothing, since {cause}.")
        elif risk.high < 1:
            message = f"{name} shortens work: its factor is below 1. For a delay of 30 %, give 1.3."
            yield Finding("risk_shortens_work", f"{path}/high", message)


def weather(request: Request, durations: Times) -> Warnings:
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
