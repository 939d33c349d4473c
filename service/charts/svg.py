"""SVG elements as strings. Presentation attributes only, so charts pass any content security policy."""

import re
import unicodedata
from html import escape

FONT_SIZE = 12

# XML cannot hold most control characters or lone surrogates, not even escaped. The overrides of writing
# direction are legal, but would turn the figures beside an id back to front.
_UNFIT = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def escaped(words: str) -> str:
    return escape(_UNFIT.sub(lambda found: " " if found[0].isspace() else "\ufffd", words))


def element(name: str, content: str = "", /, **attributes: str | float) -> str:
    """`content` is markup. Write `stroke_width` for stroke-width and `class_` for class."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escaped(value) if isinstance(value, str) else px(value)}"'
        for key, value in attributes.items()
    )
    return f"<{name}{written}>{content}</{name}>" if content else f"<{name}{written}/>"


def text(x: float, y: float, words: str, **attributes: str | float) -> str:
    """A line of text whose middle is at height `y`."""
    return element("text", escaped(words), x=x, y=y + 4, **attributes)


def path(steps: str, **attributes: str | float) -> str:
    return element("path", d=steps, **attributes) if steps else ""


def tooltip(words: str) -> str:
    return element("title", escaped(words))


def px(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def text_width(words: str, size: float = FONT_SIZE) -> float:
    """An estimate on the wide side, since the viewer picks the font."""
    return size * sum(map(_letter_width, words))


def shortened(words: str, width: float, size: float = FONT_SIZE) -> str:
    """Cut from the middle, because ids of one project tend to differ at their ends."""
    if len(words) <= width and text_width(words, size) <= width:
        return words
    for kept in range(min(len(words), int(width / size * 3)), 0, -1):
        short = words[: kept - kept // 2] + "…" + words[len(words) - kept // 2 :]
        if text_width(short, size) <= width:
            return short
    return "…"


def _letter_width(letter: str) -> float:
    if letter in " .,:;'!|ijlftr()":
        return 0.34
    if letter in "MWmw@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.72 if letter.isupper() else 0.58
