"""Other ways to run some stages, to be priced beside the problem itself."""

from marshmallow import fields

from flowshop.checks.values import BOUNDS, RISK_FACTOR
from schemas.api.fields import Items, Number, Text, Whole, bounded
from schemas.api.strict import StrictSchema


class StageChangeSchema(StrictSchema):
    """What an alternative changes at one stage."""

    id = Text("The stage's id.", required=True, example="Brickwork")
    crews = Whole("The new number of crews in all.", example=3, **bounded(BOUNDS["crews"]))
    duration_factor = Number(
        "Multiplies the work that remains, in the plan and in every run.", implied=1, **bounded(RISK_FACTOR)
    )


class AlternativeSchema(StrictSchema):
    """Searched anew within the job's limits, and judged on the same runs as the chosen order."""

    id = Text("Unique among the alternatives.", required=True, minLength=1, example="third gang")
    cost = Number("What it would cost, in the money of the penalties.", default=0, minimum=0)
    stages = Items(fields.Nested(StageChangeSchema), "What changes.", limit="stages")
