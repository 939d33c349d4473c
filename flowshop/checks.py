"""Everything that makes a request unsolvable, found in one pass and tied to its place."""

import math
import operator
import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from difflib import get_close_matches
from itertools import chain, islice
from numbers import Integral, Real
from typing import Any, NamedTuple, get_args

import numpy as np

from flowshop.calendar import WEEKDAYS, Calendar, knows_country
from flowshop.findings import Finding
from flowshop.model import (
    DEVIATION_MODELS,
    RANGE_MODELS,
    Algorithm,
    Disturbance,
    Model,
    Objective,
    Problem,
    Request,
    Risk,
    RiskScope,
    Stage,
    Unit,
)

Faults = Iterator[Finding]

MAX_FAULTS = 100
MAX_TEXT_LENGTH = 200
SPREADS = ("optimistic", "pessimistic", "std_devs")
MODEL_PARAMETERS: dict[str, tuple[str, ...]] = {
    "deterministic": (),
    **dict.fromkeys(RANGE_MODELS, ("low", "high")),
    **dict.fromkeys(DEVIATION_MODELS, ("cv",)),
    "erlang": ("rate",),
}
# Control characters, halves of surrogate pairs and the two non-characters: XML and UTF-8 cannot hold them.
_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_MAX_COMBINED_FACTOR = 1e9


class Bounds(NamedTuple):
    low: float = -math.inf
    high: float = math.inf
    above_low: bool = False  # `low` itself is not allowed.
    whole: bool = False


ANY_NUMBER, NOT_NEGATIVE = Bounds(), Bounds(0)
RISK_FACTOR = Bounds(0, 1000, above_low=True)
# The upper bounds are far beyond any real plan. They keep simulated times finite and memory bounded.
BOUNDS = {
    "low": Bounds(0, 1),
    "high": Bounds(1, 1000),
    "cv": Bounds(0, 10),
    "rate": Bounds(1e-6, 1e6),
    "probability": Bounds(0, 1),
    "tau": NOT_NEGATIVE,
    "time_limit": Bounds(0, above_low=True),
    "max_iterations": Bounds(1, whole=True),
    "seed": Bounds(0, whole=True),
    "threads": Bounds(1, whole=True),
    "pinned": Bounds(0, whole=True),
    "mean_factor": Bounds(0, 100, above_low=True),
    "spread_factor": Bounds(0, 10),
    "tabu_length": Bounds(1, 100_000, whole=True),
    "scenarios": Bounds(1, whole=True),
    "stability_samples": Bounds(0, 10_000, whole=True),
}


def find_faults(request: Request) -> list[Finding]:
    """The first hundred faults; none if the request can be solved."""
    return list(islice(iterate_faults(request), MAX_FAULTS))


def iterate_faults(request: Request) -> Faults:
    return chain(_problem(request.problem), _uncertainty(request), _risks(request), _search(request))


def printable(text: str, length: int = MAX_TEXT_LENGTH) -> str:
    """A user's text, made safe for a message, a log or a terminal."""
    short = text if len(text) <= length else text[:length] + "…"
    return _UNWRITABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", short)


def quoted(text: object) -> str:
    return f"'{printable(str(text))}'"


def item_name(kind: str, item_id: object, index: int) -> str:
    return f"{kind} {quoted(item_id)}" if item_id else f"{kind} number {index + 1}"


def suggestion(word: object, valid: Sequence[str]) -> str:
    """A question that offers the nearest valid word, if any is near."""
    by_folded = {str(other).casefold(): other for other in valid}
    folded = str(word)[:MAX_TEXT_LENGTH].strip().casefold()
    affordable = len(folded) * len(by_folded) <= 2_000  # Among a thousand long ids, difflib takes a second.
    near = get_close_matches(folded, by_folded if affordable else by_folded.keys() & {folded}, n=1)
    return f" Did you mean {quoted(by_folded[near[0]])}?" if near else ""


def text_flaw(text: str) -> str | None:
    """Why an id or a name cannot be shown and exported, as the end of a sentence."""
    if len(text) > MAX_TEXT_LENGTH:
        return f"has {len(text):,} characters; the limit is {MAX_TEXT_LENGTH}"
    if found := _UNWRITABLE.search(text):
        kind = "half of a surrogate pair" if "\ud800" <= found[0] <= "\udfff" else "a control character"
        return f"holds {kind} (U+{ord(found[0]):04X})"
    return None


def _number(value: Any, bounds: Bounds, path: str, subject: str) -> Faults:
    if isinstance(value, bool) or not isinstance(value, Integral if bounds.whole else Real):
        kind = "a whole number" if bounds.whole else "a number"
        yield Finding("wrong_type", path, f"{subject} must be {kind}, not {printable(repr(value))}.")
        return
    number = float(value)
    if not math.isfinite(number):
        yield Finding("not_finite", path, f"{subject} must be a finite number, not {number}.")
    elif number < bounds.low or (bounds.above_low and number == bounds.low):
        rule = "above" if bounds.above_low else "at least"
        yield Finding("out_of_range", path, f"{subject} must be {rule} {bounds.low:g}, not {number:.12g}.")
    elif number > bounds.high:
        yield Finding("out_of_range", path, f"{subject} must be at most {bounds.high:g}, not {number:.12g}.")


