"""What the published algorithm cannot express."""

from collections.abc import Iterator
from itertools import chain

from flowshop.checks.text import quoted
from flowshop.checks.values import Faults
from flowshop.findings import Finding
from flowshop.model import (
    Penalties,
    Problem,
    Request,
    Stage,
    Unit,
)
from flowshop.time.calendar import Calendar


def reference_faults(request: Request) -> Faults:
    for path, feature in chain(_beyond_the_paper(request.problem), _beside_the_problem(request)):
        message = f"The reference algorithm knows nothing of {feature}. Use the algorithm auto."
        yield Finding("unsupported", path, message)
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


def _first_uses(problem: Problem, *fields: str) -> Iterator[tuple[str, str]]:
    """Where a stage or a unit first leaves the default of each field: the path and a name."""
    for field in fields:
        kind = Stage if hasattr(Stage, field) else Unit
        word, default = kind.__name__.lower(), getattr(kind, field)
        for index, item in enumerate(getattr(problem, f"{word}s")):
            if (value := getattr(item, field)) is not None and (default is None or value != default):
                yield f"/problem/{word}s/{index}/{field}", f"{field} ({word} {quoted(item.id)})"
                break


def _beyond_the_paper(problem: Problem) -> Iterator[tuple[str, str]]:
    yield from _first_uses(problem, "crews", "changeover", "family", "calendar", "lag_counts")
    yield from _first_uses(problem, "penalty_cap", "progress")
    if problem.passing:
        yield "/problem/passing", "passing"
    if problem.penalties not in (None, Penalties()):
        yield "/problem/penalties", "the terms of penalties"
    if problem.now is not None or problem.now_date is not None:
        yield "/problem/now" if problem.now_date is None else "/problem/now_date", "a project under way"
    for field in ("time_unit", "closures", "extra_working_days") if problem.calendar else ():
        if getattr(problem.calendar, field) not in (getattr(Calendar, field), []):
            yield f"/problem/calendar/{field}", f"the calendar's {field}"


def _beside_the_problem(request: Request) -> Iterator[tuple[str, str]]:
    if request.uncertainty.model == "empirical":
        yield "/uncertainty/model", "fitted spreads"
    elif request.uncertainty.correlation:
        yield "/uncertainty/correlation", "correlation"
    if request.weather:
        yield "/weather", "weather"
    if request.alternatives:
        yield "/alternatives", "alternatives"


def _beyond_closed_forms(request: Request) -> Iterator[tuple[str, str]]:
    """The first use of each feature that the plain problem lacks: its path and its name."""
    problem = request.problem
    if request.uncertainty.model not in ("normal", "erlang", "empirical"):  # The last is refused anyway.
        yield "/uncertainty/model", f"the {request.uncertainty.model} model, only normal and erlang"
    if request.risks:
        yield "/risks", "risks"
    if problem.no_wait:
        yield "/problem/no_wait", "no_wait"
    yield from _first_uses(problem, "continuous", "available_from", "lag_after", "release", "std_devs")
    for index, unit in enumerate(problem.units):
        if 0 in unit.durations:
            path = f"/problem/units/{index}/durations/{list(unit.durations).index(0)}"
            yield path, f"a duration of 0 (unit {quoted(unit.id)})"
            break
