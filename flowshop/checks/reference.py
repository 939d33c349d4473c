"""What the published algorithm cannot express."""

from collections.abc import Iterator, Sequence

from flowshop.checks.text import quoted
from flowshop.checks.values import Faults
from flowshop.findings import Finding
from flowshop.model import (
    Request,
    Stage,
    Unit,
)


def reference_faults(request: Request) -> Faults:
    if request.objective == "tail_penalty":
        message = "The reference algorithm cannot minimise tail_penalty. Use the algorithm auto."
        yield Finding("unsupported", "/search/objective", message)
    elif request.objective in ("expected_penalty", "expected_penalty_plus_deviation"):
        for path, feature in _beyond_closed_forms(request):
            message = (
                f"The reference algorithm's closed form for {request.objective} cannot express {feature}."
                " Use the algorithm auto, or the objective nominal_penalty."
            )
            yield Finding("unsupported", path, message)


def _beyond_closed_forms(request: Request) -> Iterator[tuple[str, str]]:
    """The first use of each feature that the plain problem lacks: its path and its name."""
    problem = request.problem
    if request.uncertainty.model not in ("normal", "erlang"):
        yield "/uncertainty/model", f"the {request.uncertainty.model} model, only normal and erlang"
    if request.risks:
        yield "/risks", "risks"
    if problem.no_wait:
        yield "/problem/no_wait", "no_wait"
    features: list[tuple[str, Sequence[Stage | Unit], tuple[str, ...]]] = [
        ("stage", problem.stages, ("continuous", "available_from", "lag_after")),
        ("unit", problem.units, ("release", "std_devs")),
    ]
    for kind, items, fields in features:
        for field in fields:
            for index, item in enumerate(items):
                value = getattr(item, field)
                if value is not None if field == "std_devs" else value:
                    yield f"/problem/{kind}s/{index}/{field}", f"{field} ({kind} {quoted(item.id)})"
                    break
    for index, unit in enumerate(problem.units):
        if 0 in unit.durations:
            path = f"/problem/units/{index}/durations/{list(unit.durations).index(0)}"
            yield path, f"a duration of 0 (unit {quoted(unit.id)})"
            break
