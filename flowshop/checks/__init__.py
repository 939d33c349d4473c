"""Everything that makes a request unsolvable, found in one pass and tied to its place."""

from itertools import accumulate, chain, islice

from flowshop.checks.alternatives import alternative_faults
from flowshop.checks.calendar import calendar_faults, date_faults, stage_time_faults
from flowshop.checks.crews import crew_faults
from flowshop.checks.fields import field_faults
from flowshop.checks.horizon import horizon_faults
from flowshop.checks.problem import problem_faults
from flowshop.checks.progress import progress_faults
from flowshop.checks.search import search_faults
from flowshop.checks.text import item_name, printable, quoted, suggestion
from flowshop.checks.uncertainty import empirical_faults, risk_faults, weather_faults
from flowshop.checks.values import MAX_FAULTS, Faults, Flawed
from flowshop.findings import Finding
from flowshop.model import Request

__all__ = ["MAX_FAULTS", "find_faults", "item_name", "iterate_faults", "printable", "quoted", "suggestion"]


def find_faults(request: Request) -> list[Finding]:
    """The first hundred faults; none if the request can be solved."""
    return list(islice(iterate_faults(request), MAX_FAULTS))


def iterate_faults(request: Request) -> Faults:
    """First each field by its description, then the rules that involve several fields.

    The checks are generators that run one after the other. Each finds in `flawed` the places of all faults
    before it, and leaves those values alone, so that one mistake gives one fault.
    """
    problem = request.problem
    flawed: Flawed = set()
    for fault in chain(
        field_faults(request),
        problem_faults(problem, flawed),
        crew_faults(problem, flawed),
        stage_time_faults(problem, flawed),
        calendar_faults(problem.calendar, flawed),
        date_faults(request, flawed),
        progress_faults(problem, flawed),
        horizon_faults(problem, flawed),
        empirical_faults(request.uncertainty, flawed),
        risk_faults(request, flawed),
        weather_faults(request, flawed),
        alternative_faults(request, flawed),
        search_faults(request, flawed),
    ):
        flawed.update(accumulate(f"/{step}" for step in fault.path.split("/")[1:]))
        yield fault
