"""The cache of compiled kernels across real processes, on a copy of the package with one tiny kernel."""

import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import flowshop

ROOT_USER = os.geteuid() == 0
STRANGER = 54321
KERNEL = "from flowshop.solver.kernels.jit import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n"
# Python may be installed where only root can read, so the user changes once numba has loaded all it needs.
START = """
import json, os, resource, sys, tempfile, types
import numba
from numba.core.registry import cpu_target
cpu_target.target_context.refresh()
import flowshop.runtime.threads, flowshop.solver
if user := os.environ.get("AS_USER"):
    numba.njit(lambda: 0)()
    os.setgroups([]), os.setgid(int(user)), os.setuid(int(user))
tempfile.tempdir = os.environ["TEMPORARY"]

from flowshop.solver.kernels.deep.tiny import double
if os.environ.get("DISK_FULL"):
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
flowshop.solver.engine = types.SimpleNamespace(solve=lambda *_: double(21))
flowshop.runtime.threads.usable_cores = lambda: 1
notices = []
flowshop.warm_up(lambda: notices.append(1))
assert double(21) == 42
if os.environ.get("FURTHER_TYPE"):
    assert double(0.25) == 0.5
print(json.dumps({"compiled": (numba.int64,) in double.stats.cache_misses, "announced": bool(notices)}))
"""
COLD, WARM = {"compiled": True, "announced": True}, {"compiled": False, "announced": False}


class Image:
    """Sources and a cache that their owner has filled, as a Docker image has them."""

    def __init__(self, folder):
        self.folder, self.cache, self.package = folder, folder / "cache", folder / "flowshop"
        self.said = ""

    def start(self, read_only=False, **variables):
        """No permission binds root, who therefore meets a read-only cache as another user."""
        settings = {"FLOWSHOP_CACHE_DIR": str(self.cache), "TEMPORARY": str(self.folder / "tmp")}
        if read_only:
            subprocess.run(["chmod", "-R", "a-w", self.cache], check=True)
            settings |= {"AS_USER": str(STRANGER)} if ROOT_USER else {}
        done = subprocess.run(
            [sys.executable, "-c", START],
            cwd=self.folder,
            env=os.environ | settings | variables,
            capture_output=True,
            text=True,
            umask=0o022,
        )
        assert done.returncode == 0, done.stderr
        self.said = done.stderr
        return json.loads(done.stdout)


@pytest.fixture(scope="module")
def built():
    with tempfile.TemporaryDirectory() as name:  # Other users cannot enter pytest's folders.
        image = Image(Path(name).resolve())
        shutil.copytree(Path(flowshop.__file__).parent, image.package)
        (image.package / "solver/kernels/deep").mkdir()
        (image.package / "solver/kernels/deep/tiny.py").write_text(KERNEL)
        (image.folder / "tmp").mkdir()
        (image.folder / "tmp").chmod(0o1777)
        subprocess.run(["chmod", "-R", "a+rX", image.folder], check=True)
        assert image.start() == COLD
        image.cache.rename(image.folder / "filled")
        yield image


@pytest.fixture
def image(built):
    shutil.copytree(built.folder / "filled", built.cache)
    yield built
    subprocess.run(["chmod", "-R", "u+w", built.cache], check=True)
    shutil.rmtree(built.cache)


def test_a_cache_that_cannot_be_written_is_still_loaded_and_a_further_type_still_compiles(image):
    assert (image.start(read_only=True, FURTHER_TYPE="1"), image.said) == (WARM, "")


@pytest.mark.parametrize("kept_bytes", [0, 100])
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_file_is_compiled_again_and_replaced(image, ending, kept_bytes):
    (file,) = image.cache.glob(f"**/*.{ending}")
    os.truncate(file, kept_bytes)
    assert image.start()["compiled"] and "is damaged" in image.said
    assert (image.start(), image.said) == (WARM, "")


