"""A TypeScript client that was generated from the second release's spec sends some fields twice.

It copies its own object into the request, and adds the API's keys: `{"timeLimit": 5, "time_limit": 5}`.
"""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from functools import cache

# In UTC, a day begins 14 hours early in the easternmost zone, and ends 12 hours late in the westernmost.
_EARLIEST = timedelta(hours=-14)
_LATEST = timedelta(hours=24 + 12)


@cache
def typescript_name(key: str) -> str:
    if key == "default":  # A reserved word.
        return "_default"
    return re.sub(r"_(.)", lambda found: found[1].upper(), key)


def says_the_same(copy: object, value: object) -> bool:
    with suppress(RecursionError):  # No field takes a value that is too deep to compare.
        return copy == value or _falls_on(copy, value)
    return False


def _falls_on(moment: object, day: object) -> bool:
    """The copy of a `Date` is its moment in UTC, while the API's key has its day in the client's zone."""
    if not (isinstance(moment, str) and moment.endswith("Z") and isinstance(day, str)):
        return False
    try:
        midnight = datetime.combine(date.fromisoformat(day), time(), UTC)
        since_midnight = datetime.fromisoformat(moment) - midnight
    except (ValueError, TypeError):
        return False
    # West of Greenwich, `new Date("2027-03-10")` lies on 9 March. Its author may have meant either day.
    if since_midnight == timedelta(days=1):
        return False
    return _EARLIEST <= since_midnight < _LATEST
