"""Users' text in messages."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

MAX_TEXT_LENGTH = 200
# Control characters, halves of surrogate pairs and the two non-characters: XML and UTF-8 cannot hold them.
_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str, length: int = MAX_TEXT_LENGTH) -> str:
    """A user's text, made safe for a message, a log or a terminal."""
    short = text if len(text) <= length else text[:length] + "…"
    return _UNWRITABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", short)


def quoted(text: object) -> str:
    return f"'{printable(str(text))}'"


def item_name(kind: str, item_id: object, index: int) -> str:
    return f"{kind} {quoted(item_id)}" if item_id else f"{kind} number {index + 1}"


def suggestion(word: object, valid: Sequence[str]) -> str:
    """A question that offers the nearest valid word, if any is near."""
    by_folded = {str(other).casefold(): other for other in valid}
    folded = str(word)[:MAX_TEXT_LENGTH].strip().casefold()
    affordable = len(folded) * len(by_folded) <= 2_000  # Among a thousand long ids, difflib takes a second.
    near = get_close_matches(folded, by_folded if affordable else by_folded.keys() & {folded}, n=1)
    return f" Did you mean {quoted(by_folded[near[0]])}?" if near else ""


def text_flaw(text: str) -> str | None:
    """Why an id or a name cannot be shown and exported, as the end of a sentence."""
    if len(text) > MAX_TEXT_LENGTH:
        return f"has {len(text):,} characters; the limit is {MAX_TEXT_LENGTH}"
    if found := _UNWRITABLE.search(text):
        kind = "half of a surrogate pair" if "\ud800" <= found[0] <= "\udfff" else "a control character"
        return f"holds {kind} (U+{ord(found[0]):04X})"
    return None
