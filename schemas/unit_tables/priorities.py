"""Priorities as weights: which end of the scale is urgent, and what words such as High count."""

import re
from collections.abc import Mapping

from flowshop.checks import quoted
from schemas.tables import terms
from schemas.tables.cells import label
from schemas.tables.columns import Column
from schemas.tables.grid import Cell, Report
from schemas.tables.options import ImportOptions
from schemas.tables.vocabulary import Phrases, listed, tokens

_URGENCIES = Phrases(terms.URGENCIES)
_ENDS = Phrases({"urgent": terms.URGENT_END, "calm": terms.CALM_END})
_SIZES = Phrases({"small": terms.SMALL_NUMBERS, "large": terms.LARGE_NUMBERS})
_PRIORITY, _RANKS = listed(terms.ROLES["priority"]), listed(terms.RANKS)
_RANK = re.compile(r"p(?:rio)? ?(\d)|([a-e])")
_SHOWN = 8


def is_priority(column: Column) -> bool:
    """Whether the header names a priority or a rank."""
    return _PRIORITY.among(column.heading.name) or bool(_RANKS.of(column.heading.name))


def holds_words(column: Column) -> bool:
    named = is_priority(column)
    known = [cell for cell in column.sample if weight_of_word(cell) or (named and rank(cell) is not None)]
    return 2 * len(known) > len(column.sample)


def weight_of_word(cell: Cell) -> float | None:
    """The weight of a word such as "High". A number beside it, as in "1 - High", is ignored."""
    found = _PRIORITY.scan(tokens(cell)).rest if isinstance(cell, str) else ()
    return _URGENCIES.of(tuple(word for word in found if not word.isdigit()))


def rank(cell: Cell) -> int | None:
    """1 for P1 or A, 2 for P2 or B, and so on. On such scales the first is the most urgent."""
    found = _RANK.fullmatch(cell.lower()) if isinstance(cell, str) else None
    return None if not found else int(found[1]) if found[1] else ord(found[2]) - ord("a") + 1


def from_words(column: Column, options: ImportOptions, report: Report) -> dict[int, float | None]:
    """The weights by row, with None for a word that is not known."""
    ranks = {row: place for row, cell in column.cells.items() if (place := rank(cell)) is not None}
    if 2 * len(ranks) > len(column.cells):
        turned = ranks if options.most_urgent == "highest" else _reversed(ranks)
        weights = {row: turned.get(row) for row in column.cells}
    else:
        weights = {row: weight_of_word(cell) for row, cell in column.cells.items()}
    _say_which(column, weights, report)
    return weights


def from_numbers(
    column: Column, values: dict[int, float], options: ImportOptions, report: Report
) -> dict[int, float]:
    most_urgent = options.most_urgent or _most_urgent(column, values)
    if most_urgent == "lowest":
        weights = _reversed(values)
        _say_which(column, weights, report)
        return weights
    remark = [word for word in column.heading.unread if not word.isdigit()]
    if not most_urgent and (remark or _RANKS.among(column.heading.name)):
        message = (
            f"{column.name} does not make clear which number is the most urgent."
            " Give most_urgent=lowest or most_urgent=highest."
        )
        report.fault("ambiguous_priority", column.path, message)
    advice = "" if most_urgent else " If the lowest is, give most_urgent=lowest."
    message = (
        f"{column.name} was read as the penalty per time unit late: a higher number is more urgent.{advice}"
    )
    report.warn("priority_as_weight", column.path, message)
    return values


def _reversed(values: Mapping[int, float]) -> dict[int, float]:
    last = max(values.values(), default=0)
    return {row: last + 1 - value for row, value in values.items()}


def _most_urgent(column: Column, values: dict[int, float]) -> str | None:
    """Which end of the scale is urgent, from a header that says "1 = highest" or "lower is more urgent"."""
    remark = column.heading.name + column.heading.remarks
    ends = [(at, end) for at, word in enumerate(remark) if (end := _ENDS.of((word,)))]
    digits = [(at, int(word)) for at, word in enumerate(remark) if word.isascii() and word.isdigit()]
    if ends and digits:
        at, end = ends[0]
        before = [number for place, number in digits if place < at]
        in_step = len(before) == len(digits) == len(ends) == 2  # 1-5, high to low.
        number = before[-1] if before and not in_step else digits[0][1]
        scale = [*values.values(), *(other for _, other in digits)]
        if 1 < number < max(scale):
            return None
        return "lowest" if (number <= 1) == (end == "urgent") else "highest"
    sizes, rest = _SIZES.scan(remark)
    if sizes and (said := _ENDS.scan(rest).meanings):
        return "lowest" if (sizes[0] == "small") == (said[0] == "urgent") else "highest"
    return None


def _say_which(column: Column, weights: Mapping[int, float | None], report: Report) -> None:
    taken = {label(column.cells[row]): weight for row, weight in weights.items() if weight}
    shown = sorted(taken, key=taken.__getitem__, reverse=True)
    pairs = ", ".join(f"{quoted(name)} as {taken[name]:g}" for name in shown[:_SHOWN])
    if len(shown) > _SHOWN:
        pairs += " and so on"
    message = (
        f"{column.name} was read as the penalty per time unit late, with these weights: {pairs}."
        " For others, write the penalties in the column."
    )
    report.warn("priority_as_weight", column.path, message)
