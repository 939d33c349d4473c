"""Warnings about settings without effect."""

from flowshop.findings import Finding, Warnings
from flowshop.model import Request, Search


def settings(request: Request) -> Warnings:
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
