"""Public benchmark instances: one JSON object a line, with `durations`, `due` and `weights`."""

import json
from pathlib import Path

from flowshop import Changeover, Problem, Stage, Unit


def load(data: Path, name: str) -> list[dict]:
    """The instances of one set, such as "ulb", from the folder `data`."""
    path = data / f"{name.removesuffix('.jsonl')}.jsonl"
    if not path.is_file():
        raise SystemExit(f"{path} does not exist; --data must name the folder that holds {path.name}")
    return [json.loads(line) for line in path.read_text(encoding="utf-8-sig").splitlines() if line.strip()]


def _changeover(instance: dict, stage: int, families: list[str]) -> Changeover | None:
    if "setups" in instance:
        initial = tuple(instance["initial_setups"][stage]) if "initial_setups" in instance else None
        return Changeover(0, tuple(families), tuple(map(tuple, instance["setups"][stage])), initial)
    if "family_setups" in instance:
        names, setup = tuple(sorted(set(families))), instance["family_setups"][stage]
        times = tuple(tuple(setup["same" if a == b else "different"] for b in names) for a in names)
        return Changeover(0, names, times, (setup["different"],) * len(names))
    return None


def to_problem(instance: dict) -> Problem:
    """Ids are positions, "0", "1" and so on, as in the instances' own orders.

    Without `due` and `weights` the penalty is the total flow time.
    """
    count = len(instance["durations"])
    families = list(map(str, instance.get("family", range(count))))
    crews = instance.get("crews", [1] * len(instance["durations"][0]))
    due, weights = instance.get("due", [0] * count), instance.get("weights", [1] * count)
    return Problem(
        stages=tuple(
            Stage(str(stage), crews=number, changeover=_changeover(instance, stage, families))
            for stage, number in enumerate(crews)
        ),
        units=tuple(
            Unit(
                str(unit),
                tuple(map(float, durations)),
                due=float(due[unit]),
                weight=float(weights[unit]),
                family=families[unit] if "family" in instance else None,
            )
            for unit, durations in enumerate(instance["durations"])
        ),
        no_wait=instance.get("no_wait", False),
    )
