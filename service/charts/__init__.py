"""Charts as SVG, drawn from the JSON-ready request and result. The command line uses them too: no flask."""

from service.charts.flowline import flowline_svg
from service.charts.gantt import gantt_svg

__all__ = ["flowline_svg", "gantt_svg"]
