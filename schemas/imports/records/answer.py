"""A fit as JSON."""

import json
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import asdict, replace
from itertools import accumulate
from pathlib import Path
from typing import Any

from marshmallow import Schema, fields

from flowshop import Fit, Uncertainty
from flowshop.description import fields_of
from flowshop.past_work import Backtest, Held
from schemas.api.fields import Choice, Text, list_of
from schemas.api.from_model import answer_schema
from schemas.api.uncertainty import UncertaintySchema
from schemas.imports.records.options import ROLES
from schemas.imports.records.reading import common_unit
from schemas.imports.records.table import Records

_LEFT_OUT_IF_NONE = {"required": False, "nullable": False}


class RecordColumnSchema(Schema):
    """A column that was read."""

    column = Text("Its letter.", required=True, example="D")
    header = Text("Its header.", required=True, example="Baseline duration")
    role = Choice(list(ROLES), "What it was read as.", required=True)


HeldSchema = answer_schema(Held, extras={"pinball_loss": {"required": False}})
BacktestSchema = answer_schema(Backtest, extras={"tasks": _LEFT_OUT_IF_NONE, "stretches": _LEFT_OUT_IF_NONE})
FitSchema = answer_schema(
    Fit,
    "uncertainty backtest warnings columns",
    own={
        "uncertainty": fields.Nested(UncertaintySchema, required=True),
        "columns": list_of(RecordColumnSchema, "Of a spreadsheet."),
    },
)


def fit_records(files: Mapping[str, Records]) -> dict[str, Any]:
    """In the shape of `FitSchema`. Of several files, one that names no projects is a project."""
    from flowshop.fitting import fit  # scipy is slow to import.

    names, parts = list(files), list(files.values())
    prefixes = [f"{name}: " if len(parts) > 1 else "" for name in names]
    firsts = [0, *accumulate(len(part.work) for part in parts)]

    def place(index: int, role: str) -> tuple[str, str]:
        number = bisect_right(firsts, index) - 1
        path, name = parts[number].place(index - firsts[number], role)
        return path, prefixes[number] + name

    work = [
        replace(task, project=f"{name} {task.project or ''}") if prefix and not part.names_projects else task
        for name, prefix, part in zip(names, prefixes, parts, strict=True)
        for task in part.work
    ]
    fitted = fit(work, common_unit({part.time_unit for part in parts}), place)
    earlier = [
        replace(each, message=prefix + each.message)
        for prefix, part in zip(prefixes, parts, strict=True)
        for each in part.warnings
    ]
    answer = dump_fit(replace(fitted, warnings=(*earlier, *fitted.warnings)))
    return answer | ({"columns": parts[0].columns} if len(parts) == 1 and parts[0].columns else {})


def dump_fit(fitted: Fit) -> dict[str, Any]:
    model = fitted.uncertainty
    read = (field for field in fields_of(Uncertainty).values() if field.counts_with(model.model))
    uncertainty = _filled({field.key: field.value_in(model) for field in read})
    if model.groups:
        uncertainty["groups"] = [_filled(asdict(group)) for group in model.groups]
    return {
        "uncertainty": uncertainty,
        "backtest": _filled(asdict(fitted.backtest)),
        "warnings": [asdict(warning) for warning in fitted.warnings],
    }


def _filled(record: dict[str, Any]) -> dict[str, Any]:
    given = {key: value for key, value in record.items() if value not in (None, ())}
    return {key: list(value) if isinstance(value, tuple) else value for key, value in given.items()}


def starting_point() -> dict[str, Any]:
    """A fit to public construction records, for those who have none. `benchmarks.forecasts` makes it."""
    return json.loads(Path(__file__).with_name("construction.json").read_bytes())