def _choice(value: Any, choices: Sequence[str], path: str, subject: str) -> Faults:
    if value not in choices:
        message = f"{subject} must be one of {', '.join(choices)}, not {quoted(value)}."
        yield Finding("unknown_value", path, message + suggestion(value, choices))


def _ids(items: Sequence[Stage | Unit | Risk], path: str, kind: str) -> Faults:
    first_use: dict[str, int] = {}
    for index, item in enumerate(items):
        place = f"{path}/{index}/id"
        if not isinstance(item.id, str) or not item.id.strip():
            yield Finding("invalid_text", place, f"{kind} number {index + 1}: id must be text and not blank.")
        elif flaw := text_flaw(item.id):
            yield Finding("invalid_text", place, f"{kind} {quoted(item.id)}: id {flaw}.")
        elif (first := first_use.setdefault(item.id, index)) != index:
            yield Finding(
                "repeated_id", place, f"{kind} {quoted(item.id)}: the id is also at {path}/{first}."
            )


def _problem(problem: Problem) -> Faults:
    for name, items in (("stage", problem.stages), ("unit", problem.units)):
        if not items:
            yield Finding("empty", f"/problem/{name}s", f"At least one {name} is needed.")
        yield from _ids(items, f"/problem/{name}s", name.capitalize())
    for index, stage in enumerate(problem.stages):
        path, name = f"/problem/stages/{index}", item_name("Stage", stage.id, index)
        for field in ("available_from", "lag_after"):
            yield from _number(getattr(stage, field), NOT_NEGATIVE, f"{path}/{field}", f"{name}: {field}")
        if stage.continuous and problem.no_wait:
            message = f"{name}: continuous cannot be combined with no_wait. Choose one of the two."
            yield Finding("conflict", f"{path}/continuous", message)
    if transposed := _looks_transposed(problem):
        rows, length = len(problem.units), len(problem.units[0].durations)
        message = (
            f"The table looks transposed: all {rows} units, from {quoted(problem.units[0].id)} on, have"
            f" {length} durations for {len(problem.stages)} stages. Give each unit one duration per stage."
        )
        yield Finding("transposed", "/problem/units", message)
    for index, unit in enumerate(problem.units):
        yield from _unit(unit, index, () if transposed else problem.stages)
    if problem.calendar is not None:
        yield from calendar_faults(problem.calendar)


def _looks_transposed(problem: Problem) -> bool:
    units, stages = len(problem.units), len(problem.stages)
    lengths = {len(unit.durations) for unit in problem.units}
    if units < 2 or not stages or len(lengths) > 1 or lengths & {0, stages}:
        return False
    return units == stages or lengths == {units}


def _unit(unit: Unit, index: int, stages: Sequence[Stage]) -> Faults:
    path, name = f"/problem/units/{index}", item_name("Unit", unit.id, index)
    if unit.due is not None:
        yield from _number(unit.due, ANY_NUMBER, f"{path}/due", f"{name}: due")
    for field in ("weight", "release"):
        yield from _number(getattr(unit, field), NOT_NEGATIVE, f"{path}/{field}", f"{name}: {field}")
    sound: dict[str, Sequence[float]] = {}
    for field in ("durations", *SPREADS):
        if stages and (row := getattr(unit, field)) is not None:
            faults = list(islice(_row(row, stages, path, name, field), MAX_FAULTS))
            yield from faults
            if not faults:
                sound[field] = row
    yield from _brackets(sound, stages, path, name)


def _row(row: Sequence[float], stages: Sequence[Stage], path: str, name: str, field: str) -> Faults:
    if len(row) != len(stages):
        message = f"{name}: {field} needs one number per stage, which is {len(stages)}, but has {len(row)}."
        yield Finding("wrong_length", f"{path}/{field}", message)
    elif not (set(map(type, row)) <= {int, float} and min(row) >= 0 and math.isfinite(sum(row))):
        word = "the duration" if field == "durations" else field
        for index, (value, stage) in enumerate(zip(row, stages, strict=True)):
            subject = f"{name}, stage {quoted(stage.id)}: {word}"
            yield from _number(value, NOT_NEGATIVE, f"{path}/{field}/{index}", subject)


def _brackets(rows: dict[str, Sequence[float]], stages: Sequence[Stage], path: str, name: str) -> Faults:
    """Skipped work need not lie in its range, so that finished work can be set to 0 and its spreads left."""
    reported = set()
    for lower, upper, blamed in (
        ("optimistic", "pessimistic", "optimistic"),
        ("optimistic", "durations", "optimistic"),
        ("durations", "pessimistic", "pessimistic"),
    ):
        if lower not in rows or upper not in rows or all(map(operator.le, rows[lower], rows[upper])):
            continue
        for index, (low, high) in enumerate(zip(rows[lower], rows[upper], strict=True)):
            if low > high and index not in reported and (upper != "durations" or high > 0):
                reported.add(index)
                clash = f"{lower} ({low:.12g}) is above {upper} ({high:.12g})".replace(
                    "durations", "the duration"
                )
                message = f"{name}, stage {quoted(stages[index].id)}: {clash}."
                yield Finding("wrong_order", f"{path}/{blamed}/{index}", message)


