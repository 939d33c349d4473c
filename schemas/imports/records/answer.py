"""A fit as JSON."""

import json
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import asdict, replace
from itertools import accumulate
from pathlib import Path
from typing import Any, get_args

from marshmallow import Schema, fields

from flowshop import Fit
from flowshop.past_work import LeftOut
from schemas.api.fields import Choice, Number, Text, Whole
from schemas.api.result_schema import FindingSchema
from schemas.api.uncertainty import UncertaintySchema
from schemas.imports.records.options import ROLES
from schemas.imports.records.reading import Records, common_unit


def _nested(schema: type[Schema], description: str, required: bool = True) -> fields.Nested:
    return fields.Nested(schema, required=required, metadata={"description": description})


class ShareSchema(Schema):
    """How often a date held."""

    share = Number("Every project counts the same.", required=True, minimum=0, maximum=1)
    low = Number("With 95 % confidence the true share is at least this,", required=True)
    high = Number("and at most this.", required=True)


class HeldSchema(Schema):
    """How a model's dates held for work that its fit never saw. Each share should be near its name."""

    p50 = fields.Nested(ShareSchema, required=True)
    p80 = fields.Nested(ShareSchema, required=True)
    p95 = fields.Nested(ShareSchema, required=True)
    pinball_loss = Number(
        "The miss of the three dates, as a share of the plan. Lower is better, and a wide guess is punished"
        " too. Null if much work is unfinished."
    )


class TrialSchema(Schema):
    """The fitted model beside the `pert` model with its defaults, on the same work."""

    count = Whole("The tasks or stretches that were foreseen.", required=True)
    fitted = fields.Nested(HeldSchema, required=True)
    default = fields.Nested(HeldSchema, required=True)


class BacktestSchema(Schema):
    """The same fit, made without the work that it then had to foresee."""

    left_out = Choice(
        get_args(LeftOut), "Whole projects; or later work, if there is only one.", required=True
    )
    tasks = _nested(TrialSchema, "Single tasks. Missing if there are too few.", required=False)
    stretches = _nested(
        TrialSchema, "Sums of ten consecutive tasks. Missing if too few are finished.", required=False
    )


class RecordColumnSchema(Schema):
    """A column that was read."""

    column = Text("Its letter.", required=True, example="D")
    header = Text("Its header.", required=True, example="Baseline duration")
    role = Choice(ROLES, "What it was read as.", required=True)


class FitSchema(Schema):
    """Spreads learnt from past work. Post `uncertainty` unchanged in a request."""

    uncertainty = fields.Nested(UncertaintySchema, required=True)
    backtest = fields.Nested(BacktestSchema, required=True)
    warnings = fields.List(
        fields.Nested(FindingSchema),
        required=True,
        metadata={"description": "What was left out, and what the records cannot show."},
    )
    columns = fields.List(fields.Nested(RecordColumnSchema), metadata={"description": "Of a spreadsheet."})


def fit_records(files: Mapping[str, Records]) -> dict[str, Any]:
    """In the shape of `FitSchema`. Of several files, one that names no projects is a project."""
    from flowshop.fitting import fit  # scipy is slow to import.

    names, parts = list(files), list(files.values())
    prefixes = [f"{name}: " * (len(parts) > 1) for name in names]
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
    groups = [
        _filled({"stage": each.stage, "planned": each.planned, "quantiles": list(each.quantiles)})
        for each in model.groups
    ]
    uncertainty = {
        "model": model.model,
        "source": model.source,
        "correlation": model.correlation,
        "time_unit": model.time_unit,
        "levels": list(model.levels),
        "quantiles": list(model.quantiles),
        "groups": groups or None,
    }
    return {
        "uncertainty": _filled(uncertainty),
        "backtest": _filled(asdict(fitted.backtest)),
        "warnings": [asdict(warning) for warning in fitted.warnings],
    }


def _filled(record: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in record.items() if value is not None}


def starting_point() -> dict[str, Any]:
    """A fit to public construction records, for those who have none. `benchmarks.forecasts` makes it."""
    return json.loads(Path(__file__).with_name("construction.json").read_bytes())
