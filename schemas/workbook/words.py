"""Yes and no, days of the week and times of day, as people type them."""

import re
from collections.abc import Sequence
from datetime import timedelta

from flowshop.time.working_hours import WEEKDAYS, seconds_into_day
from schemas.tables.grid import Cell, Unusable
from schemas.tables.vocabulary import plain

_FLAGS = {
    True: "yes|y|true|1|x|✓|✔|on|ja|j|wahr|tak|prawda|oui|vrai|si|verdadero",
    False: "no|n|false|0|off|nein|falsch|nie|falsz|non|faux|falso",
}
_FLAG_OF = {word: flag for flag, words in _FLAGS.items() for word in words.split("|")}
# By language, since "Do" is Thursday in German and Sunday in Spanish.
_WEEKS = (
    "mondays tuesdays wednesdays|weds thursdays fridays saturdays sundays",
    "montags dienstags mittwochs donnerstags freitags samstags sonntags",
    "poniedzialek|pn wtorek sroda czwartek piatek|pt sobota|sb niedziela|nd|ndz",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
)
_EVERY_DAY = ("all", "daily", "every day", "taglich", "codziennie", "tous les jours", "todos los dias")
_THROUGH = re.compile(r" ?[-–—] ?| (?:to|through|thru|bis|do(?= \w{3})|au|a) ")
_BETWEEN = re.compile(r" (?:and|und|i|et|y) |[,;/&+ ]+")
_CLOCK = re.compile(r"(\d\d?)(?:[:.h](\d\d)(:\d\d)?)? ?(am|pm|h|uhr)?", re.ASCII)
_LONGEST_WEEK = 1_000


def flag(cell: Cell) -> bool | None:
    """A workbook's own TRUE and FALSE arrive as `Unusable`."""
    return _FLAG_OF.get(plain(cell.what if isinstance(cell, Unusable) else str(cell)))


def weekdays(cell: Cell) -> list[str] | None:
    """None unless all languages in which it can be read agree."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_WEEK:
        return None
    if (text := plain(cell).replace(".", "")) in _EVERY_DAY:
        return list(WEEKDAYS)
    runs = [run.split("-") for run in _BETWEEN.split(_THROUGH.sub("-", text)) if run]
    readings = {days for week in _WEEKS if (days := _days(runs, week.split()))}
    return list(readings.pop()) if len(readings) == 1 else None


def _days(runs: list[list[str]], week: list[str]) -> tuple[str, ...]:
    days: list[str] = []
    for run in runs:
        ends = [[at for at, names in enumerate(week) if _begins(word, names)] for word in run]
        if len(ends) > 2 or any(len(fitting) != 1 for fitting in ends):
            return ()
        first, last = ends[0][0], ends[-1][0]
        days += (WEEKDAYS * 2)[first : first + (last - first) % 7 + 1]
    return tuple(days)


def _begins(word: str, names: str) -> bool:
    return len(word) > 1 and any(name.startswith(word) for name in names.split("|"))


def weekdays_text(days: Sequence[str]) -> str:
    names = [day.capitalize() for day in days]
    is_run = len(days) > 2 and weekdays(f"{names[0]}-{names[-1]}") == list(days)
    return f"{names[0]}-{names[-1]}" if is_run else ", ".join(names)


def time_of_day(cell: Cell) -> str | None:
    """As a request has it. The number 6.5 is none, since it may be 06:30 or 06:50."""
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        text = f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    elif seconds_into_day(cell) is not None:
        text = str(cell)
    elif isinstance(cell, str | int) and (found := _CLOCK.fullmatch(str(cell).lower())):
        hour = int(found[1])
        if found[4] in ("am", "pm"):
            hour = hour % 12 + 12 * (found[4] == "pm") if hour <= 12 else 99
        text = f"{hour:02}:{found[2] or '00'}{found[3] or ''}"
    else:
        return None
    return text if seconds_into_day(text) is not None else None
