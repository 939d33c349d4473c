"""The format's elements and values, as text: a tree of 100,000 tasks would take gigabytes."""

from html import escape

from flowshop.checks import printable

TICK = 6  # Seconds. The format counts in tenths of a minute.
LONGEST_NAME = 255
FORMATS = {"minute": 3, "hour": 5, "day": 7}  # Codes for units of working time. Add 1 for elapsed time.


def fields(**values: object) -> str:
    """Give them in the schema's order. None is left out. Nothing is escaped, so pass names through `text`."""
    return "".join([f"<{name}>{value}</{name}>" for name, value in values.items() if value is not None])


def element(name: str, *content: str) -> str:
    return f"<{name}>{''.join(content)}</{name}>\n"


def text(words: str, longest: int = 10_000) -> str:
    """Escaped, and cut to `longest` characters as Windows counts them: an emoji is two."""
    encoded = printable(words, longest).encode("utf-16-le")
    if len(encoded) > 2 * longest:
        encoded = encoded[: 2 * longest - 2] + "…".encode("utf-16-le")
    return escape(encoded.decode("utf-16-le", errors="ignore"), quote=False)


def duration(seconds: int) -> str:
    return f"PT{seconds // 3600}H{seconds // 60 % 60}M{seconds % 60}S"


def time_of_day(seconds: int) -> str:
    """The midnight that ends a day is also written 00:00."""
    return f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
