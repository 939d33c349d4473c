"""Faults in the settings of search and analysis."""

from flowshop.checks.reference import reference_faults
from flowshop.checks.values import Faults, Flawed
from flowshop.findings import Finding
from flowshop.model import Request


def search_faults(request: Request, flawed: Flawed) -> Faults:
    search = request.search
    units = len(request.problem.units)
    if "/search/pinned" not in flawed and search.pinned > units > 0:
        message = f"pinned is {search.pinned}, but there are only {units} units."
        yield Finding("out_of_range", "/search/pinned", message)
    if "/uncertainty/model" in flawed:
        return
    model = request.uncertainty.model
    if request.objective == "fuzzy_penalty" and model != "fuzzy":
        yield Finding("conflict", "/search/objective", f"fuzzy_penalty needs the fuzzy model, not {model}.")
    if search.algorithm == "reference":
        yield from reference_faults(request)
