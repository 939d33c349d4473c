"""How durations vary: one schema for each model, with the parameters that the model reads."""

from collections.abc import Mapping
from typing import Any, get_args

from marshmallow import Schema, ValidationError
from marshmallow_oneofschema import OneOfSchema

from flowshop import RatioGroup, Uncertainty
from flowshop.checks.values import Flaw
from flowshop.description import fields_of
from flowshop.model import Model
from schemas.api.fields import Choice
from schemas.api.from_model import request_schema
from schemas.api.strict import StrictSchema, is_unset

_MEANINGS = {
    "deterministic": "Every duration is as given.",
    "fuzzy": "A duration p is the fuzzy number (low·p, p, high·p). It is simulated as triangular.",
    "triangular": "A duration p is drawn from a triangle between low·p and high·p with its peak at p.",
    "pert": "A duration p is drawn from the PERT distribution between low·p and high·p with mode p.",
    "uniform": "A duration p is drawn evenly between low·p and high·p.",
    "normal": "A duration p is drawn with mean p and deviation cv·p, and cut off at 0.",
    "lognormal": "A duration p is drawn with mean p and deviation cv·p, skewed towards long delays.",
    "erlang": "A duration p is drawn with shape rate·p and that rate (gamma where the shape is not whole).",
    "empirical": "A duration p is p × a ratio of actual over planned, drawn as past work turned out."
    " From a fit.",
}


class _ModelSchema(StrictSchema):
    def unknown_key(self, key: str, value: object) -> Flaw | None:
        if not (parameter := fields_of(Uncertainty).get(key)):
            return super().unknown_key(key, value)
        if is_unset(value) or (key == "correlation" and value == 0):
            return None
        readers = " or ".join(parameter.read_by)
        return Flaw("unknown_key", f"is not read by this model. Set model to {readers}.", key)


def _schema_of(model: str) -> type[Schema]:
    return request_schema(
        Uncertainty,
        "correlation low high cv model rate source time_unit levels quantiles groups",
        filled_in="low high cv rate",
        extras={"levels": {"required": True}, "quantiles": {"required": True}},
        own={"model": Choice([model], "The model's name.", required=True)},
        only=[field for field in fields_of(Uncertainty).values() if field.counts_with(model)],
        name=f"{model.capitalize()}Uncertainty",
        doc=_MEANINGS[model],
        base=_ModelSchema,
    )


RatioGroupSchema = request_schema(RatioGroup, "stage planned quantiles")


class UncertaintySchema(OneOfSchema):
    """How durations vary. The default is `deterministic`."""

    type_field = "model"
    type_field_remove = False
    type_schemas = {model: _schema_of(model) for model in get_args(Model)}  # noqa: RUF012

    def get_obj_type(self, obj: Mapping[str, Any]) -> str:
        return str(obj["model"])

    def load(self, data: Any, **_: Any) -> Any:
        """`OneOfSchema.load` is case-sensitive, has no default and drops what did load."""
        if not isinstance(data, dict):
            return self.type_schemas["deterministic"]().load(data)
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
