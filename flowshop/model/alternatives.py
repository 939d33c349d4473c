"""Other ways to run some stages, to be priced beside the problem itself."""

from flowshop.description import Bounds, about, described

CREW_COUNT = Bounds(1, 32)


@described
class StageChange:
    """What an alternative changes at one stage."""

    id: str = about("The stage that changes.", "stage", label="Stage")
    crews: int | None = about("The new number of crews in all.", bounds=CREW_COUNT, default=None)
    duration_factor: float = about(
        "Multiplies the work that remains, in the plan and in every run: 0.8 is a fifth less.",
        "factor",
        default=1.0,
    )


@described
class Alternative:
    """Searched anew within the job's limits, and judged on the same runs as the chosen order."""

    id: str = about("Its name, unique among the alternatives.", "id", label="Alternative")
    stages: tuple[StageChange, ...] = about("What changes.", limit="stages")
    cost: float = about("What it would cost as a whole, in the money of the penalties.", "money", default=0.0)
