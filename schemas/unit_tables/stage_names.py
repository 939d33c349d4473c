"""Whether a column of numbers is a stage, by its header and by how its numbers are written."""

import re

from schemas.tables import numbers, vocabulary
from schemas.tables.columns import Column, Roles
from schemas.tables.questions import Doubt, unreadable
from schemas.unit_tables import priorities
from schemas.unit_tables.roles import resembled_role

_METRES = re.compile(r"[\d.,]+ ?m")
_PERCENTILE = re.compile(r"p(0?5|10|20|25|75|80|85|90|95)")


def doubt_of_name(column: Column, others: list[Column], roles: Roles, has_days_off: bool) -> Doubt | None:
    """What the header and the way of writing the numbers say."""
    heading, cells = column.heading, column.sample
    penalty = heading.is_rate and (heading.currency or "money" in heading.said)
    money: tuple[str, ...] = ("weight", "ignored", "stage") if penalty else ("ignored", "weight", "stage")
    money = ("ignored", "stage") if "weight" in roles.values() else money
    if vocabulary.names_total(column.header):
        return Doubt("looks like a column of totals")
    if (resembled := resembled_role(column, roles)) and (resembled[1] or resembled[0] != "due"):
        role = resembled[0]
        likely = (resembled[1] or heading.is_rate) and role not in roles.values()
        offers: tuple[str, ...] = (role, "ignored", "stage") if likely else ("ignored", role, "stage")
        return Doubt(f"could be a stage or the {role} column", offers)
    if heading.currency or any(map(numbers.currency_sign, cells)):
        return Doubt(f"holds money ({column.example}), not durations", money)
    if heading.is_rate:
        return Doubt(f"holds numbers ({column.example}) per unit of time, not durations", money)
    machine = heading.measure in ("m2", "m3") and any("m1" in vocabulary.tokens(c.header) for c in others)
    measure = heading.measure and not machine
    if measure or "share" in heading.said or all(_METRES.fullmatch(str(cell)) for cell in cells):
        remedy = "For minutes or months, write (min) or (months)." if heading.measure == "m" else ""
        return Doubt(
            f"holds numbers ({column.example}) that seem to measure something other than time", remedy=remedy
        )
    if "odd unit" in heading.work_said and not vocabulary.names_other_figure(heading.name):
        remedy = "Write the times as days, hours or minutes, and say so in the header."
        return unreadable("is in a unit of time that cannot be converted", remedy)
    if _is_percentile(column, others):
        remedy = "For a spread, give the extremes as optimistic and pessimistic, or a standard deviation."
        return Doubt("looks like a percentile of another column's stage", remedy=remedy)
    if "effort" in heading.work_said:
        remedy = "Divide it by the size of the crew, unless that is one."
        return Doubt("counts the work of all hands, not a duration", ("stage", "ignored"), remedy)
    if "elapsed" in heading.work_said and has_days_off:
        remedy = "Write working time instead; as it stands, the work would pause on days off."
        return Doubt("counts calendar time", ("stage", "ignored"), remedy)
    crew, stem = vocabulary.CREWS.scan(heading.name)
    if vocabulary.names_other_figure(heading.name, heading.remarks) or (
        crew and any(other.heading.name == stem for other in others)
    ):
        offers = ("ignored", resembled[0], "stage") if resembled else ("ignored", "stage")
        if priorities.is_priority(column) and "weight" not in roles.values():
            offers = ("weight", "ignored", "stage")
        return Doubt(f"holds numbers ({column.example}), but its name is not like a stage's", offers)
    if not vocabulary.DURATIONS.scan(heading.name).rest and any(
        vocabulary.sounds_like_work(other.heading.name) for other in others
    ):
        return Doubt("names no work, so it may be the total")
    return None


def _is_percentile(column: Column, others: list[Column]) -> bool:
    """Frame P90 beside Frame P50. P10, P20 and so on up to P50 are positions on a line."""
    own = vocabulary.tokens(column.header)
    if not (own and _PERCENTILE.fullmatch(own[-1])):
        return False
    siblings = {
        found[-1] for c in others if (found := vocabulary.tokens(c.header)) and found[:-1] == own[:-1]
    }
    return "p50" in siblings and not siblings & {"p30", "p40", "p60"}
