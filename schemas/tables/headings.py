"""What a header says: a role, a name, and the units that go with them. No word is dropped unread."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from schemas.tables import terms, terms_of_work, vocabulary
from schemas.tables.grid import Cell
from schemas.tables.vocabulary import CAPS, QUALIFIERS, TIME_UNITS, Phrases, Words, listed, tokens

SYMBOL = re.compile(r"([drw])([ _(\[]?[ij][)\]]?)?")  # As in textbooks: d, w_j or r(j).

_ROLES = Phrases(terms.ROLES)
_MASSES, _MEASURES = listed(terms.MASSES), listed(terms.MEASURES)
_LEADS, _PLANNED = listed(terms.PERIOD_LEADS), listed(terms_of_work.PLANNED)
_TITLE_LEADS, _ONE_PERIOD = listed(terms.TITLE_LEADS), listed(terms.ONE_PERIOD)
_RANKS, _BARE_WEIGHTS = listed(terms.RANKS), listed(terms.BARE_WEIGHTS)
_PLURAL_UNITS, _NO_UNIT_AFTER = listed(terms.PLURAL_UNITS), listed(terms.NO_UNIT_AFTER)
_OF_STAGES = {*TIME_UNITS, "elapsed", "working", "each", "effort", "from start"}
_LONGEST_HEADER = 200
_SHORTHAND = {re.compile(pattern): words for pattern, words in terms.SHORTHAND.items()}


@dataclass(frozen=True)
class Heading:
    name: Words  # The words outside brackets, without a unit of time at the end.
    remarks: Words  # The words in brackets, and those of the column's note.
    role: str | None  # A key of `terms.ROLES`.
    said: frozenset[str]  # The keys of `terms.QUALIFIERS` that any of its words stand for.
    unread: Words  # The words that are not understood: neither a role's name nor a qualifier.
    work_said: frozenset[str]  # As `said`, but stricter, for a stage: "Second fix" names no unit.
    currency: str | None
    measure: str | None  # Such as m2 or kg.
    periods: int  # How many of `period` a penalty is for.
    is_rate: bool  # Whether it counts something per unit of time.

    @property
    def period(self) -> str | None:
        """The unit of time, if this is the header of a due date, a release or a penalty."""
        return _unit_in(self.said)

    @property
    def time_unit(self) -> str | None:
        """The unit of time, if this is the header of a stage."""
        return _unit_in(self.work_said)


def _unit_in(said: Collection[str]) -> str | None:
    """The unit of time that is named. The hour yields to any other: "Std min" is standard minutes."""
    units = [unit for unit in TIME_UNITS if unit in said]
    return next((unit for unit in units if unit != "hour"), units[0] if units else None)


def heading_of(header: Cell, note: str = "") -> Heading:
    """`note` is what another header row says about the column."""
    return _heading(str(header)[:_LONGEST_HEADER], note[:_LONGEST_HEADER])


@lru_cache(maxsize=1024)
def _heading(header: str, note: str) -> Heading:
    if SYMBOL.fullmatch(vocabulary.plain(header)):  # Its letters are no days or weeks.
        return replace(_heading("", note), name=tokens(header))
    header, note = _spelt_out(header), _spelt_out(note)
    outside, asides = vocabulary.ASIDE.sub(" ", header), [*vocabulary.ASIDE.findall(header), note]
    main, remarks = tokens(outside), tuple(word for aside in asides for word in tokens(aside))
    role = _role(main, remarks)
    name, ending = _split_off_unit(outside)
    work_said = set(QUALIFIERS.scan(ending).meanings)
    for aside in asides:
        work_said |= _said_of_work(aside)
    work_said |= {"each", "effort", "odd unit"}.intersection(QUALIFIERS.scan(main + remarks).meanings)
    everything = main + remarks
    if work_said.isdisjoint(TIME_UNITS) and (unit := _unit_among_words(everything)):
        work_said.add(unit)
    # In "w zł" and "w dniach", w is Polish for "in", and d in "date d'échéance" is no day.
    telling = tuple(
        word
        for lead, word, following in zip(("", *everything), everything, (*everything[1:], ""), strict=False)
        if word not in ("w", "d", "s", "j")
        or not following
        or (following == "j" and word == "s")
        or lead in ("/", "p", "per")
    )
    said = frozenset(QUALIFIERS.scan(telling).meanings)
    periods = 2 if "fortnight" in said else _count(everything)
    said |= {"week"} if "fortnight" in said else set()
    unread = _ROLES.scan(everything).rest
    unread = QUALIFIERS.scan(unread if role == "weight" else CAPS.scan(unread).rest).rest
    currency = next(iter(vocabulary.CURRENCIES.scan(everything).meanings), None)
    if role not in ("weight", "cap") and currency in terms.ALSO_OTHER_WORDS:
        currency = None
    elif currency == "SEK":
        said -= {"second"}
    measure = _measure((*remarks, *main[-1:], *main[:1]), f"{header} ({note})")
    return Heading(
        name,
        remarks,
        role,
        said,
        unread,
        frozenset(work_said),
        currency,
        measure,
        periods,
        _is_rate(everything),
    )


def _spelt_out(text: str) -> str:
    for shorthand, words in _SHORTHAND.items():
        text = shorthand.sub(words, text)
    return text


def _measure(words: Words, text: str) -> str | None:
    """A unit such as kg. M2 is a machine, KW a week, and one letter counts only alone in brackets."""
    for word in words:
        bracketed = f"({word})" in text or f"[{word}]" in text
        if _MEASURES.of((word,)) and (
            bracketed or (len(word) > 1 and not re.search(r"\b(M[23]|KW)\b", text))
        ):
            return word
    return None


def _role(main: Words, remarks: Words) -> str | None:
    roles, rest = _ROLES.scan(main)
    caps, rest = CAPS.scan(rest)
    meanings, rest = QUALIFIERS.scan(rest)
    said, named = set(meanings), set(roles)
    if "priority" in named and named <= {"priority", "weight"}:
        explained = any(map(str.isdigit, rest)) or _RANKS.of(rest)  # Priority 1 = highest.
        return "priority" if "date" not in said and (explained or not rest) else None
    if not named and "late" in said and ("money" in said or vocabulary.CURRENCIES.among(main)):
        named = {"weight"}  # Cost per day late.
    counted = len(rest) == 1 and rest[0].isdigit() and "per" in said  # Penalty per 2 weeks.
    if (rest and not counted) or len(named) != 1 or said & terms.MISFITS.get(role := named.pop(), set()):
        return None
    if role not in ("weight", "cap"):
        return None if rest or (caps and role != "due") else role
    bare = len(roles) == 1 and _BARE_WEIGHTS.among(main) and "late" not in said
    if _MASSES.among(remarks) or (bare and "about" in said) or ("date" in said and "time" not in main):
        return None
    # "Penalty (max)" is the cap, but "Penalty (per day, capped)" is not.
    periodic = said.union(QUALIFIERS.scan(remarks).meanings).intersection(TIME_UNITS)
    return "cap" if caps or (CAPS.among(remarks) and not periodic) else role


def _count(words: Words) -> int:
    """How many periods a penalty is for."""
    for lead, number, unit in zip(words, words[1:], words[2:], strict=False):
        led = lead == "/" or QUALIFIERS.of((lead,)) == "per"
        if led and number.isascii() and number.isdigit() and QUALIFIERS.of((unit,)) in TIME_UNITS:
            return int(number[:6]) or 1
    return 1


def _is_rate(words: Words) -> bool:
    """True for "Output per day" and "pieces/hour", but not for the times "Zeit/h" and "Sawing / days"."""
    return any(
        QUALIFIERS.of((lead,)) == "per" or (lead == "/" and _ONE_PERIOD.of((unit,)))
        for lead, unit in pairwise(words)
        if QUALIFIERS.of((unit,)) in TIME_UNITS
    )


def _split_off_unit(text: str) -> tuple[Words, Words]:
    """The name and the unit at its end, as in "Cutting hrs". "Line H" and "Second fix" have no unit."""
    found = tokens(text)
    for at in range(len(found)):
        said, rest = QUALIFIERS.scan(ending := found[at:])
        led = bool(_LEADS.of(ending[:1])) and len(ending) > 1
        if led:
            said, rest = QUALIFIERS.scan(ending[1:])
        first = QUALIFIERS.scan(ending[:1]).meanings
        if rest or not set(said) & set(TIME_UNITS) or not (led or _OF_STAGES.intersection(first)):
            continue
        if _NO_UNIT_AFTER.ends(found[:at]):
            continue
        lower_case = text.rstrip(" .").endswith((" h", "_h", " d", "_d"))
        spelt_out = len(ending) > 1 or len(ending[0]) > 2
        if spelt_out or (at and ending[0] in ("hr", "wk", "wd")) or lower_case:
            return found[:at], ending[led:]
    return found, ()


def _unit_among_words(words: Words) -> str | None:
    """A unit amid other words, as in "Hours for roof", but not in "48 hours to cure" or "out of hours"."""
    return vocabulary.only_unit(
        meaning
        for at, word in enumerate(words)
        if _PLURAL_UNITS.of((word,))
        and not (at and words[at - 1].isdigit())
        and not _NO_UNIT_AFTER.ends(words[:at])
        for meaning in QUALIFIERS.scan((word,)).meanings
    )


def _said_of_work(aside: str) -> set[str]:
    """The qualifiers in a stage's brackets: (2 coats, hours) names a unit, (day shift) and (W) do not."""
    for part in reversed(re.split(r"[,;]", aside)):
        found = _PLANNED.scan(vocabulary.DURATIONS.scan(tokens(part)).rest).rest or tokens(part)
        if len(found) > 1 and _LEADS.of(found[:1]):
            found = found[1:]
        said, rest = QUALIFIERS.scan(found)
        if not rest and part.strip("()[] ") not in ("W", "S", "J"):
            return set(said)
    return set()


