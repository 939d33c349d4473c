"""A stored request cut down to what a planner has to see."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from flowshop import Analysis, Search, Uncertainty
from schemas.api.to_model import build_request

_DEFAULTS = {"uncertainty": Uncertainty, "search": Search, "analysis": Analysis}


def trimmed(document: Mapping[str, Any]) -> dict[str, Any]:
    """Without defaults, and with each dated moment under one key only, the one that ends in `_at`.

    The webhook is left out, since its address often holds a secret. So is the priority, which is no
    part of the plan.
    """
    has_hours = "time_unit" in document["problem"].get("calendar", {})

    def one_spelling(item: dict[str, Any]) -> dict[str, Any]:
        for key in [key for key in item if key.endswith(("_date", "_at"))]:
            field = key.rpartition("_")[0]
            if moment := item.pop(f"{field}_at", None) or item.get(f"{field}_date"):
                item.pop(f"{field}_date", None)
                item.pop(field, None)
                item[f"{field}_at"] = moment if has_hours else moment[:10]
        return {key: value for key, value in item.items() if value not in ("", {})}

    request: dict[str, Any] = json.loads(json.dumps(document), object_hook=one_spelling)
    request.pop("webhook", None)
    request.pop("priority", None)
    _drop_defaults(request)
    return request


def _drop_defaults(request: dict[str, Any]) -> None:
    """Written out, they would not follow when the planner changes the model or adds a risk."""
    built = build_request(request)
    usual = replace(built, search=Search(), analysis=Analysis())
    derived = {"objective": usual.objective, "disturbance": usual.disturbance, "model": None}
    for part, defaults in _DEFAULTS.items():
        request[part] = {
            key: value
            for key, value in request.get(part, {}).items()
            if value != derived.get(key, getattr(defaults, key, None))
        }
    for stage in request["problem"]["stages"]:
        changeover = stage.get("changeover", {})
        if changeover.get("families") and changeover.get("default") == 0:
            del changeover["default"]
