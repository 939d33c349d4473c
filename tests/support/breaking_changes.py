"""What a new OpenAPI 3.0 document breaks for the clients of an old one, generated clients included.

A request may only come to allow more, and an answer only to promise more. A schema that is sent is judged as
a request even where it is also answered, since the service then repeats what it was given. New enumeration
values pass in answers too: they appear only for requests that use the feature behind them.
"""

import math

METHODS = ("get", "put", "post", "delete", "patch", "head", "options")
PROSE = {"description", "title", "example", "deprecated", "externalDocs"}
LOWER = {"minimum": -math.inf, "minLength": 0, "minItems": 0, "minProperties": 0}
UPPER = ("maximum", "maxLength", "maxItems", "maxProperties")
NESTED = {"properties", "required", "items", "additionalProperties", "oneOf", "discriminator"}
# Any change to a keyword without a rule of its own counts as a break.
RULED = {*PROSE, *LOWER, *UPPER, *NESTED, "exclusiveMinimum", "exclusiveMaximum", "nullable", "enum"}


def breaking_changes(old, new):
    """One line for each, with its place."""
    return list(_Comparison(old, new).changes())


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new = old, new
        self.compared = set()

    def changes(self):
        for name, scheme in self.old["components"].get("securitySchemes", {}).items():
            now = self.new["components"].get("securitySchemes", {}).get(name, {})
            yield from _changed(f"security scheme {name}", scheme, now, scheme.keys() - PROSE)
        old, new = _operations(self.old), _operations(self.new)
        yield from _removed("paths", "route", old, new)
        kept = [(route, old[route], new[route]) for route in old if route in new]
        # All requests first, so that a schema that goes both ways is met as one of theirs.
        for route, before, after in kept:
            yield from self.request(route, before, after)
        for route, before, after in kept:
            yield from self.answers(route, before["responses"], after["responses"])

    def request(self, place, old, new):
        yield from _changed(place, old, new, ["operationId", "tags"])  # They name methods and classes.
        yield from _removed(place, "way of access", *(map(str, side["security"]) for side in (old, new)))
        yield from _removed(place, "input", old["inputs"], new["inputs"])
        for name, after in new["inputs"].items():
            before = old["inputs"].get(name, {})
            if after.get("required") and not before.get("required"):
                yield f"{place}: {name} is now required"
            if before:
                yield from _changed(f"{place} {name}", before, after, ["style", "explode"])
                yield from self.carrier(f"{place} {name}", before, after, sent=True)

    def answers(self, route, old, new):
        yield from _removed(route, "status", old, new)
        for status in sorted(old.keys() & new.keys()):
            place = f"{route} {status}"
            before, after = _resolved(self.old, old[status]), _resolved(self.new, new[status])
            yield from self.carrier(place, before, after, sent=False)

    def carrier(self, place, old, new, sent):
        """A parameter, header, body or answer: whatever holds schemas."""
        if "schema" in old:
            yield from self.schema(place, old["schema"], new.get("schema", {}), sent)
        for key, kind in (("content", "media type"), ("headers", "header")):
            before, after = old.get(key, {}), new.get(key, {})
            yield from _removed(place, kind, before, after)
            for name in sorted(before.keys() & after.keys()):
                yield from self.carrier(f"{place} {name}", before[name], after[name], sent)

    def schema(self, place, old, new, sent):
        old, new = _unwrapped(old), _unwrapped(new)
        yield from _changed(place, old, new, (old.keys() | new.keys()) - RULED)
        yield from _limits(place, old, new, sent)
        if (name := old.get("$ref")) and name == new.get("$ref") and name not in self.compared:
            self.compared.add(name)
            before, after = _resolved(self.old, old), _resolved(self.new, new)
            yield from self.schema(name.rpartition("/")[2], before, after, sent)
        yield from self.fields(place, old, new, sent)
        yield from self.choices(place, old, new, sent)
        if "items" in old:
            yield from self.schema(f"{place}[]", old["items"], new.get("items", {}), sent)

    def fields(self, place, old, new, sent):
        before, after = old.get("properties", {}), new.get("properties", {})
        yield from _removed(place, "field", before, after)
        # Generated classes take their fields by position too, so a new one must come last.
        if before.keys() <= after.keys() and list(after)[: len(before)] != list(before):
            yield f"{place}: the order of the fields changed"
        for name in sorted(before.keys() & after.keys()):
            yield from self.schema(f"{place}.{name}", before[name], after[name], sent)
        was, now = set(old.get("required", ())), set(new.get("required", ()))
        for name in sorted(now - was if sent else was - now):
            yield f"{place}: {name} is {'now' if sent else 'no longer'} required"
        was, now = (side.get("additionalProperties", True) for side in (old, new))
        if isinstance(was, dict) and isinstance(now, dict):
            yield from self.schema(f"{place}.*", was, now, sent)
        elif was != now and was is not False:
            yield f"{place}: additionalProperties changed from {was} to {now}"

    def choices(self, place, old, new, sent):
        before, after = ({str(choice): choice for choice in side.get("oneOf", ())} for side in (old, new))
        if after and not before:
            yield f"{place}: it is now a choice"
        yield from _removed(place, "choice", before, after)
        for name in sorted(before.keys() & after.keys()):
            yield from self.schema(place, before[name], after[name], sent)
        before, after = (side.get("discriminator", {}) for side in (old, new))
        yield from _changed(place, before, after, ["propertyName"])
        names = before.get("mapping", {})
        yield from _changed(place, names, after.get("mapping", {}), names)


