"""What the published algorithm supports. Anything else is refused, also a field that is added later."""

from collections.abc import Iterator
from dataclasses import replace

from flowshop import model
from flowshop.checks.text import quoted
from flowshop.checks.values import Faults
from flowshop.findings import Finding
from flowshop.model import Penalties, Request, Stage, Unit
from flowshop.model.usage import KnownFields, Use

_MODELS = ("deterministic", "fuzzy", "triangular", "pert", "uniform", "normal", "lognormal", "erlang")
_PLAN_OBJECTIVES = ("nominal_penalty", "fuzzy_penalty", "makespan")
# For these the paper has closed forms, which hold only for the plain problem under two models.
_CLOSED_FORM_OBJECTIVES = ("expected_penalty", "expected_penalty_plus_deviation")
_CLOSED_FORM_MODELS = ("normal", "erlang")

_PLAIN_PROBLEM: dict[type, str] = {
    Request: "problem uncertainty search analysis",
    model.Problem: "stages units calendar",
    Stage: "id available_from_date",
    Unit: "id durations due due_date weight release_date optimistic pessimistic",
    # Hours and a zone come only with a time_unit, and a fit's fields only with its model. Those are refused.
    model.Calendar: "start_date working_days holidays country working_hours time_zone",
    model.Uncertainty: "model low high cv rate levels quantiles groups time_unit source",
    model.Search: "algorithm objective tau time_limit max_iterations seed threads pinned"
    " mean_factor spread_factor tabu_length",
    model.Analysis: "scenarios stability_samples disturbance",
}
_ALSO_FOR_PLANS: dict[type, str] = {
    Request: "risks",
    model.Problem: "no_wait",
    Stage: "available_from lag_after continuous",
    Unit: "release std_devs",
    model.Risk: "id probability low high stages units per",
}
_IN_CLOSED_FORMS = KnownFields(_PLAIN_PROBLEM)
_SUPPORTED = KnownFields(_PLAIN_PROBLEM, _ALSO_FOR_PLANS)


def reference_faults(request: Request) -> Faults:
    request = _without_needless_words(request)
    refused = dict(map(_named, _SUPPORTED.other_uses(request)))
    if request.uncertainty.model not in _MODELS:  # Which says all about its parameters.
        refused = {path: name for path, name in refused.items() if not path.startswith("/uncertainty/")}
        refused["/uncertainty/model"] = f"the {request.uncertainty.model} model"
    for path, name in refused.items():
        message = f"The reference algorithm knows nothing of {name}. Use the algorithm auto."
        yield Finding("unsupported", path, message)

    if request.objective in _CLOSED_FORM_OBJECTIVES:
        for path, name in _beyond_closed_forms(request):
            message = (
                f"The reference algorithm's closed form for {request.objective} cannot express {name}."
                " Use the algorithm auto, or the objective nominal_penalty."
            )
            yield Finding("unsupported", path, message)
    elif request.objective not in _PLAN_OBJECTIVES:
        message = f"The reference algorithm cannot minimise {request.objective}. Use the algorithm auto."
        yield Finding("unsupported", "/search/objective", message)


def _without_needless_words(request: Request) -> Request:
    """Generated clients send `passing: false` and the usual terms of penalties unasked."""
    problem = request.problem
    penalties = None if problem.penalties == Penalties() else problem.penalties
    return replace(request, problem=replace(problem, passing=problem.passing or None, penalties=penalties))


def _named(use: Use) -> tuple[str, str]:
    """Its path, and its name in a message."""
    if isinstance(use.item, Stage | Unit):
        return use.path, f"{use.field.key} ({type(use.item).__name__.lower()} {quoted(use.item.id)})"
    return use.path, use.path[1:].replace("/", ".")


def _beyond_closed_forms(request: Request) -> Iterator[tuple[str, str]]:
    if (name := request.uncertainty.model) in _MODELS and name not in _CLOSED_FORM_MODELS:
        yield "/uncertainty/model", f"the {name} model, only normal and erlang"
    refused_anyway = {use.field for use in _SUPPORTED.other_uses(request)}
    yield from (
        _named(use) for use in _IN_CLOSED_FORMS.other_uses(request) if use.field not in refused_anyway
    )
    for index, unit in enumerate(request.problem.units):
        if 0 in unit.durations:
            path = f"/problem/units/{index}/durations/{list(unit.durations).index(0)}"
            yield path, f"a duration of 0 (unit {quoted(unit.id)})"
            break
