"""How durations vary: one schema per model, the risks that operations share, and the weather."""

from collections.abc import Mapping
from typing import Any, get_args

from marshmallow import ValidationError, fields
from marshmallow_oneofschema import OneOfSchema

from flowshop import Uncertainty, Weather
from flowshop.checks.empirical import LEVEL, PLANNED, RATIO
from flowshop.checks.values import BOUNDS, RISK_FACTOR
from flowshop.model import Model, RiskScope
from flowshop.model.uncertainty import MODEL_PARAMETERS
from flowshop.time.calendar import TimeUnit
from flowshop.uncertainty.ratios import MOST_GROUPS, MOST_LEVELS
from schemas.api.fields import Choice, Flaw, Items, Number, Text, bounded
from schemas.api.strict import StrictSchema, is_unset


def _model(name: str) -> Choice:
    return Choice([name], "The model's name.", required=True)


def _parameter(name: str, description: str) -> Number:
    return Number(description, default=getattr(Uncertainty, name), **bounded(BOUNDS[name]))


class _ModelSchema(StrictSchema):
    def unknown_key(self, key: str, value: object) -> Flaw | None:
        readers = [model for model, parameters in MODEL_PARAMETERS.items() if key in parameters]
        if not readers:
            return super().unknown_key(key, value)
        if is_unset(value) or (key == "correlation" and value == 0):
            return None
        return Flaw("unknown_key", f"is not read by this model. Set model to {' or '.join(readers)}.", key)


class _RandomSchema(_ModelSchema):
    correlation = Number(
        "Shared delay: each duration's normal score is √ρ × one common draw + √(1 − ρ) × its own.",
        implied=0,
        **bounded(BOUNDS["correlation"]),
    )


class _RangeSchema(_RandomSchema):
    low = _parameter("low", "The shortest duration, as a share of the nominal one.")
    high = _parameter("high", "The longest duration, as a multiple of the nominal one.")


class _DeviationSchema(_RandomSchema):
    cv = _parameter("cv", "The standard deviation, as a share of the nominal duration.")


class DeterministicUncertaintySchema(_ModelSchema):
    """Every duration is as given."""

    model = _model("deterministic")


class FuzzyUncertaintySchema(_RangeSchema):
    """A duration p is the fuzzy number (low·p, p, high·p). It is simulated as triangular."""

    model = _model("fuzzy")


class TriangularUncertaintySchema(_RangeSchema):
    """A duration p is drawn from a triangle between low·p and high·p with its peak at p."""

    model = _model("triangular")


class PertUncertaintySchema(_RangeSchema):
    """A duration p is drawn from the PERT distribution between low·p and high·p with mode p."""

    model = _model("pert")


class UniformUncertaintySchema(_RangeSchema):
    """A duration p is drawn evenly between low·p and high·p."""

    model = _model("uniform")


class NormalUncertaintySchema(_DeviationSchema):
    """A duration p is drawn with mean p and deviation cv·p, and cut off at 0."""

    model = _model("normal")


class LognormalUncertaintySchema(_DeviationSchema):
    """A duration p is drawn with mean p and deviation cv·p, skewed towards long delays."""

    model = _model("lognormal")


class ErlangUncertaintySchema(_RandomSchema):
    """A duration p is drawn with shape rate·p and that rate (gamma where the shape is not whole)."""

    model = _model("erlang")
    rate = _parameter("rate", "The higher the rate, the narrower the spread: the variance is p / rate.")


def _quantiles(description: str) -> Items:
    return Items(Number(**bounded(RATIO)), description, limit=MOST_LEVELS, required=True)


class RatioGroupSchema(StrictSchema):
    """Work whose records differ from the rest. It has a stage, a planned size or both."""

    stage = Text("A stage's id, whatever its capitals. Default: the stages without groups of their own.")
    planned = Number("A planned duration. Quantiles are interpolated between sizes.", **bounded(PLANNED))
    quantiles = _quantiles("Actual over planned at each level.")