def _operations(spec):
    """By route, with what they inherit, and with the parameters and the body together as `inputs`."""
    found = {}
    for path, item in spec["paths"].items():
        for method in filter(item.get, METHODS):
            operation = {"security": spec.get("security") or [{}]} | item[method]
            listed = [*item.get("parameters", ()), *operation.get("parameters", ())]
            parameters = [_resolved(spec, parameter) for parameter in listed]
            inputs = {f"{parameter['in']} {parameter['name']}": parameter for parameter in parameters}
            if "requestBody" in operation:
                inputs["body"] = _resolved(spec, operation["requestBody"])
            found[f"{method.upper()} {path}"] = operation | {"inputs": inputs}
    return found


def _resolved(spec, node):
    if "$ref" not in node:
        return node
    *_, section, name = node["$ref"].split("/")
    return spec["components"][section][name]


def _unwrapped(schema):
    """`allOf` with one entry is how version 3.0 puts keywords beside a reference."""
    if len(schema.get("allOf", ())) != 1:
        return schema
    return schema["allOf"][0] | {key: value for key, value in schema.items() if key != "allOf"}


def _limits(place, old, new, sent):
    before, after = _room(old), _room(new)
    for key in before:
        if after[key] < before[key] if sent else after[key] > before[key]:
            yield f"{place}: {key} is now {'narrower' if sent else 'wider'}"
    if "enum" in old and "enum" in new:
        yield from _removed(place, "value", old["enum"], new["enum"])
    else:
        yield from _changed(place, old, new, ["enum"])  # A generated client has a type for it, or none.


def _room(schema):
    """For each kind of limit, a value that is the greater the more the schema allows."""
    room = {key: -schema.get(key, least) for key, least in LOWER.items()}
    room |= {key: schema.get(key, math.inf) for key in UPPER}
    for key in ("minimum", "maximum"):
        room[key] = (room[key], not schema.get(f"exclusive{key.title()}"))
    return room | {"nullable": schema.get("nullable", False)}


def _removed(place, kind, old, new):
    kept = list(new)
    return [f"{place}: the {kind} {name} is gone" for name in old if name not in kept]


def _changed(place, old, new, keys):
    changed = sorted(key for key in keys if old.get(key) != new.get(key))
    return [f"{place}: {key} changed from {old.get(key)} to {new.get(key)}" for key in changed]
