"""Looking up the words of headers and labels. The words themselves are in `terms` and its siblings."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from schemas.tables import terms, terms_of_figures, terms_of_work
from schemas.tables.grid import Cell

Words = tuple[str, ...]
Meaning = TypeVar("Meaning")

TIME_UNITS = ("second", "minute", "hour", "shift", "day", "week", "month")  # From short to long.
ASIDE = re.compile(r"\([^)]*\)|\[[^\]]*\]|（[^）]*）")
_TOKEN = re.compile(r"[^\W_]+|[€£$¥₹%‰#/=±?°]")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_LONGEST_LABEL = 200


def plain(text: str) -> str:
    """Lower case without accents."""
    text = unicodedata.normalize("NFKD", text).casefold().replace("ł", "l").replace("œ", "oe")
    return text if text.isascii() else "".join(c for c in text if not unicodedata.combining(c))


def tokens(cell: Cell) -> Words:
    """Every word and telling sign: "LateFee (€/Tag)" is late, fee, €, / and tag."""
    return _tokens(str(cell)[:_LONGEST_LABEL])


@lru_cache(maxsize=4096)
def _tokens(text: str) -> Words:
    return tuple(_TOKEN.findall(plain(_HUMP.sub(" ", text))))


def words(cell: Cell) -> Words:
    """Without signs or remarks in brackets: "Fällig_am (Tag)" is fallig and am."""
    return tuple(filter(str.isalnum, tokens(ASIDE.sub(" ", str(cell)[:_LONGEST_LABEL]))))


class Found(NamedTuple, Generic[Meaning]):
    meanings: list[Meaning]
    rest: Words


class Phrases(Generic[Meaning]):
    """Finds phrases among words. It takes {meaning: "phrase|phrase"}; a phrase may mean several things."""

    def __init__(self, phrases: Mapping[Meaning, str]):
        self._meanings: dict[Words, list[Meaning]] = {}
        for meaning, listed in phrases.items():
            for phrase in listed.split("|"):
                self._meanings.setdefault(tokens(phrase), []).append(meaning)
        self._longest = max(map(len, self._meanings))

    def __iter__(self) -> Iterator[Words]:
        return iter(self._meanings)

    def of(self, phrase: Words) -> Meaning | None:
        """What exactly this phrase means."""
        return self._meanings.get(phrase, [None])[0]

    def scan(self, text: Words) -> Found[Meaning]:
        """The meanings of the phrases in `text`, and the words left over. The longest phrase wins."""
        meanings, rest, at = [], [], 0
        while at < len(text):
            lengths = range(min(self._longest, len(text) - at), 0, -1)
            if length := next((n for n in lengths if text[at : at + n] in self._meanings), 0):
                meanings += self._meanings[text[at : at + length]]
            else:
                rest.append(text[at])
            at += length or 1
        return Found(meanings, tuple(rest))

    def begins(self, text: Words) -> bool:
        return any(text[:length] in self._meanings for length in range(1, self._longest + 1))

    def ends(self, text: Words) -> bool:
        return any(text[-length:] in self._meanings for length in range(1, self._longest + 1))

    def among(self, text: Words) -> bool:
        return bool(self.scan(text).meanings)


def listed(phrases: str) -> Phrases[bool]:
    return Phrases({True: phrases})


def _with_plurals(phrases: str) -> Phrases[bool]:
    single = [phrase.strip() for phrase in phrases.split("|")]
    endings = (
        re.sub(r"(?<=[^aeiou])ys$", "ies", re.sub(r"(s|x|ch|n|d|r)$", r"\1e", one) + "s") for one in single
    )
    return listed("|".join([*single, *endings, *(f"{one}s" for one in single)]))


QUALIFIERS = Phrases(terms.QUALIFIERS | terms.CURRENCIES)
CURRENCIES = Phrases(terms.CURRENCIES)
DURATIONS = listed(terms_of_work.DURATIONS)
CREWS = listed(terms_of_work.CREWS)
CAPS = listed(terms.CAPS)
QUANTITIES = listed(terms_of_work.QUANTITIES)
NUMBERING = listed(terms_of_work.NUMBERING)
_UNITS, _ORDERS = listed(terms_of_work.UNITS), listed(f"{terms_of_work.UNITS}|{terms_of_work.ORDERS}")
_STAGES, _TOTALS = listed(terms_of_work.STAGES), listed(terms_of_work.TOTALS)
_FIGURES, _LAST_WORDS = listed(terms_of_work.FIGURES), listed(terms_of_work.LAST_WORDS)
_THINGS, _ALONE = listed(terms_of_work.THINGS), listed(f"{terms_of_work.ALONE}|{terms_of_work.CREWS}")
_WORK = listed(terms_of_work.WORK)
_ACTIONS = listed(f"{terms_of_work.WORK}|{terms_of_work.ACTIONS}")
_FIGURE_ENDINGS = tuple(w for (w,) in listed(f"{terms_of_work.FIGURE_ENDINGS}|{terms_of_figures.ENDINGS}"))
_QUALITY_ENDINGS = tuple(word for (word,) in listed(terms_of_figures.QUALITY_ENDINGS))
_MEASURED_LAST = _with_plurals(terms_of_figures.MEASURED_LAST)
_MEASURED_FIRST = _with_plurals(terms_of_figures.MEASURED_FIRST)
_COUNTED_LAST, _COUNTED_FIRST = listed(terms_of_figures.COUNTED_LAST), listed(terms_of_figures.COUNTED_FIRST)
_BARE_NOUNS, _NO_QUALITIES = listed(terms_of_figures.ALONE), listed(terms_of_figures.NO_QUALITIES)
_COUNT_LEADS, _LINKS = listed(terms_of_figures.COUNT_LEADS), listed(terms_of_figures.LINKS)
_MODIFIERS = listed(terms_of_figures.MODIFIERS)
_WORK_ENDINGS = tuple(word for (word,) in listed(terms_of_work.WORK_ENDINGS))


def only_unit(meanings: Iterable[str | None]) -> str | None:
    """The unit of time among `meanings`, if there is exactly one."""
    units = set(TIME_UNITS).intersection(meanings)
    return units.pop() if len(units) == 1 else None


def unit_after_number(text: str) -> str | None:
    """The unit of working time that `text` names, as in "3 working days"."""
    said, rest = QUALIFIERS.scan(found := tuple(word for word in tokens(text) if word != "?"))
    if found in (("m",), ("at",)):  # As words of a header, they would mostly be something else.
        return "minute" if found == ("m",) else "day"
    return None if rest or "elapsed" in said else only_unit(said)


def names_total(label: Cell) -> bool:
    found = words(label)
    prefixed = any(word.startswith(terms_of_work.TOTAL_PREFIX) for word in found)
    return str(label) in ("Σ", "∑") or prefixed or _TOTALS.among(found)


def names_units(header: Cell) -> bool:
    found = words(header)
    return bool(_UNITS.of(found[:1])) and found[1:] in ((), ("id",), ("no",), ("name",))


def names_orders(header: Cell) -> bool:
    """As `names_units`, in more words and languages."""
    said, rest = _ORDERS.scan(words(header))
    return bool(said) and not NUMBERING.scan(rest).rest


def names_stages(header: Cell) -> bool:
    return bool(_STAGES.of(words(header)))


def names_trade(name: Words) -> bool:
    return _WORK.among(name)


def sounds_like_work(name: Words) -> bool:
    """A known trade, or a word that is formed like one: tiling, Dämmung, spawanie, usinage, lijado."""
    return names_trade(name) or any(len(word) > 5 and word.endswith(_WORK_ENDINGS) for word in name)


def names_other_figure(name: Words, remarks: Words = ()) -> bool:
    if _ACTIONS.of(name):
        return _FIGURES.among(remarks)
    ends_so = name[-1:] == ("?",) or (_LAST_WORDS.of(name[-1:]) and name[-2:-1] != ("to",))  # Cut to size.
    if _FIGURES.among(name + remarks) or _ALONE.of(name) or ends_so or _noun_is_a_figure(name):
        return True
    things, rest = _THINGS.scan(name)
    joined = [word for word in rest if word.endswith(_FIGURE_ENDINGS) and not _WORK.of((word,))]
    others = tuple(word for word in rest if word not in joined)
    return bool(things or joined) and not (sounds_like_work(others) or _names_action(others))


def _names_action(name: Words) -> bool:
    """Drill and drilling, but not parking."""
    stems = (word[:-3] for word in name if word.endswith("ing"))
    return _ACTIONS.among(name) or any(_ACTIONS.among((stem, f"{stem}e", stem[:-1])) for stem in stems)


def _noun_is_a_figure(name: Words) -> bool:
    """Judged by the main noun: "Roof pitch" and "Longueur de coupe" are figures, "Cut to length" is not."""
    counted = _COUNT_LEADS.scan(name).rest if _COUNT_LEADS.begins(name) else ()
    if counted and counted[0].isalpha() and len(counted[0]) > 2 and not counted[-1].endswith("ing"):
        return True
    link = next((at for at in range(1, len(name) - 1) if _LINKS.of(name[at : at + 1])), len(name))
    head = _MODIFIERS.scan(name[:link]).rest
    # Level 2 and Line B are places where work is done.
    if not head or _ACTIONS.of(head) or head[-1].isdigit() or (len(head[-1]) == 1 and head[-1].isalpha()):
        return False
    if _MEASURED_LAST.ends(head) or any(map(_MEASURED_FIRST.begins, (head, name))):
        return True
    if _names_action(name):
        return False
    bare = link == len(name) and (_BARE_NOUNS.of(head) or _ALONE.of(head))
    quality = len(head[-1]) > 6 and head[-1].endswith(_QUALITY_ENDINGS) and not _NO_QUALITIES.among(head)
    return bool(bare or quality or _COUNTED_LAST.ends(head) or _COUNTED_FIRST.begins(head))
