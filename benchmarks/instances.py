"""Public benchmark instances: one JSON object a line, with `durations`, `due` and `weights`."""

import json
from pathlib import Path

from flowshop import Problem, Stage, Unit


def load(data: Path, name: str) -> list[dict]:
    """The instances of one set, such as "ulb", from the folder `data`."""
    path = data / f"{name.removesuffix('.jsonl')}.jsonl"
    if not path.is_file():
        raise SystemExit(f"{path} does not exist; --data must name the folder that holds {path.name}")
    return [json.loads(line) for line in path.read_text(encoding="utf-8-sig").splitlines() if line.strip()]


def to_problem(instance: dict) -> Problem:
    """Ids are positions, "0", "1" and so on, as in the instances' own orders."""
    rows = zip(instance["durations"], instance["due"], instance["weights"], strict=True)
    crews = instance.get("crews", [1] * len(instance["durations"][0]))
    return Problem(
        stages=tuple(Stage(str(stage), crews=count) for stage, count in enumerate(crews)),
        units=tuple(
            Unit(str(unit), tuple(map(float, durations)), due=float(due), weight=float(weight))
            for unit, (durations, due, weight) in enumerate(rows)
        ),
    )
