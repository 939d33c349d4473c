"""Turns marshmallow schemas into OpenAPI that client generators get right. apispec alone does not."""

import inspect
from typing import Any

from apispec.ext.marshmallow import MarshmallowPlugin
from apispec.ext.marshmallow.common import resolve_schema_instance
from apispec.ext.marshmallow.openapi import OpenAPIConverter
from marshmallow import fields
from marshmallow_oneofschema import OneOfSchema

from schemas.api.strict import StrictSchema

Json = dict[str, Any]


class Converter(OpenAPIConverter):
    def field2property(self, field: fields.Field) -> Json:
        described = super().field2property(field)
        # Without a format, Java and C# use decimals for numbers and 32 bits for integers.
        if described.get("type") == "number":
            described["format"] = "double"
        if described.get("type") == "integer":
            described.setdefault("format", "int64")
        return described

    def field2nullable(self, field: fields.Field, ret: Json) -> Json:
        """apispec says "this, or any object", which costs the field its type in a generated client."""
        if not field.allow_none:
            return {}
        if "$ref" in ret:
            ret["allOf"] = [{"$ref": ret.pop("$ref")}]
        return {"nullable": True}

    def schema2parameters(self, schema: Any, **options: Any) -> list[Json]:
        parameters = super().schema2parameters(schema, **options)
        for parameter in parameters:
            parameter["schema"].pop("nullable", None)  # A query string has no null.
            # Swagger UI would send the example unasked, and so read every file in the example's encoding.
            if example := parameter["schema"].pop("example", None):
                parameter["description"] += f" For example `{example}`."
        return parameters

    def schema2jsonschema(self, schema: Any) -> Json:
        schema = resolve_schema_instance(schema)
        if isinstance(schema, OneOfSchema):
            described = self._one_of(schema)
        else:
            described = super().schema2jsonschema(schema)
            # Answers may gain fields, and a client that is older than the service must still read them.
            # On a request, this would make TypeScript clients send their own names beside the API's.
            if not isinstance(schema, StrictSchema):
                described["additionalProperties"] = True
        if text := type(schema).__doc__:
            described.setdefault("description", inspect.cleandoc(text))
        return described

    def _one_of(self, schema: OneOfSchema) -> Json:
        mapping = {
            value: self.resolve_nested_schema(variant)["$ref"]
            for value, variant in schema.type_schemas.items()
        }
        return {
            "oneOf": [{"$ref": reference} for reference in dict.fromkeys(mapping.values())],
            "discriminator": {"propertyName": schema.type_field, "mapping": mapping},
        }


class Plugin(MarshmallowPlugin):
    Converter = Converter
