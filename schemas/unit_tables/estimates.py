"""Columns that belong to another column's stage: its three-point estimate, its deviation, its set-up."""

from collections import defaultdict
from typing import NamedTuple

from schemas.tables import terms, terms_of_work
from schemas.tables.columns import Column
from schemas.tables.grid import tidy, verbatim
from schemas.tables.questions import Doubt
from schemas.tables.vocabulary import DURATIONS, QUALIFIERS, TIME_UNITS, Phrases, Words, tokens

FIELD_OF_ROLE = {"optimistic": "optimistic", "pessimistic": "pessimistic", "std_dev": "std_devs"}
TITLES = {"optimistic": "optimistic", "pessimistic": "pessimistic", "std_dev": "std dev"}  # As exported.

_PLAIN = Phrases(terms.ESTIMATES)
_ALL = Phrases(
    {kind: f"{terms.ESTIMATES[kind]}|{short}" for kind, short in terms.SHORT_ESTIMATES.items()}
    | {
        "time": terms_of_work.TIMES["setup"],
        "likely": f"{terms.ESTIMATES['likely']}|run|{terms.SHORT_ESTIMATES['likely']}",
    }
)


class Part(NamedTuple):
    role: str  # A key of `FIELD_OF_ROLE`, or "time" for what is added to the duration.
    of: Column


class Estimates(NamedTuple):
    parts: dict[Column, Part]
    names: dict[Column, str]  # The stage's name where its header says more, as "Frame likely" does.


class _Reading(NamedTuple):
    stem: Words
    kind: str
    plain: bool  # Whether the word can mean nothing else.


def find_estimates(candidates: list[Column], stages: list[Column], doubts: dict[Column, Doubt]) -> Estimates:
    """`stages` are stages for certain, and `candidates` may be."""
    readings = {column: _reading(column) for column in candidates}
    readings |= _lettered(candidates)
    bases = {_stem(tokens(c.header)): c for c in reversed([*stages, *candidates]) if not readings.get(c)}
    exact = {tokens(stage.header): stage for stage in reversed(stages)}
    groups: dict[Words, dict[str, Column]] = defaultdict(dict)
    found = Estimates({}, {})
    for column, reading in readings.items():
        if reading is None:
            continue
        stage = reading.plain and (_stage_named_in(column, stages) or exact.get(reading.stem))
        if stage and reading.kind in FIELD_OF_ROLE:
            found.parts[column] = Part(reading.kind, stage)
        elif groups[reading.stem].setdefault(reading.kind, column) is not column and reading.plain:
            doubts[column] = Doubt("repeats an estimate that another column gives")
    for stem, group in groups.items():
        likely = group.pop("likely", None)
        base = bases.get(stem) or likely or _only_stage(stem, bases)
        if likely and base is not likely and group.keys() - {"time"}:
            doubts[likely] = Doubt("and another column both look like the duration of one stage")
        ranged = {"optimistic", "pessimistic"} <= group.keys()
        for kind, column in group.items():
            plain = _PLAIN.among(tokens(column.header))
            if base and (plain or ranged or (kind in ("std_dev", "time") and stem)):
                found.parts[column] = Part(kind, base)
                if base is likely:
                    found.names[base] = _name(base.header, stem)
            elif plain or (ranged and stem and kind != "time"):
                remedy = "Add a column with the likeliest duration, under the stage's name."
                doubts[column] = Doubt("looks like a spread, but of no stage", remedy=remedy, vital=True)
    return found


def _lettered(candidates: list[Column]) -> dict[Column, _Reading]:
    """Frame a, Frame m and Frame b. With other letters among them, or out of order, they are stages."""
    groups: dict[Words, dict[str, Column]] = defaultdict(dict)
    for column in candidates:
        if (found := _without_unit(tokens(column.header))) and len(found[-1]) == 1:
            groups[found[:-1]][found[-1]] = column
    return {
        column: _Reading(_stem(stem), terms.PERT_LETTERS[letter], False)
        for stem, group in groups.items()
        if list(group) == list(terms.PERT_LETTERS)
        for letter, column in group.items()
    }


def exported_spreads(columns: list[Column], names: dict[int, str]) -> dict[Column, Part]:
    """The columns headed as an exported workbook heads them, whatever else a stage's name may suggest."""
    stages = {column: names[column.index] for column in columns if column.index in names}
    parts = {f"{name} ({TITLES[role]})": Part(role, of) for of, name in stages.items() for role in TITLES}
    return {c: part for c in columns if c not in stages and (part := parts.pop(verbatim(c.header), None))}


def _stage_named_in(column: Column, stages: list[Column]) -> Column | None:
    """The stage that "Frame (optimistic)" names, letter for letter: two may differ only in case or signs."""
    name = column.header.rpartition(" (")[0]
    return next((stage for stage in stages if tidy(stage.header) == name), None)


def _only_stage(stem: Words, bases: dict[Words, Column]) -> Column | None:
    return next(iter(bases.values())) if not stem and len(bases) == 1 else None


def _reading(column: Column) -> _Reading | None:
    """The word for the estimate stands at the end or, failing that, at the beginning."""
    found = tokens(column.header.replace("±", " ± "))
    for text in dict.fromkeys((_without_unit(found), found)):
        for length in (3, 2, 1):
            for word, stem in ((text[-length:], text[:-length]), (text[:length], text[length:])):
                if len(word) == length and (kind := _ALL.of(word)):
                    return _Reading(_stem(stem), kind, bool(_PLAIN.of(word)))
    return None


def _without_unit(found: Words) -> Words:
    if len(found) > 2 and QUALIFIERS.of(found[-2:]) == "each":
        found = found[:-2]
    while len(found) > 1 and (DURATIONS.of(found[-1:]) or QUALIFIERS.of(found[-1:]) in TIME_UNITS):
        found = found[:-1]
    return found


def _stem(found: Words) -> Words:
    stem = _without_unit(found)
    is_unit = len("".join(stem)) > 1 and QUALIFIERS.of(stem) in TIME_UNITS
    return () if is_unit or DURATIONS.of(stem) else stem


def _name(header: str, stem: Words) -> str:
    """The piece of the header that spells the stem."""
    ends = range(1, min(len(header), 80) + 1)
    pieces = [*(header[:at] for at in ends), *(header[-at:] for at in ends)]
    return next((piece for piece in pieces if stem and tokens(piece) == stem), header)
