"""How one sheet refers to the stages and units of another, alone or several in a cell."""

import re
from collections import defaultdict
from collections.abc import Iterable

from schemas.tables.cells import is_blank
from schemas.tables.grid import tidy, verbatim
from schemas.tables.headings import without_unit

_QUOTED = r'"(?:[^"]|"")*+"'
_SEPARATORS = ";,\n"


class Names:
    """An exact spelling wins. Otherwise capitals, spacing and a header's unit do not matter."""

    def __init__(self, ids: Iterable[str]):
        self.ids = dict.fromkeys(ids)
        self._alike: dict[str, list[str]] = defaultdict(list)
        for name in self.ids:
            self._alike[tidy(name).casefold()].append(name)

    def find(self, text: str) -> str | None:
        if verbatim(text) in self.ids:
            return str(verbatim(text))
        text = tidy(text)
        alike = self._alike.get(text.casefold()) or self._alike.get(without_unit(text).casefold(), [])
        return alike[0] if len(alike) == 1 else None

    def split(self, text: str) -> list[str]:
        """By semicolons and line breaks, or else by commas, unless the cell as a whole is a name."""
        text = verbatim(text)
        if not re.search('[;"\n]', text) and self.find(text):
            return [text]
        parts = _split(text, ";\n" if re.search("[;\n]", re.sub(_QUOTED, "", text)) else ",")
        return [text] if not all(map(self.find, parts)) and self.find(text) else parts


def _split(text: str, marks: str) -> list[str]:
    parts = re.findall(rf"\s*({_QUOTED}(?=\s*(?:[{marks}]|$))|[^{marks}]+)", text)
    return [unquoted(part.strip()) for part in parts if part.strip()]


def in_list(name: str) -> str:
    """In quotation marks if need be, as in a CSV file."""
    is_plain = name == tidy(name) and not set(name) & set(_SEPARATORS + '"') and not is_blank(name)
    return name if is_plain else in_quotes(name)


def in_quotes(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text