def only_qualifies(cell: Cell) -> bool:
    """Whether a cell is a unit or the like, as in a row of units under the header."""
    said, rest = QUALIFIERS.scan(_MEASURES.scan(vocabulary.DURATIONS.scan(tokens(cell)).rest).rest)
    return isinstance(cell, str) and not rest and bool(said or tokens(cell))


def without_unit(header: str) -> str:
    """A stage's header without its unit of time, which would mislead once durations are converted."""
    short = vocabulary.ASIDE.sub(
        lambda aside: "" if _unit_in(_said_of_work(aside[0].lower())) else aside[0], header
    )
    if _split_off_unit(short)[1]:
        name = heading_of(short).name
        cuts = (short[:at] for at in range(len(short), 0, -1))
        short = next((cut for cut in cuts if tokens(cut) == name), short)
    return " ".join(short.split()).rstrip(" _-,/([") or header


def unit_in_title(title: str) -> str | None:
    """The unit in "All times in minutes" or "Durations (weeks)". "Penalty per week" gives none."""
    found = tokens(title)
    if _ROLES.among(found):
        return None
    units = {_unit_in(_said_of_work(aside)) for aside in vocabulary.ASIDE.findall(title)}
    for at, word in enumerate(found[1:], 1):
        led = _TITLE_LEADS.of(found[at - 1 : at])
        numbered = found[at + 1 : at + 2] and found[at + 1].isdigit()
        if len(word) > 2 and not numbered and (led or vocabulary.DURATIONS.of(found[at - 1 : at])):
            units.add(_unit_in(QUALIFIERS.scan((word,)).meanings))
    return vocabulary.only_unit(units)
