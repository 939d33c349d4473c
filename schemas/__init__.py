"""Outside data in and out: requests, results, errors and spreadsheets."""
