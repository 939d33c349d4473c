"""Tables in CSV files and workbooks: their cells, headers and columns, whatever they are about."""
