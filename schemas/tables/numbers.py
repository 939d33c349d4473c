"""Numbers as people write them: 7,5 and 1.234,50 and € 1 200."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from schemas.tables.grid import Cell

_CURRENCY = r"(?:[€$£¥₹]|zł|kč|kr\.?|eur|usd|gbp|pln|chf)"
_MONEY = re.compile(rf"^{_CURRENCY} ?| ?{_CURRENCY}$", re.IGNORECASE)
_NO_CENTS = re.compile(r"(?<=\d)[,.][-–]{1,2}$")  # 700,- €
_LONGEST_NUMBER, _TOO_LARGE = 40, 1e300
_PLAIN_SIGNS = str.maketrans("０１２３４５６７８９．，－−", "0123456789.,--")


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    # Groups of three, or of two before the last as in India.
    whole = (
        rf"(?:\d+|[1-9]\d{{0,2}}(?:[{grouping} '’]\d{{3}})+|[1-9]\d?(?:[{grouping}]\d\d)+[{grouping}]\d{{3}})"
    )
    return re.compile(rf"[+-]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d{{1,3}})?", re.ASCII)


_STYLES = {"point": (_pattern(".", ","), "."), "comma": (_pattern(",", "."), ",")}


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, float]:
    text = text.translate(_PLAIN_SIGNS)
    found = {}
    for style, (pattern, mark) in _STYLES.items():
        if pattern.fullmatch(text):
            found[style] = float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
    return found


def readings(text: str, *, money: bool = True) -> dict[str, float]:
    """The value of `text` under each decimal mark with which it is a number."""
    if len(text) > _LONGEST_NUMBER:
        return {}
    return _readings(text) or (_readings(_NO_CENTS.sub("", _MONEY.sub("", text))) if money else {})


def currency_sign(cell: Cell) -> str:
    """The currency's sign or code in a cell such as € 1 200, or an empty text."""
    sign = _MONEY.search(cell) if isinstance(cell, str) and len(cell) <= _LONGEST_NUMBER else None
    return sign[0].strip() if sign else ""


def neat(number: float) -> float:
    """The result of a conversion, without its rounding noise."""
    if not abs(number) < _TOO_LARGE:
        return math.inf
    number = float(f"{number:.13g}")
    return int(number) if number.is_integer() else number


def is_number(cell: Cell) -> bool:
    return bool(readings(cell)) if isinstance(cell, str) else isinstance(cell, int | float)


def shown_decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that the unambiguous numbers agree on, if there is one."""
    found = (readings(text) for text in {cell for cell in cells if isinstance(cell, str)})
    marks = {mark for values in found if len(values) == 1 for mark in values}
    return marks.pop() if len(marks) == 1 else None
