"""A result as files: CSV, a workbook and MS Project's XML."""
