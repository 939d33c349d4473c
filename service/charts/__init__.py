"""Charts of a solved job, as SVG. The command line uses them too, so they must not import Flask."""

from service.charts.flowline import flowline_svg
from service.charts.gantt import gantt_svg

__all__ = ["flowline_svg", "gantt_svg"]
