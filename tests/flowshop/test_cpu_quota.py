"""Control groups as Linux shows them, laid out in a temporary folder."""

import os
import subprocess
import sys

import pytest

from flowshop.runtime import cpu_quota
from flowshop.runtime.threads import usable_cores

CORES = 64
V2 = "30 25 0:26 / {folder} rw,nosuid shared:4 - cgroup2 cgroup2 rw"
V1 = "33 32 0:30 /docker/abc {folder}/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct"
V1_GROUPS = "5:cpuset:/other\n4:cpu,cpuacct:/docker/abc\n0::/"


@pytest.fixture
def cores_with(tmp_path, monkeypatch):
    monkeypatch.setattr(cpu_quota, "PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(CORES), raising=False)

    def cores(groups, mounts, files):
        tree = tmp_path / "control groups"
        for name, text in files.items():
            (tree / name).parent.mkdir(parents=True, exist_ok=True)
            (tree / name).write_text(f"{text}\n")
        mounts = mounts.format(folder=str(tree).replace(" ", r"\040"))
        (tmp_path / "mountinfo").write_text(f"22 1 8:1 / / rw - ext4 /dev/sda1 rw\n{mounts}\n")
        (tmp_path / "cgroup").write_text(f"{groups}\n")
        return usable_cores()

    return cores


@pytest.mark.parametrize(
    ("limit", "cores"),
    [
        ("200000 100000", 2),
        ("250000 100000", 3),
        ("10000 100000", 1),
        ("200000 50000", 4),
        ("9900000 100000", CORES),
        ("max 100000", CORES),
        ("", CORES),
    ],
)
def test_a_containers_limit_is_rounded_up_and_never_adds_cores(cores_with, limit, cores):
    assert cores_with("0::/", V2, {"cpu.max": limit}) == cores


@pytest.mark.parametrize(
    ("pod", "own", "cores"), [(300000, "max", 3), (300000, 500000, 3), (300000, 200000, 2)]
)
def test_the_tightest_group_on_the_way_up_counts(cores_with, pod, own, cores):
    files = {
        "pods/a:1/cpu.max": f"{pod} 100000",
        "pods/a:1/own/cpu.max": f"{own} 100000",
        "pods/neighbour/cpu.max": "100000 100000",
    }
    assert cores_with("0::/pods/a:1/own", V2, files) == cores


@pytest.mark.parametrize(("quota", "cores"), [(150000, 2), (-1, CORES)])
def test_version_1_where_only_the_containers_branch_is_mounted(cores_with, quota, cores):
    files = {"cpu,cpuacct/cpu.cfs_quota_us": quota, "cpu,cpuacct/cpu.cfs_period_us": 100000}
    assert cores_with(V1_GROUPS, f"{V1}\n{V2}", files) == cores


def test_the_limit_of_a_group_that_the_process_is_outside_of_does_not_count(cores_with):
    assert cores_with("0::/../elsewhere", V2, {"cpu.max": "100000 100000"}) == CORES


@pytest.mark.usefixtures("cores_with")
def test_a_system_without_control_groups_has_all_its_cores():
    assert usable_cores() == CORES


def test_counting_cores_does_not_load_the_compiler():
    program = "import sys, flowshop.runtime.threads as t; t.usable_cores(); sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
