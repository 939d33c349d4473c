"""Records of past work, from a spreadsheet or from the progress in a request, and the fit to them."""

from schemas.imports.records.answer import FitSchema, fit_records, starting_point
from schemas.imports.records.options import FitOptions, FitOptionsSchema, load_fit_options
from schemas.imports.records.reading import read_records
from schemas.imports.records.table import Records

__all__ = [
    "FitOptions",
    "FitOptionsSchema",
    "FitSchema",
    "Records",
    "fit_records",
    "load_fit_options",
    "read_records",
    "starting_point",
]
