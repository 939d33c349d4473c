"""CSV files and workbooks, as planners save them, read into a problem or into records of past work."""

from typing import Any

from schemas.limits import DEFAULT_LIMITS, Limits
from schemas.tables.options import ImportOptions, ImportOptionsSchema, ImportSchema, load_import_options

__all__ = ["ImportOptions", "ImportOptionsSchema", "ImportSchema", "load_import_options", "read_spreadsheet"]


def read_spreadsheet(
    body: bytes, options: ImportOptions | None = None, limits: Limits = DEFAULT_LIMITS
) -> dict[str, Any]:
    """See `plans.read_spreadsheet`, which is slow to import, and which a JSON request does not need."""
    from schemas.imports import plans

    return plans.read_spreadsheet(body, options, limits)
