"""A workbook to start from. Only the units and stages are filled in, so that no sample stays unnoticed."""

from functools import cache

from schemas.workbook.writing import workbook_of

_SAMPLE = {
    "problem": {
        "calendar": {"start_at": "2027-03-01"},
        "stages": [{"id": "Foundations"}, {"id": "Masonry"}, {"id": "Roofing"}],
        "units": [
            {"id": "House 1", "durations": [7, 14, 6], "due_at": "2027-05-14", "weight": 400},
            {"id": "House 2", "durations": [8, 11, 5], "due_at": "2027-04-09", "weight": 650},
            {"id": "House 3", "durations": [5, 12, 6], "due_at": "2027-04-30", "weight": 900},
        ],
    },
    "uncertainty": {},
}


@cache
def template_xlsx() -> bytes:
    return workbook_of(_SAMPLE, opens_at_guide=True)
