"""Faults in the settings of search and analysis."""

from typing import get_args

import numpy as np

from flowshop.checks.reference import reference_faults
from flowshop.checks.values import BOUNDS, Faults, choice_faults, number_faults
from flowshop.findings import Finding
from flowshop.model import (
    Algorithm,
    Disturbance,
    Objective,
    Request,
)
from flowshop.model.uncertainty import MODEL_PARAMETERS


def search_faults(request: Request) -> Faults:
    search, analysis, units = request.search, request.analysis, len(request.problem.units)
    for path, settings in (("/search", search), ("/analysis", analysis)):
        for field, value in vars(settings).items():
            unset = value is None and getattr(type(settings), field) is None
            if field in BOUNDS and not unset:
                yield from number_faults(value, BOUNDS[field], f"{path}/{field}", field)
    yield from choice_faults(search.algorithm, get_args(Algorithm), "/search/algorithm", "algorithm")
    yield from choice_faults(request.objective, get_args(Objective), "/search/objective", "objective")
    yield from choice_faults(
        request.disturbance, get_args(Disturbance), "/analysis/disturbance", "disturbance"
    )
    if isinstance(search.pinned, int | np.integer) and search.pinned > units > 0:
        message = f"pinned is {search.pinned}, but there are only {units} units."
        yield Finding("out_of_range", "/search/pinned", message)
    model = request.uncertainty.model
    if model not in MODEL_PARAMETERS:
        return
    if request.objective == "fuzzy_penalty" and model != "fuzzy":
        yield Finding("conflict", "/search/objective", f"fuzzy_penalty needs the fuzzy model, not {model}.")
    if search.algorithm == "reference":
        yield from reference_faults(request)
