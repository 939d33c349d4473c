"""Warnings about alternatives."""

from flowshop.checks import quoted
from flowshop.findings import Finding, Warnings
from flowshop.model import Request


def alternative_warnings(request: Request) -> Warnings:
    problem, switched = request.problem, False
    for index, alternative in enumerate(request.alternatives):
        path, name = f"/alternatives/{index}", f"Alternative {quoted(alternative.id)}"
        changed = problem.with_crews_of(alternative)
        if changed.stages == problem.stages and all(each.duration_factor == 1 for each in alternative.stages):
            message = f"{name} changes nothing. Its crews are the stage's new total, not further ones."
            yield Finding("alternative_without_effect", path, message)
        elif changed.allows_passing != problem.allows_passing and len(problem.stages) > 1 and not switched:
            switched, word = True, "on" if changed.allows_passing else "off"
            message = (
                f"{name} also turns passing {word} at every stage, which counts in its saving."
                " To keep the same rule throughout, set passing."
            )
            yield Finding("alternative_changes_passing", path, message)


def unsearched(request: Request, ids: list[str]) -> Warnings:
    if ids:
        message = (
            f"No time was left to search {len(ids)} of the alternatives, from {quoted(ids[0])} on. They keep"
            " the chosen order, and may save more than is shown."
        )
        index = [alternative.id for alternative in request.alternatives].index(ids[0])
        yield Finding("alternative_not_searched", f"/alternatives/{index}", message)
