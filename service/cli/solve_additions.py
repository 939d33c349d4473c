"""What flags add to a request: fitted spreads, and alternatives."""

import re
from pathlib import Path
from typing import Any

import click

from flowshop import Alternative, Request, Stage, StageChange
from flowshop.checks import quoted
from flowshop.description import fields_of
from flowshop.model.request import MOST_ALTERNATIVES
from schemas.decoding import BrokenJson, decode_json
from service.cli.sources import read_source

PUBLIC_RECORDS = "construction"
_CREWS = re.compile(r"(.+):(\d+)(?:@(\d+(?:\.\d+)?))?", re.DOTALL)
_FACTOR = re.compile(r"(.+):(\d*\.?\d+)x(?:@(\d+(?:\.\d+)?))?", re.DOTALL)


def fitted_spreads(name: str) -> Any:
    """The `uncertainty` of a saved fit, or of the one to public records."""
    if name == PUBLIC_RECORDS:
        from schemas.imports.records import starting_point

        return starting_point()["uncertainty"]
    hint = f"Give {PUBLIC_RECORDS}, or a file from flowshop fit RECORDS --save FILE."
    try:
        with Path(name).open("rb") as file:
            saved = decode_json(read_source(file)[1])
    except OSError as error:
        raise click.UsageError(f"--spreads: cannot read {quoted(name)}: {error.strerror}. {hint}") from None
    except BrokenJson:
        saved = None
    if not isinstance(saved, dict) or not ("uncertainty" in saved or "model" in saved):
        raise click.UsageError(f"--spreads: {quoted(name)} holds no fit. {hint}")
    return saved.get("uncertainty", saved)


def alternative(text: str) -> dict[str, Any]:
    """As JSON with the numbers still as text, so that the request's schema reads and checks them."""
    if not (found := _CREWS.fullmatch(text) or _FACTOR.fullmatch(text)):
        raise click.UsageError(
            f"--try {quoted(text)}: give STAGE:CREWS or STAGE:FACTORx, with @COST behind it if need be."
        )
    change = {"id": found[1], "crews" if found.re is _CREWS else "duration_factor": found[2]}
    return {"id": text, "cost": found[3], "stages": [change]}


def one_more_crew(request: Request) -> list[Alternative]:
    """An alternative for each stage that can take another crew."""
    most = fields_of(Stage)["crews"].bounds.high
    stages = [stage for stage in request.problem.stages if not stage.continuous and stage.crews < most]
    if len(stages) + len(request.alternatives) > MOST_ALTERNATIVES:
        raise click.UsageError(
            f"--try-crews would make over {MOST_ALTERNATIVES} alternatives. Choose with --try STAGE:CREWS."
        )
    changes = [StageChange(stage.id, crews=stage.crews + 1) for stage in stages]
    return [Alternative(f"{change.id[:180]}: {change.crews} crews", (change,)) for change in changes]
