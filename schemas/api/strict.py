"""The base of every schema that reads outside data, and the step from its errors to findings."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from marshmallow import EXCLUDE, Schema, ValidationError, fields, pre_load, validates_schema

from flowshop import Finding
from flowshop.checks import MAX_FAULTS, quoted, suggestion
from flowshop.checks.places import owner_at, pointer, subject_at
from flowshop.checks.values import Flaw
from flowshop.model.dates import Path
from schemas.api.fields import describe
from schemas.api.second_spellings import says_the_same, typescript_name


def is_unset(value: object) -> bool:
    """Generated clients send null and [] for fields that their user never set."""
    return value is None or (isinstance(value, list | tuple) and not value)


class StrictSchema(Schema):
    """Drops unset fields; refuses unknown and repeated keys."""

    class Meta:
        unknown = EXCLUDE  # `_refuse_stray_keys` does it instead, with the nearest valid key.

    def on_bind_field(self, field_name: str, field_obj: fields.Field[Any]) -> None:
        missing: Any = [Flaw("required", "is required.")]
        field_obj.error_messages = {**field_obj.error_messages, "required": missing}

    @pre_load
    def _drop_unset(self, data: Any, **_: Any) -> Any:
        if not isinstance(data, Mapping):
            raise ValidationError([Flaw("wrong_type", f"must be an object, not {describe(data)}.")])
        kept = {}
        for key, field in self.fields.items():
            value = data.get(key)
            # Where a list must have entries, [] is a fault, and no way of leaving it out.
            if not is_unset(value) or (
                value is not None and (field.required or "minItems" in field.metadata)
            ):
                kept[key] = value
        return kept

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _refuse_stray_keys(self, _: Any, original: Mapping[str, Any], **__: Any) -> None:
        unknown = (key for key in original if key not in self.fields)
        flaws = [self._stray_key(key, original) for key in islice(unknown, MAX_FAULTS)]
        for key in getattr(original, "repeated", ())[:MAX_FAULTS]:
            flaws.append(Flaw("repeated_key", "is given more than once.", key))
        if found := [flaw for flaw in flaws if flaw]:
            raise ValidationError(found)

    def _stray_key(self, key: str, original: Mapping[str, Any]) -> Flaw | None:
        """A second spelling of a field that was sent is passed over if the two agree."""
        field = next((name for name in self.fields if typescript_name(name) == key), None)
        if field is None or field not in original:
            return self.unknown_key(str(key), original[key])
        if says_the_same(original[key], original[field]):
            return None
        text = f"is {describe(original[key])}, but {field} is {describe(original[field])}."
        return Flaw("conflict", f"{text} The two spellings must agree; only {field} is needed.", key)

    def unknown_key(self, key: str, value: object) -> Flaw | None:
        hint = suggestion(key, list(self.fields)) or f" Valid keys: {', '.join(self.fields)}."
        return Flaw("unknown_key", f"is not a known key.{hint}", key)


def findings(messages: Any, loaded: Any, whole: str = "The request") -> Iterator[Finding]:
    """marshmallow's tree of errors as findings. `loaded`, the data that did load, supplies the ids."""
    for path, flaw in _leaves(messages, ()):
        full = path if flaw.key is None else (*path, flaw.key)
        subject = subject_at(path, loaded) or whole
        if flaw.key is not None:
            subject = ": ".join(filter(None, (owner_at(path, loaded), quoted(flaw.key))))
        yield flaw.at(pointer(full), subject)


def _leaves(messages: Any, path: Path) -> Iterator[tuple[Path, Flaw]]:
    if isinstance(messages, dict):
        for step, inner in messages.items():
            yield from _leaves(inner, path if step == "_schema" else (*path, step))
    else:
        for flaw in messages:
            yield path, flaw if isinstance(flaw, Flaw) else Flaw("invalid", f"is invalid: {flaw}")
