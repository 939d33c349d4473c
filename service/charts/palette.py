"""Colours. None carries meaning alone: stages also have numbers, and marks have shapes."""

INK = "#1b2430"
MUTED = "#566170"
GRID = "#dde2e8"
BAND = "#f5f7f9"
PAPER = "#ffffff"
LATE = "#c43c00"

# Paul Tol's "muted" scheme for colour-blind readers, ordered so that neighbours also differ in lightness.
# Each comes with a colour that is legible on it.
_STAGES = (
    ("#88ccee", INK),
    ("#117733", PAPER),
    ("#ddcc77", INK),
    ("#cc6677", "#000000"),
    ("#332288", PAPER),
    ("#44aa99", INK),
    ("#882255", PAPER),
    ("#999933", INK),
    ("#aa4499", PAPER),
)


def stage_colour(stage: int) -> str:
    return _STAGES[stage % len(_STAGES)][0]


def stage_ink(stage: int) -> str:
    return _STAGES[stage % len(_STAGES)][1]
