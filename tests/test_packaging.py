"""What an installed copy holds. Other tests run on the checkout, and miss a file that the wheel lacks."""

import tomllib
from importlib import metadata
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
SETUP = PROJECT["tool"]["setuptools"]


def folder_of(package):
    return ROOT / SETUP["package-dir"].get(package, package.replace(".", "/"))


def test_the_wheel_takes_every_source_and_data_file():
    taken = {
        path
        for package in SETUP["packages"]
        for pattern in ["*.py", *SETUP["package-data"].get(package, [])]
        for path in folder_of(package).glob(pattern)
    }
    present = {
        path
        for top in ("flowshop", "schemas", "service", "workers", "examples")
        for path in (ROOT / top).rglob("[!.]*")
        if path.is_file() and path.suffix not in (".pyc", ".md")
    }
    assert present - taken == set()


def test_every_requirement_is_pinned_to_a_version_that_meets_it():
    lines = [line for line in (ROOT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
    pins = dict(line.split("==") for line in lines)
    extras = PROJECT["project"]["optional-dependencies"].values()
    for line in PROJECT["project"]["dependencies"] + [line for extra in extras for line in extra]:
        requirement = Requirement(line)
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier, line


def test_the_oldest_hiredis_that_we_allow_is_one_that_redis_uses():
    ours = next(Requirement(line) for line in PROJECT["project"]["dependencies"] if "hiredis" in line)
    theirs = next(Requirement(line) for line in metadata.requires("redis") if line.startswith("hiredis"))
    assert all(bound.version in theirs.specifier for bound in ours.specifier)


def test_the_command_is_installed():
    (command,) = metadata.entry_points(group="console_scripts", name="flowshop")
    assert {"serve", "api", "worker", "solve"} <= set(command.load().list_commands(None))


def test_compose_has_no_default_secret():
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    assert services["redis"]["command"][-1].startswith("${REDIS_PASSWORD:?")
    for name in ("api", "worker"):
        assert services[name]["environment"]["FLOWSHOP_API_KEYS"].startswith("${FLOWSHOP_API_KEYS:?")
        assert "${REDIS_PASSWORD:?" in services[name]["environment"]["FLOWSHOP_REDIS_URL"]
