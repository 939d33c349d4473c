"""Warnings about a request that can be solved, but perhaps does not say what the planner meant."""

from collections.abc import Iterator
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from flowshop.checks import quoted, suggestion
from flowshop.checks.problem import SPREADS
from flowshop.checks.uncertainty import reach
from flowshop.findings import Finding
from flowshop.model import DEVIATION_MODELS, RANGE_MODELS, Problem, Request, Search

Warnings = Iterator[Finding]

_SHOWN_PER_KIND = 20
# Above this cv, cutting normal draws off at 0 lifts their mean by more than 0.4 %.
_WIDE_NORMAL_CV = 0.5


def find_warnings(request: Request) -> list[Finding]:
    """Warnings for a request that has no faults. Of one kind, the first twenty and a count of the rest."""
    problem = request.problem
    durations = np.array([unit.durations for unit in problem.units], dtype=np.float64)
    by_code: dict[str, list[Finding]] = {}
    for warning in (
        *_start_date(problem),
        *_due_dates(request, durations),
        *_missing_work(problem, durations),
        *_families(problem, durations),
        *_spreads(request, durations),
        *_risks(request, durations),
        *_settings(request),
    ):
        by_code.setdefault(warning.code, []).append(warning)
    return [warning for warnings in by_code.values() for warning in _shortened(warnings)]


def _shortened(warnings: list[Finding]) -> list[Finding]:
    shown, rest = warnings[:_SHOWN_PER_KIND], warnings[_SHOWN_PER_KIND:]
    if len(rest) <= 1:
        return warnings
    return [*shown, Finding(rest[0].code, rest[0].path, f"There are {len(rest)} more warnings of this kind.")]


def _start_date(problem: Problem) -> Warnings:
    calendar = problem.calendar
    if calendar is not None and not calendar.is_working_day(calendar.start_date):
        first = calendar.start_dates([0])[0] or "the next one"
        message = f"The start date {calendar.start_date} is not a working day, so work begins on {first}."
        yield Finding("start_not_working_day", "/problem/calendar/start_date", message)


