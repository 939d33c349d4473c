"""A whole request as one workbook. `sheets` and `settings` lay it out for both the reader and the writer."""