def test_a_kernel_that_cannot_be_saved_still_runs(image):
    assert image.start(DISK_FULL="1", FURTHER_TYPE="1") == WARM
    assert "Cannot keep a kernel" in image.said and "Traceback" not in image.said


def test_another_processor_says_that_it_compiles_and_keeps_the_result(image):
    assert image.start(NUMBA_CPU_NAME="generic") == COLD
    assert len(list(image.cache.glob("*/complete"))) == 2


@pytest.mark.parametrize("temporary", ["tmp", "missing"])
def test_with_nowhere_to_keep_kernels_it_compiles_and_names_the_remedy(image, temporary):
    started = image.start(read_only=True, NUMBA_CPU_NAME="generic", TEMPORARY=str(image.folder / temporary))

    assert started == COLD
    assert f"in {image.cache}: Permission denied" in image.said and "FLOWSHOP_CACHE_DIR" in image.said
    assert list((image.folder / "tmp").iterdir()) == []


@pytest.fixture
def find_folder(image, monkeypatch):
    """The choice of the folder alone, which needs no process of its own."""
    from flowshop.solver.kernels import cache_folder

    monkeypatch.setattr(cache_folder, "_PACKAGE", image.package)
    monkeypatch.setenv("FLOWSHOP_CACHE_DIR", str(image.cache))
    (filled,) = image.cache.iterdir()
    assert cache_folder.find_cache_folder() == filled
    return cache_folder.find_cache_folder


@pytest.mark.parametrize("source", ["solver/kernels/deep/tiny.py", "solver/shop.py", "time/clock.py"])
def test_a_changed_source_starts_a_new_cache(image, find_folder, source):
    file, before = image.package / source, find_folder()
    text = file.read_bytes()
    file.write_bytes(text + b"\n")
    after = find_folder()
    file.write_bytes(text)

    assert after != before


def test_the_folders_name_covers_every_module_that_kernels_take_something_from():
    from flowshop.solver.kernels.cache_folder import COMPILED_SOURCES

    package = Path(flowshop.__file__).parent
    covered = {source for pattern in COMPILED_SOURCES for source in package.glob(pattern)}
    texts = [text for source in covered if re.search("^@(kernel|inline)", text := source.read_text(), re.M)]
    modules = {name for text in texts for name in re.findall(r"^from (flowshop\S*) import", text, re.M)}

    assert {"flowshop.time.clock", "flowshop.solver.shop"} <= modules
    assert {Path(importlib.util.find_spec(name).origin) for name in modules} <= covered


@pytest.mark.parametrize("asked", ["get_host_cpu_name", "get_host_cpu_features"])
def test_the_processor_is_told_by_the_machine_and_not_only_by_numbas_variables(image, asked):
    other = {"get_host_cpu_name": "'generic'", "get_host_cpu_features": "llvm.FeatureMap()"}[asked]
    program = (
        f"import llvmlite.binding as llvm; llvm.{asked} = lambda: {other}\n"
        "from flowshop.solver.kernels.jit import CACHE_FOLDER; print((CACHE_FOLDER / 'complete').exists())"
    )
    environment = os.environ | {"FLOWSHOP_CACHE_DIR": str(image.cache)}

    assert (
        subprocess.check_output([sys.executable, "-c", program], cwd=image.folder, env=environment)
        == b"False\n"
    )


SPOILERS = {"open to all": lambda folder: folder.chmod(0o777)}
if ROOT_USER:  # Nobody else can give a folder away.
    SPOILERS["a stranger's"] = lambda folder: os.chown(folder, STRANGER, STRANGER)
    SPOILERS["inside a stranger's"] = lambda folder: os.chown(folder.parent, STRANGER, STRANGER)


@pytest.mark.parametrize("how", SPOILERS)
def test_a_folder_that_another_user_could_change_is_not_loaded(image, find_folder, how):
    SPOILERS[how](find_folder())

    chosen = find_folder()

    assert list(chosen.iterdir()) == []
    assert (chosen.parent == image.cache) == (how != "inside a stranger's")
