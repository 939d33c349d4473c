"""Faults in the model of durations and in risks."""

import math
from collections.abc import Sequence
from typing import get_args

import numpy as np

from flowshop.checks.empirical import empirical_faults
from flowshop.checks.text import item_name
from flowshop.checks.values import (
    BOUNDS,
    RISK_FACTOR,
    Faults,
    choice_faults,
    id_faults,
    number_faults,
    unknown_id_faults,
)
from flowshop.findings import Finding
from flowshop.model import (
    Model,
    Problem,
    Request,
    Risk,
    RiskScope,
    Stage,
    Unit,
)
from flowshop.model.uncertainty import MODEL_PARAMETERS

_MAX_COMBINED_FACTOR = 1e9


def model_faults(request: Request) -> Faults:
    uncertainty = request.uncertainty
    yield from choice_faults(uncertainty.model, get_args(Model), "/uncertainty/model", "model")
    for field in MODEL_PARAMETERS.get(uncertainty.model, ()):
        if field in BOUNDS:
            subject = f"{field}, a share of the duration," if field in ("low", "high", "cv") else field
            value = getattr(uncertainty, field)
            yield from number_faults(value, BOUNDS[field], f"/uncertainty/{field}", subject)
    if uncertainty.model == "empirical":
        yield from empirical_faults(uncertainty)


def risk_faults(request: Request) -> Faults:
    yield from id_faults(request.risks, "/risks", "Risk")
    sound = []
    for index, risk in enumerate(request.risks):
        path, name = f"/risks/{index}", item_name("Risk", risk.id, index)
        faults = list(_risk_numbers(risk, path, name))
        yield from faults
        if not faults:
            sound.append(risk)
        yield from choice_faults(risk.per, get_args(RiskScope), f"{path}/per", f"{name}: per")
        yield from unknown_id_faults(
            risk.stages, request.problem.stages, f"{path}/stages", f"{name}: there is no stage"
        )
        yield from unknown_id_faults(
            risk.units, request.problem.units, f"{path}/units", f"{name}: there is no unit"
        )
    if sound and _largest_log_factor(sound, request.problem) > math.log(_MAX_COMBINED_FACTOR):
        message = f"Together the risks multiply a duration by more than {_MAX_COMBINED_FACTOR:g} on average."
        yield Finding("out_of_range", "/risks", message)


def _risk_numbers(risk: Risk, path: str, name: str) -> Faults:
    yield from number_faults(
        risk.probability, BOUNDS["probability"], f"{path}/probability", f"{name}: probability"
    )
    factors = [
        *number_faults(risk.low, RISK_FACTOR, f"{path}/low", f"{name}: the factor low"),
        *number_faults(risk.high, RISK_FACTOR, f"{path}/high", f"{name}: the factor high"),
    ]
    yield from factors
    if not factors and risk.low > risk.high:
        yield Finding(
            "wrong_order", f"{path}/low", f"{name}: low ({risk.low:g}) is above high ({risk.high:g})."
        )


def _largest_log_factor(risks: Sequence[Risk], problem: Problem) -> float:
    logs = np.log([max(1, 1 + risk.probability * ((risk.low + risk.high) / 2 - 1)) for risk in risks])
    if logs.sum() <= math.log(_MAX_COMBINED_FACTOR) or not problem.units or not problem.stages:
        return float(logs.sum())
    units = np.array([reach(risk.units, problem.units) for risk in risks])
    stages = np.array([reach(risk.stages, problem.stages) for risk in risks])
    return float(((units.T * logs) @ stages).max())


def reach(listed: Sequence[str], items: Sequence[Stage | Unit]) -> list[bool]:
    """Which of `items` a risk applies to, given the ids it lists."""
    chosen = set(listed)
    return [not chosen or item.id in chosen for item in items]
