"""The example requests that ship with the package."""

import json
from pathlib import Path
from typing import Any

# A wheel carries the repository's examples/ inside this package; a checkout has it beside the package.
_PACKAGED = Path(__file__).with_name("example_files")
EXAMPLES_FOLDER = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parent.with_name("examples")


def example_names() -> list[str]:
    """The housing estate comes first: it is the one to start with."""
    names = (path.stem for path in EXAMPLES_FOLDER.glob("*.json"))
    return sorted(names, key=lambda name: (not name.startswith("housing_estate"), name))


def load_example(name: str) -> dict[str, Any]:
    """Raise KeyError if there is no such example."""
    if name not in example_names():
        raise KeyError(name)
    return json.loads((EXAMPLES_FOLDER / f"{name}.json").read_bytes())
