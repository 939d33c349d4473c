"""Bytes to text and to JSON values, in the forms that other systems really send."""

import codecs
import json
import re
import sys
from collections import Counter
from typing import Any

from flowshop import Finding, InvalidRequest
from flowshop.checks import quoted
from schemas.limits import DEFAULT_LIMITS, Limits

_NOT_CHARSETS = {"idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined", "charmap"}
_WINDOWS = re.compile(r"^windows-(?=\d{3}$)", re.IGNORECASE)  # Python knows windows-874 only as cp874.
_CONTAINER_TYPES = (b"PK\x03\x04", b"\x1f\x8b")


class BrokenJson(ValueError):
    """The body is not JSON. The message gives the cause and the place."""


class ObjectWithRepeatedKeys(dict[str, Any]):
    """Remembers its repeated keys, so that they are reported with a path and among the other faults."""

    repeated: list[str]


def decode_json(body: bytes, charset: str | None = None, limits: Limits = DEFAULT_LIMITS) -> object:
    """Raise `BrokenJson`, or `InvalidRequest` if there is too much to parse.

    NaN, infinity and repeated keys pass here; `load_request` refuses them with their place.
    """
    text = _text(body, charset).lstrip("\ufeff").rstrip("\x00\x1a")
    if not text.strip():
        raise BrokenJson("There is no JSON: the text is empty.")
    if (parts := text.count("{") + text.count("[") + text.count('":')) > limits.json_parts:
        message = f"The JSON has {parts:,} keys, objects and lists; the limit is {limits.json_parts:,}."
        raise InvalidRequest([Finding("over_limit", "", message)])
    try:
        # Not strict, so that a raw tab or line break in a string is refused with its field's path.
        return json.loads(text, object_pairs_hook=_object, strict=False)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        place = f"line {error.lineno}, column {error.colno}"
        raise BrokenJson(f"Broken JSON at {place}: {cause}.{_hint(text, error.pos)}") from None
    except RecursionError:
        raise BrokenJson("The JSON is nested too deeply: it has hundreds of levels or more.") from None
    except ValueError:
        most = sys.get_int_max_str_digits()
        raise BrokenJson(f"The JSON holds a number that is beyond the limit of {most:,} digits.") from None


def looks_like_json(body: bytes) -> bool:
    opening = body[:4096].decode(marked_encoding(body) or "utf-8", errors="ignore").lstrip("\ufeff \t\r\n")
    return bool(re.match(r"[\[\s]*\{\s*[\"'“}/]", opening))


def marked_encoding(body: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16 and UTF-32, give away."""
    encoding = json.detect_encoding(body)
    return None if encoding == "utf-8" else encoding


def known_encoding(name: str) -> str | None:
    """Python's name for a character set, or None if it is not one."""
    try:
        codec = codecs.lookup(_WINDOWS.sub("cp", name))
        "a".encode(codec.name)  # Refuses codecs such as zlib, which are not for text.
    except (LookupError, ValueError):
        return None
    return None if codec.name in _NOT_CHARSETS else codec.name


def _text(body: bytes, charset: str | None) -> str:
    if body.startswith(_CONTAINER_TYPES):
        raise BrokenJson("This is a workbook or a compressed file, not JSON.")
    encoding = marked_encoding(body) or known_encoding(charset or "utf-8")
    if encoding is None:
        raise BrokenJson(f"The charset {quoted(charset)} is unknown. Use UTF-8.")
    try:
        return body.decode(encoding)
    except UnicodeDecodeError as error:
        line = body.count(b"\n", 0, error.start) + 1
        raise BrokenJson(
            f"Byte 0x{error.object[error.start]:02X} in line {line} is not valid {encoding.upper()}."
            " Use UTF-8, or name the encoding (charset=windows-1252 in Content-Type, or --encoding)."
        ) from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    plain = dict(pairs)
    if len(plain) == len(pairs):
        return plain
    marked = ObjectWithRepeatedKeys(plain)
    marked.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
    return marked


def _hint(text: str, position: int) -> str:
    before, here = text[:position].rstrip()[-1:], text[position : position + 2]
    if not here.strip():
        return " The text ends too early."
    if here[0] in "]}" and before == ",":
        return " JSON allows no comma before a closing bracket."
    if here[0] in "'‘’“”„":
        return ' JSON needs straight double quotes (").'
    if here in ("//", "/*") or here[0] == "#":
        return " JSON allows no comments."
    if here[0].isdigit() and before == ",":
        return " Decimals need a point, not a comma."
    return f" Found {quoted(text[position : position + 20].splitlines()[0])}."
