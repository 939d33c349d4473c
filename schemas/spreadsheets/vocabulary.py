"""What headers and row labels usually mean, in English, German, Polish, French and Spanish."""

import re
import unicodedata

from schemas.spreadsheets.grid import Cell

_NAMES = {
    "due": "due|due date|duedate|due day|due time|due by|due on|date due|deadline|deadline date|delivery date"
    "|handover date|completion date|target date|required date|promised date|finish by|need by|need date"
    "|termin|liefertermin|endtermin|frist|fallig|falligkeit|falligkeitsdatum|termin oddania"
    "|termin realizacji|echeance|date limite|fecha limite|fecha de entrega|vencimiento",
    "weight": "weight|weights|weighting|penalty|penalties|penalty rate|penalty weight|daily penalty"
    "|late penalty|lateness penalty|delay penalty|late fee|delay cost|tardiness cost|tardiness weight"
    "|liquidated damages|priority|prio|importance|gewichtung|prioritat|vertragsstrafe|ponale|waga|kara"
    "|kara umowna|priorytet|penalite|priorite|penalizacion|prioridad",
    "release": "release|release date|releasedate|release day|release time|released|earliest start"
    "|earliest start date|available from|ready|ready date|ready time|not before|freigabe|fruhester start"
    "|fruhester beginn|date de disponibilite",
}
_ROLE_OF = {name: role for role, names in _NAMES.items() for name in names.split("|")}
_PER_TIME = re.compile(
    r" (per|a|each|in|pro|je|za|par|por)? ?(working )?(days?|weeks?|hours?|tag|dzien|jour|dia)( late)?$"
)
_ASIDE = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_MASS = re.compile(r"\b(kg|g|t|lbs?|tons?|tonnes?)\b")
_LONGEST_LABEL = 200

# These words make a header doubtful: always, or while no other column has the role.
_TELLING_WORDS = {"due": {"due", "deadline"}, "weight": {"penalty", "priority"}}
_HINTING_WORDS = {
    "due": {"delivery", "handover", "completion", "target", "date"},
    "weight": {"weight", "gewicht", "poids", "peso"},
    "release": {"release", "earliest", "available"},
}
_TOTAL = re.compile(
    r"\b((sub|grand )?totals?|totale|sum|summe|gesamt\w*|suma|razem|lacznie|somme|average|avg|mean|итого)\b"
)
_NOT_WORK = re.compile(
    r"(no|nr|lp|id|index|number|unnamed 0|position|sequence|rank|quantity|qty|menge|ilosc|count|area|size"
    r"|floors|storeys|cost|costs|price|value|budget|amount|year|week|start|finish|end|slack|float)"
    r"|.* (no|nr|id|number|code|cost|price|area|quantity|qty)"
)
_ID_HEADER = re.compile(
    r"(id|name|unit|job|order|building|house|plot|product|item|lot|batch)s?( (id|no|name))?"
)
_STAGE_HEADER = re.compile(r"(stage|machine|trade|crew|operation|process)s?")


def words(cell: Cell) -> str:
    """Lower case without accents, punctuation or remarks in brackets: "Fällig_am (Tag)" is "fallig am"."""
    text = unicodedata.normalize(
        "NFKD", _ASIDE.sub(" ", str(cell)[:_LONGEST_LABEL]).casefold().replace("ł", "l")
    )
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in text if not unicodedata.combining(c))))


def role_of(header: Cell) -> str | None:
    name = words(header)
    role = _ROLE_OF.get(name) or _ROLE_OF.get(_PER_TIME.sub("", name))
    return None if role == "weight" and _MASS.search(str(header).lower()) else role


def resembled_role(header: str, taken: set[str]) -> str | None:
    """The role that a header might have, though it is not one of the usual names."""
    present = set(words(header).split())
    hints = {role: hinting for role, hinting in _HINTING_WORDS.items() if role not in taken}
    if _MASS.search(header.lower()):
        hints["weight"] = _HINTING_WORDS["weight"]
    return next((role for role, known in [*_TELLING_WORDS.items(), *hints.items()] if present & known), None)


def names_total(label: Cell) -> bool:
    return str(label) in ("Σ", "∑") or bool(_TOTAL.search(words(label)))


def names_other_figure(header: str) -> bool:
    return header == "#" or bool(_NOT_WORK.fullmatch(words(header)))


def names_units(header: Cell) -> bool:
    return bool(_ID_HEADER.fullmatch(words(header)))


def names_stages(header: Cell) -> bool:
    return bool(_STAGE_HEADER.fullmatch(words(header)))
