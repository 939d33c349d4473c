"""A whole request as one workbook. `sheets` and `settings` describe it for both the reader and the writer."""
