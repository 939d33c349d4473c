"""The format's elements and values, as text: a tree of 100,000 tasks would take gigabytes."""

from html import escape

from flowshop.checks import printable

TICK = 6  # Seconds. The format counts in tenths of a minute.
LONGEST_NAME = 255
FORMATS = {"minute": 3, "hour": 5, "day": 7}  # Of durations and lags. The elapsed one of each is one higher.


def fields(**values: object) -> str:
    """In the order given, which must be the schema's. None is left out, and users' words need `text`."""
    return "".join([f"<{name}>{value}</{name}>" for name, value in values.items() if value is not None])


def element(name: str, *content: str) -> str:
    return f"<{name}>{''.join(content)}</{name}>\n"


def text(words: str, longest: int = 10_000) -> str:
    """Cut to a length that Windows counts, in which an emoji is two."""
    encoded = printable(words, longest).encode("utf-16-le")
    if len(encoded) > 2 * longest:
        encoded = encoded[: 2 * longest - 2] + "…".encode("utf-16-le")
    return escape(encoded.decode("utf-16-le", errors="ignore"), quote=False)


def duration(seconds: int) -> str:
    return f"PT{seconds // 3600}H{seconds // 60 % 60}M{seconds % 60}S"


def time_of_day(seconds: int) -> str:
    """The midnight that ends a day is also written 00:00."""
    return f"{seconds // 3600 % 24:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
