"""Faults in the terms of penalties."""

from typing import get_args

from flowshop.checks.text import item_name
from flowshop.checks.values import NOT_NEGATIVE, Faults, choice_faults, number_faults, text_faults
from flowshop.findings import Finding
from flowshop.model import PenaltyPart, PenaltyPeriod, Problem

PATH = "/problem/penalties"


def penalty_faults(problem: Problem) -> Faults:
    for index, unit in enumerate(problem.units):
        if unit.penalty_cap is not None:
            subject = f"{item_name('Unit', unit.id, index)}: penalty_cap"
            yield from number_faults(
                unit.penalty_cap, NOT_NEGATIVE, f"/problem/units/{index}/penalty_cap", subject
            )
    if (terms := problem.penalties) is None:
        return
    yield from choice_faults(terms.per, get_args(PenaltyPeriod), f"{PATH}/per", "penalties.per")
    yield from choice_faults(terms.part, get_args(PenaltyPart), f"{PATH}/part", "penalties.part")
    if terms.currency is not None:
        yield from text_faults(terms.currency, f"{PATH}/currency", "The currency")
    if terms.per in get_args(PenaltyPeriod)[1:] and problem.calendar is None:
        message = f"Penalties per elapsed {terms.per} need problem.calendar with a start_date."
        yield Finding("needs_calendar", f"{PATH}/per", message)
