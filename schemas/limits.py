"""How large a request may be."""

from dataclasses import dataclass

UNITS, OPERATIONS = 10_000, 100_000
PAIRED_UNITS = 1_000  # Where memory grows with their square.
# A report of progress with every field set is ten parts. The other half is for units, stages and calendars.
JSON_PARTS_AN_OPERATION = 20


@dataclass(frozen=True, kw_only=True)
class Limits:
    """A limit that is left at 0 takes its default, and makes room for as many `units` as are given."""

    units: int = 0
    stages: int = 100
    risks: int = 100
    number: float = 1e12  # In size, whatever the sign.
    body_bytes: int = 16 * 1024 * 1024
    time_limit: float = 3_600.0
    file_seconds: float = 120.0  # For one export, import or fit over HTTP.
    scenarios: int = 1_000_000
    threads: int = 64
    operations: int = 0  # Units × stages.
    families: int = 0  # In one table of changeovers.
    reference_units: int = 0
    json_parts: int = 0  # Keys, objects and lists. Millions of `{}` would keep the parser busy for seconds.

    def __post_init__(self) -> None:
        paired = self.units or PAIRED_UNITS
        for name, default in (
            ("operations", max(OPERATIONS, paired * self.stages)),
            ("families", paired),
            ("reference_units", paired),
            ("units", UNITS),
        ):
            object.__setattr__(self, name, getattr(self, name) or default)
        if not self.json_parts:
            object.__setattr__(self, "json_parts", JSON_PARTS_AN_OPERATION * max(OPERATIONS, self.operations))


DEFAULT_LIMITS = Limits()
