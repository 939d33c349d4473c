"""Programs and scripts that were written for a release still run: its library, its task and its commands."""

import importlib
import json
import os
import pkgutil
import re
import subprocess
import sys
from importlib.util import find_spec

import pytest
import yaml
from click.testing import CliRunner

from service.cli import main
from tests.support import public_names
from tests.support.released import RELEASES, unpack_release
from workers.connection import TASK

MODULES = ("flowshop", "flowshop.model", "flowshop.result", "flowshop.past_work")
POSITIONAL = "POSITIONAL_OR_KEYWORD"


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    unpack_release(folder, request.param)
    assert output_of(folder, "-c", "import flowshop; print(flowshop.__file__)").startswith(str(folder))
    return folder


@pytest.fixture(scope="module")
def manual(release):
    files = [release / "README.md", release / "Dockerfile", release / "compose.yaml"]
    return "\n".join(file.read_text(encoding="utf-8") for file in [*files, *release.glob("docs/**/*.md")])


def output_of(release, *arguments):
    """Of Python, with the release's packages in place of today's."""
    variables = os.environ | {"PYTHONPATH": str(release)}
    return subprocess.check_output([sys.executable, "-P", *arguments], env=variables, text=True)


def broken_promises(place, then, now):
    for word in then.get("words", ()):
        if word not in now.get("words", ()):
            yield f"{place}: {word} is gone"
    if "parameters" in then and "parameters" not in now:
        yield f"{place} can no longer be called"
    elif "parameters" in then:
        yield from broken_calls(place, then["parameters"], now["parameters"])
    for name, member in then.get("members", {}).items():
        if name in now.get("members", {}):
            yield from broken_promises(f"{place}.{name}", member, now["members"][name])
        else:
            yield f"{place}.{name} is gone"


def broken_calls(place, then, now):
    by_name = {parameter["name"]: parameter for parameter in now}
    for position, old in enumerate(then):
        name = old["name"]
        if (new := by_name.pop(name, None)) is None:
            yield f"{place}: {name} is gone"
        elif new["kind"] not in (old["kind"], POSITIONAL):
            yield f"{place}: {name} is of another kind"
        elif old["kind"] == POSITIONAL and now.index(new) != position:
            yield f"{place}: {name} has moved"
        elif "default" in old and not ("default" in new and same_default(old["default"], new["default"])):
            yield f"{place}: {name} has another default"
    yield from (
        f"{place}: {name} is new and required" for name, new in by_name.items() if "default" not in new
    )


def same_default(then, now):
    """A default such as `Search()` may have gained fields."""
    return then.items() <= now.items() if isinstance(then, dict) and isinstance(now, dict) else then == now


def test_every_public_name_is_where_it_was_and_takes_the_same_arguments(release):
    modules = [
        name for name in MODULES if name == "flowshop" or (release / f"flowshop/{name[9:]}.py").exists()
    ]
    released = json.loads(output_of(release, public_names.__file__, *modules))
    assert len(released) >= 3 and "solve" in released["flowshop"]

    broken = []
    for module, names in released.items():
        today = json.loads(public_names.as_json(public_names.public_names(module)))
        broken += broken_promises(module, {"members": names}, {"members": today})
    assert broken == []


@pytest.mark.parametrize(
    ("changed", "report"),
    [
        (lambda a, b=1, d=0, *, c=2, e=3: None, None),
        (lambda a=0, b=1, c=2: None, None),
        (lambda a, *, c=2: None, "b is gone"),
        (lambda a, d=0, b=1, *, c=2: None, "b has moved"),
        (lambda a, *, b=1, c=2: None, "b is of another kind"),
        (lambda a, b=5, *, c=2: None, "b has another default"),
        (lambda a, b=1, *, c: None, "c has another default"),
        (lambda a, b=1, *, c=2, d: None, "d is new and required"),
    ],
)
def test_a_changed_signature_is_reported_if_it_breaks_a_call(changed, report):
    then, now = map(public_names.promises_of, (lambda a, b=1, *, c=2: None, changed))
    assert list(broken_promises("f", then, now)) == ([f"f: {report}"] if report else [])


def test_the_task_has_the_name_that_queued_messages_carry(release):
    assert output_of(release, "-c", "from workers.connection import TASK; print(TASK)").strip() == TASK


def test_every_name_and_module_in_the_manual_still_imports(manual):
    names = set(re.findall(r"(?<![\w/.-])(?:flowshop|schemas|service|workers)(?:\.\w+)+", manual))
    for module, listed in re.findall(r"from (flowshop(?:\.\w+)*) import ([\w, ]+)", manual):
        names |= {f"{module}.{name.strip()}" for name in listed.split(",")}
    assert {"flowshop.warm_up", "flowshop.result", "flowshop.Problem"} <= names
    for name in names:
        pkgutil.resolve_name(name)

    scripts = set(re.findall(r"python -m ((?:benchmarks|tests)[\w.]*\w)", manual))
    assert len(scripts) >= 5
    for script in scripts:
        is_package = find_spec(script).submodule_search_locations is not None
        assert find_spec(f"{script}.__main__" if is_package else script)
        importlib.import_module(script)


def test_every_command_in_the_manual_still_runs_and_has_its_options(release, manual):
    lines = re.findall(r"\bflowshop (serve|api|worker|solve|fit)\b([^`#\n]*)", manual)
    for service in yaml.safe_load((release / "compose.yaml").read_text())["services"].values():
        if "redis" not in service.get("image", ""):
            command, *options = service["command"]
            lines.append((command, " ".join(options)))
    assert len(lines) > 20

    for command, rest in set(lines):
        shown = CliRunner().invoke(main, [command, "--help"])
        assert shown.exit_code == 0, shown.output
        assert set(re.findall(r"--[\w-]+", rest)) <= set(re.findall(r"--[\w-]+", shown.output)), rest
