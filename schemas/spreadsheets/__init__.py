"""CSV files and workbooks, as planners save them, read into a problem."""

from schemas.spreadsheets.options import ImportOptions, ImportOptionsSchema, ImportSchema, load_import_options
from schemas.spreadsheets.reading import read_spreadsheet

__all__ = ["ImportOptions", "ImportOptionsSchema", "ImportSchema", "load_import_options", "read_spreadsheet"]