def calendar_faults(calendar: Calendar) -> Faults:
    path = "/problem/calendar"
    holidays = ((f"holidays/{index}", day) for index, day in enumerate(calendar.holidays))
    for field, day in (("start_date", calendar.start_date), *holidays):
        if not isinstance(day, date) or isinstance(day, datetime):
            yield Finding("invalid_date", f"{path}/{field}", f"{quoted(day)} must be a datetime.date.")
    if not calendar.working_days:
        message = (
            "The calendar has no working days. List at least one, or leave the field out for mon to fri."
        )
        yield Finding("empty", f"{path}/working_days", message)
    for index, weekday in enumerate(calendar.working_days):
        yield from _choice(weekday, WEEKDAYS, f"{path}/working_days/{index}", "A working day")
    if calendar.country is not None and not knows_country(str(calendar.country)):
        message = (
            f"No public holidays are known for {quoted(calendar.country)}."
            " Give an ISO 3166 code such as PL or GB, or DE-BY for a region."
        )
        yield Finding("unknown_value", f"{path}/country", message)


def _uncertainty(request: Request) -> Faults:
    uncertainty = request.uncertainty
    yield from _choice(uncertainty.model, get_args(Model), "/uncertainty/model", "model")
    for field in MODEL_PARAMETERS.get(uncertainty.model, ()):
        subject = f"{field}, a share of the duration," if field != "rate" else field
        yield from _number(getattr(uncertainty, field), BOUNDS[field], f"/uncertainty/{field}", subject)


def _risks(request: Request) -> Faults:
    yield from _ids(request.risks, "/risks", "Risk")
    sound = []
    for index, risk in enumerate(request.risks):
        path, name = f"/risks/{index}", item_name("Risk", risk.id, index)
        faults = list(_risk_numbers(risk, path, name))
        yield from faults
        if not faults:
            sound.append(risk)
        yield from _choice(risk.per, get_args(RiskScope), f"{path}/per", f"{name}: per")
        yield from _known(risk.stages, request.problem.stages, f"{path}/stages", f"{name}: there is no stage")
        yield from _known(risk.units, request.problem.units, f"{path}/units", f"{name}: there is no unit")
    if sound and _largest_log_factor(sound, request.problem) > math.log(_MAX_COMBINED_FACTOR):
        message = f"Together the risks multiply a duration by more than {_MAX_COMBINED_FACTOR:g} on average."
        yield Finding("out_of_range", "/risks", message)


def _risk_numbers(risk: Risk, path: str, name: str) -> Faults:
    yield from _number(risk.probability, BOUNDS["probability"], f"{path}/probability", f"{name}: probability")
    factors = [
        *_number(risk.low, RISK_FACTOR, f"{path}/low", f"{name}: the factor low"),
        *_number(risk.high, RISK_FACTOR, f"{path}/high", f"{name}: the factor high"),
    ]
    yield from factors
    if not factors and risk.low > risk.high:
        yield Finding(
            "wrong_order", f"{path}/low", f"{name}: low ({risk.low:g}) is above high ({risk.high:g})."
        )


def _known(listed: Sequence[str], items: Sequence[Stage | Unit], path: str, denial: str) -> Faults:
    ids = {item.id for item in items} if listed else set()
    unknown = ((index, name) for index, name in enumerate(listed) if ids and name not in ids)
    for count, (index, name) in enumerate(unknown):
        hint = suggestion(name, sorted(map(str, ids))) if count == 0 else ""
        yield Finding("unknown_id", f"{path}/{index}", f"{denial} {quoted(name)}.{hint}")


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


def _search(request: Request) -> Faults:
    search, analysis, units = request.search, request.analysis, len(request.problem.units)
    for path, settings in (("/search", search), ("/analysis", analysis)):
        for field, value in vars(settings).items():
            unset = value is None and getattr(type(settings), field) is None
            if field in BOUNDS and not unset:
                yield from _number(value, BOUNDS[field], f"{path}/{field}", field)
    yield from _choice(search.algorithm, get_args(Algorithm), "/search/algorithm", "algorithm")
    yield from _choice(request.objective, get_args(Objective), "/search/objective", "objective")
    yield from _choice(request.disturbance, get_args(Disturbance), "/analysis/disturbance", "disturbance")
    if isinstance(search.pinned, int | np.integer) and search.pinned > units > 0:
        message = f"pinned is {search.pinned}, but there are only {units} units."
        yield Finding("out_of_range", "/search/pinned", message)
    model = request.uncertainty.model
    if model not in MODEL_PARAMETERS:
        return
    if request.objective == "fuzzy_penalty" and model != "fuzzy":
        yield Finding("conflict", "/search/objective", f"fuzzy_penalty needs the fuzzy model, not {model}.")
    if search.algorithm == "reference":
        yield from _reference(request)


def _reference(request: Request) -> Faults:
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
