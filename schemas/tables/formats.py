"""The columns and the formats of cells in exported tables."""

from typing import NamedTuple

FORMULA_STARTS = ("=", "+", "-", "@")
NUMBER, SHARE, DATE = "General", "0.0%", "yyyy-mm-dd"
CHANCE = '[>0.99]">99%";[<0.01]"<1%";0.0%'  # A simulated share, which must not look certain.
MOMENT = "yyyy-mm-dd hh:mm"
ESTIMATE, HEADING = "#,##0.00", "heading"
# For sheets that people fill in. A cell formatted as text keeps 007 and 1-2 as they are typed.
TEXT, PERCENT = "@", "0.0###%"
BAND, FIGURE_BAND, PERCENT_BAND = "band", "band over figures", "band of percentages"
FLUSH_RIGHT, ASIDE = "flush right", "aside"


class Column(NamedTuple):
    key: str
    title: str
    format: str = NUMBER
    measure: str = ""  # The field of `Measures` that has its unit.
