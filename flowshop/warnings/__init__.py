"""Warnings about a request that can be solved, but perhaps does not say what the planner meant."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flowshop.findings import Finding
from flowshop.model import Request
from flowshop.model.dates import with_plain_times
from flowshop.model.earliest import earliest_finishes
from flowshop.model.replanning import outlook_of
from flowshop.result import UnitResult
from flowshop.warnings import lateness, proportions, settings, uncertainty, work
from flowshop.warnings.alternatives import alternative_warnings
from flowshop.warnings.calendar import calendar_warnings
from flowshop.warnings.progress import progress_warnings

_SHOWN_PER_KIND = 20


def find_warnings(request: Request, units: Sequence[UnitResult] = ()) -> list[Finding]:
    """For a request that has no faults, and the `units` of its result if it has been solved.

    Of one kind, the first twenty and a count of the rest.
    """
    problem = with_plain_times(request.problem)
    request, outlook = replace(request, problem=problem), outlook_of(problem)
    durations = np.array([unit.durations for unit in problem.units], dtype=np.float64)
    _, earliest = earliest_finishes(outlook)
    latest = max([earliest.latest, *(max(unit.finish, unit.finish_p95) for unit in units)])
    by_code: dict[str, list[Finding]] = {}
    for warning in (
        *calendar_warnings(problem, latest),
        *(lateness.given_up(request, units, earliest.units) if units else ()),
        *lateness.due_dates(replace(request, problem=outlook.problem), earliest.units),
        *proportions.proportions(outlook.problem),
        *progress_warnings(problem, outlook),
        *work.missing_work(problem, durations),
        *work.families(problem, durations),
        *uncertainty.spreads(request, durations),
        *uncertainty.risks(request, durations),
        *uncertainty.fitted_groups(request, durations),
        *uncertainty.weather(request, durations),
        *alternative_warnings(request),
        *settings.settings(request),
    ):
        by_code.setdefault(warning.code, []).append(warning)
    return [warning for warnings in by_code.values() for warning in _shortened(warnings)]


def _shortened(warnings: list[Finding]) -> list[Finding]:
    shown, rest = warnings[:_SHOWN_PER_KIND], warnings[_SHOWN_PER_KIND:]
    if len(rest) <= 1:
        return warnings
    return [*shown, Finding(rest[0].code, rest[0].path, f"There are {len(rest)} more warnings of this kind.")]
