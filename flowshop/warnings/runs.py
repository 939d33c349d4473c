"""Warnings about a simulation that was too short."""

from flowshop.findings import Finding, Warnings
from flowshop.model import Request

ENOUGH_RUNS = 200  # Ten of them lie beyond P95.


def short_simulation(request: Request, runs: int, has_drivers: bool) -> Warnings:
    """For a request whose runs differ."""
    remedy = "Give a longer time_limit, or max_iterations alone."
    if runs < ENOUGH_RUNS:
        as_asked = runs == request.analysis.scenarios
        message = (
            f"Expected penalties, chances and percentiles rest on only {runs} simulated"
            f" run{'' if runs == 1 else 's'}. P95 needs {ENOUGH_RUNS}."
            f" {'Ask for more scenarios.' if as_asked else remedy}"
        )
        yield Finding("few_runs", "/analysis/scenarios" if as_asked else "/search/time_limit", message)
    if not has_drivers:
        yield Finding("no_drivers", "/search/time_limit", f"There was no time to find the drivers. {remedy}")
