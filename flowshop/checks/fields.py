"""The faults that follow from the description of each field, found in one walk over the request."""

from itertools import islice
from typing import Any

from flowshop.checks.places import owner_at, pointer, row_headings, subject_at
from flowshop.checks.problem import looks_transposed
from flowshop.checks.text import quoted, suggestion
from flowshop.checks.values import MAX_FAULTS, Faults, Flaw, none_negative, value_flaw
from flowshop.description import NOT_NEGATIVE, Field, fields_of
from flowshop.findings import Finding
from flowshop.model import Request
from flowshop.model.dates import Path


def field_faults(request: Request) -> Faults:
    # These limits are the engine's own. All others protect the service, and are for its schemas to check.
    for field in fields_of(Request).values():
        if isinstance(field.limit, int) and (count := len(field.value_in(request))) > field.limit:
            message = f"{field.key} has {count} entries; the limit is {field.limit}."
            yield Finding("over_limit", f"/{field.key}", message)
    yield from _Walk(request).item_faults(request, Request, ())


class _Walk:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._transposed = looks_transposed(request.problem)
        # The ids that a field of each dimension may refer to.
        self._ids: dict[str | None, set[str]] = {
            "stage": {stage.id for stage in request.problem.stages if isinstance(stage.id, str)},
            "unit": {unit.id for unit in request.problem.units if isinstance(unit.id, str)},
        }
        self._hints_left = MAX_FAULTS  # A hint looks at every id, and callers may pass over many faults.

    def item_faults(self, item: Any, kind: type, path: Path) -> Faults:
        for field in fields_of(kind).values():
            value = getattr(item, field.name)
            if value is field.default or (field.read_by and not field.counts_with(item.model)):
                continue
            if field.name == "disturbance" and not value:
                continue  # Released callers may pass "" in place of None.
            if field.dimension == "moment" and getattr(item, f"{field.name}_date", None) is not None:
                continue  # The date takes precedence, and the number is never read.
            place = (*path, field.key)
            if field.per_stage or field.one_per:
                yield from self._row_faults(value, field, place, item, field.depth)
            else:
                yield from self._faults(value, field, place, field.depth)

    def _faults(self, value: Any, field: Field, path: Path, depth: int = 0) -> Faults:
        if depth:
            lists = (self._faults(entry, field, (*path, at), depth - 1) for at, entry in enumerate(value))
            faults = (fault for found in lists for fault in found)
            # Numbers on the wrong scale, such as percentages, would crowd out all other faults.
            yield from islice(faults, 1) if field.kind is float else faults
            if field.nested and "id" in fields_of(field.kind):
                yield from self._repeated_ids(value, path)
        elif field.nested:
            yield from self.item_faults(value, field.kind, path)
        elif field.dimension in self._ids and field.name != "id":
            yield from self._reference_faults(value, field, path)
        elif flaw := value_flaw(value, field):
            yield self._placed(flaw, path)
        elif field.dimension in self._ids:  # An id that names a stage must be sound text as well.
            yield from self._reference_faults(value, field, path)

    def _row_faults(self, row: Any, field: Field, path: Path, holder: Any, depth: int) -> Faults:
        count = len(row_headings(field, holder, self._request))
        if not count or (field.per_stage and self._transposed):
            return  # Another check reports the cause, once.
        if len(row) != count:
            each = f"one {'row' if depth > 1 else 'number'} per {field.one_per or 'stage'}"
            yield self._placed(
                Flaw("wrong_length", f"needs {each}, which is {count}, but has {len(row)}."), path
            )
        elif depth > 1:
            for index, inner in enumerate(row):
                yield from self._row_faults(inner, field, (*path, index), holder, depth - 1)
        elif field.kind is not float or field.bounds != NOT_NEGATIVE or not none_negative(row):
            for index, value in enumerate(row):
                yield from self._faults(value, field, (*path, index))

    def _repeated_ids(self, items: Any, path: Path) -> Faults:
        first_use: dict[str, int] = {}
        for index, item in enumerate(items):
            named = isinstance(item.id, str) and item.id.strip()
            if named and (first := first_use.setdefault(item.id, index)) != index:
                owner = owner_at((*path, index), self._request)
                message = f"{owner}: the id is also at {pointer((*path, first))}."
                yield Finding("repeated_id", pointer((*path, index, "id")), message)

    def _reference_faults(self, name: Any, field: Field, path: Path) -> Faults:
        ids = self._ids[field.dimension]
        if ids and not (isinstance(name, str) and name in ids):
            self._hints_left -= 1
            hint = suggestion(name, sorted(ids)) if self._hints_left >= 0 else ""
            owner = owner_at(path, self._request) or subject_at(path, self._request)
            message = f"{owner}: there is no {field.dimension} {quoted(name)}.{hint}"
            yield Finding("unknown_id", pointer(path), message)

    def _placed(self, flaw: Flaw, path: Path) -> Finding:
        return flaw.at(pointer(path), subject_at(path, self._request))
