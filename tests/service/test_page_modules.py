"""The page's JavaScript modules, without a browser."""

import graphlib
import json
import re
from pathlib import Path

from service import page

STATIC = Path(page.__file__).resolve().parent / "static"
GENERATED = STATIC / "description.js"


def imports_of(module):
    names = re.findall(r'\b(?:from|import)[ (]"(\.[^"]+)"', module.read_text())
    return {(module.parent / name).resolve() for name in names}


def test_imports_run_one_way():
    graph = {module: imports_of(module) for module in STATIC.rglob("*.js")}
    assert set().union(*graph.values()) == graph.keys() - {STATIC / "main.js"} | {GENERATED}
    graphlib.TopologicalSorter(graph).prepare()  # Raises an error that lists the modules of a circle.


def test_the_description_of_the_fields_needs_no_key(client_with):
    answer = client_with(api_keys=(("planner", "k" * 32),)).get("/planner/description.js")
    assert (answer.status_code, answer.mimetype) == (200, "text/javascript")
    assert answer.headers["Content-Security-Policy"] == page.CONTENT_SECURITY_POLICY
    fields = json.loads(re.search("export const FIELDS = (.*);", answer.text)[1])
    assert fields["Stage"]["crews"]["default"] == 1
    assert fields["Shift"]["from"]["dimension"] == "time_of_day"
    per_stage = [key for key, field in fields["Unit"].items() if field["perStage"]]
    assert per_stage == ["durations", "optimistic", "pessimistic", "std_devs"]