def _earliest_finishes(problem: Problem, durations: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each unit's finish if it had every stage to itself."""
    finish = ready = np.array([unit.release for unit in problem.units], dtype=np.float64)
    for stage, work in zip(problem.stages, durations.T, strict=True):
        finish = np.where(work > 0, np.maximum(ready, stage.available_from) + work, finish)
        ready = np.where(work > 0, finish + stage.lag_after, ready)
    return finish


def _due_dates(request: Request, durations: NDArray[np.float64]) -> Warnings:
    problem = request.problem
    if request.objective != "makespan" and not any(u.due is not None and u.weight for u in problem.units):
        message = (
            "No unit has both a due date and a weight above 0, so every order costs nothing."
            " Add due dates, or choose the objective makespan."
        )
        yield Finding("nothing_at_stake", "/problem/units", message)
    finishes = _earliest_finishes(problem, durations)
    dues = np.array([np.inf if unit.due is None else unit.due for unit in problem.units], dtype=np.float64)
    late = np.flatnonzero(finishes - dues > 1e-9 + 1e-14 * finishes)
    releases = [problem.units[index].release for index in late]
    for index, due, finish, release in zip(
        late,
        _moments(problem, dues[late].tolist(), finishing=True),
        _moments(problem, finishes[late].tolist(), finishing=True),
        _moments(problem, releases, finishing=False),
        strict=True,
    ):
        unit = problem.units[index]
        path, name = f"/problem/units/{index}", f"Unit {quoted(unit.id)}"
        if unit.release > 0 and dues[index] < unit.release:
            yield Finding("due_before_release", path, f"{name} is due {due}, before its release {release}.")
        else:
            message = (
                f"{name} is late even if it goes first: it is due {due} and can finish {finish} at best."
            )
            yield Finding("late_even_if_first", path, message)


def _moments(problem: Problem, times: list[float], *, finishing: bool) -> list[str]:
    plain = [f"at {time:.12g}" for time in times]
    if (calendar := problem.calendar) is None:
        return plain
    days = calendar.finish_dates(times) if finishing else calendar.start_dates(times)
    return [f"on {day}" if day else number for day, number in zip(days, plain, strict=True)]


def _missing_work(problem: Problem, durations: NDArray[np.float64]) -> Warnings:
    for index in np.flatnonzero(~durations.any(axis=1)):
        message = f"Unit {quoted(problem.units[index].id)} has no work: it finishes at its release."
        yield Finding("unit_without_work", f"/problem/units/{index}/durations", message)
    for index in np.flatnonzero(~durations.any(axis=0)):
        message = f"Stage {quoted(problem.stages[index].id)} has no work on any unit."
        yield Finding("stage_without_work", f"/problem/stages/{index}", message)


def _families(problem: Problem, durations: NDArray[np.float64]) -> Warnings:
    names = [unit.family_name for unit in problem.units]
    present = dict.fromkeys(names)
    for index, stage in enumerate(problem.stages):
        if (changeover := stage.changeover) is None:
            continue
        path, name = f"/problem/stages/{index}/changeover", f"Stage {quoted(stage.id)}"
        listed = set(changeover.families)
        unlisted = list(dict.fromkeys(f for f in compress(names, durations[:, index]) if f not in listed))
        for position, family in enumerate(changeover.families):
            if family not in present:
                hint = suggestion(family, unlisted) if position < _SHOWN_PER_KIND else ""
                message = f"{name} has changeovers for the family {quoted(family)}, which no unit has.{hint}"
                yield Finding("unused_family", f"{path}/families/{position}", message)
        if changeover.times and unlisted and not changeover.default:
            others = f" and {len(unlisted) - 1} more" if len(unlisted) > 1 else ""
            message = (
                f"{name} does not list the family {quoted(unlisted[0])}{others} and has no default,"
                " so changing over to or from it takes no time."
            )
            yield Finding("unlisted_family", f"{path}/families", message)


def _spreads(request: Request, durations: NDArray[np.float64]) -> Warnings:
    model, units = request.uncertainty.model, request.problem.units
    for field in SPREADS:
        readers = DEVIATION_MODELS if field == "std_devs" else RANGE_MODELS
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


def _spread_on_skipped_work(problem: Problem, index: int, field: str, work: NDArray[np.float64]) -> Warnings:
    unit = problem.units[index]
    for position in np.flatnonzero(work == 0):
        if getattr(unit, field)[position] > 0:
            message = (
                f"Unit {quoted(unit.id)} has no work at stage {quoted(problem.stages[position].id)},"
                f" so {field} is ignored there."
            )
            yield Finding("spread_without_work", f"/problem/units/{index}/{field}/{position}", message)
            return


def _risks(request: Request, durations: NDArray[np.float64]) -> Warnings:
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


def _settings(request: Request) -> Warnings:
    search = request.search
    if search.algorithm != "none" and search.pinned >= len(request.problem.units) - 1 and search.pinned > 0:
        message = f"With {search.pinned} pinned, no unit can move: the listed order is scored as it is."
        yield Finding("all_pinned", "/search/pinned", message)
    # Generated clients send every default, so only a changed value shows an intent.
    for field in ("mean_factor", "spread_factor", "tabu_length"):
        if search.algorithm != "reference" and getattr(search, field) != getattr(Search, field):
            message = f"{field} is ignored: only the reference algorithm reads it."
            yield Finding("ignored_setting", f"/search/{field}", message)
    if search.tau != Search.tau and request.objective != "expected_penalty_plus_deviation":
        message = "tau is ignored: only the objective expected_penalty_plus_deviation reads it."
        yield Finding("ignored_setting", "/search/tau", message)
    if request.disturbance == "model" and not request.uncertain:
        message = "Nothing is uncertain, so the disturbance 'model' changes nothing. Try uniform or units."
        yield Finding("ignored_setting", "/analysis/disturbance", message)