class EmpiricalUncertaintySchema(_RandomSchema):
    """A duration p is p × a ratio of actual over planned, drawn as past work turned out. From a fit."""

    model = _model("empirical")
    source = Text("The records behind it, for reports.")
    time_unit = Choice(get_args(TimeUnit), "Of the groups' planned sizes. Default: that of the request.")
    levels = Items(Number(**bounded(LEVEL)), "Rising probabilities.", limit=MOST_LEVELS, required=True)
    quantiles = _quantiles("Actual over planned at each level, for all work together.")
    groups = Items(fields.Nested(RatioGroupSchema), "Where the records support it.", limit=MOST_GROUPS)


class UncertaintySchema(OneOfSchema):
    """How durations vary. The default is `deterministic`."""

    type_field = "model"
    type_field_remove = False
    type_schemas = {  # noqa: RUF012
        "deterministic": DeterministicUncertaintySchema,
        "fuzzy": FuzzyUncertaintySchema,
        "triangular": TriangularUncertaintySchema,
        "pert": PertUncertaintySchema,
        "uniform": UniformUncertaintySchema,
        "normal": NormalUncertaintySchema,
        "lognormal": LognormalUncertaintySchema,
        "erlang": ErlangUncertaintySchema,
        "empirical": EmpiricalUncertaintySchema,
    }

    def get_obj_type(self, obj: Mapping[str, Any]) -> str:
        return str(obj["model"])

    def load(self, data: Any, **_: Any) -> Any:
        """The library's own `load` is case-sensitive, has no default and drops what did load."""
        if not isinstance(data, dict):
            return DeterministicUncertaintySchema().load(data)
        if is_unset(data.get("model")):
            filled = type(data)(data, model="deterministic")
            if hasattr(data, "repeated"):
                filled.repeated = data.repeated  # type: ignore[attr-defined]
            data = filled
        try:
            model = Choice(get_args(Model)).deserialize(data["model"])
        except ValidationError as error:
            raise ValidationError({"model": error.messages}) from None
        return self.type_schemas[model]().load(data)


class RiskSchema(StrictSchema):
    """A cause of delay that several operations share, such as a wet season."""

    id = Text("Unique among the risks.", required=True, minLength=1, example="wet spring")
    probability = Number(
        "The chance that the risk occurs.", required=True, example=0.3, **bounded(BOUNDS["probability"])
    )
    low = Number(
        "If it occurs, durations are multiplied by a factor drawn evenly from `low` to `high`.",
        required=True,
        example=1.1,
        **bounded(RISK_FACTOR),
    )
    high = Number("The largest factor.", required=True, example=1.5, **bounded(RISK_FACTOR))
    stages = Items(Text(), "The ids of the stages it affects. Default: all.", limit="stages")
    units = Items(Text(), "The ids of the units it affects. Default: all.", limit="units")
    per = Choice(get_args(RiskScope), "One draw for the project, per unit or per stage.", default="project")


class WeatherSchema(StrictSchema):
    """Stops its stages on the same days, in the simulated runs. The nominal plan has none."""

    id = Text("Unique among the entries of weather.", required=True, minLength=1, example="frost")
    stages = Items(Text(), "The ids of the stages it stops. Default: all.", limit="stages")
    lost_days = Items(
        Number(minimum=0, maximum=31),
        "For January to December: the mean number of calendar days on which this work cannot go on.",
        limit=400,  # So that a figure for each week or day gets a plain answer.
        required=True,
        minItems=12,
        maxItems=12,
        example=[12, 10, 7, 3, 1, 0, 0, 0, 0, 2, 6, 11],
    )
    persistence = Number(
        "The chance that a day repeats the one before instead of being drawn anew.",
        default=Weather.persistence,
        **bounded(BOUNDS["persistence"]),
    )
