"""The processor time that Linux's control groups allow this process, as a container's CPU limit sets it."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

PROCESS = Path("/proc/self")
# By the type of the file system: the files that hold a quota and its period, in that order.
_QUOTA_FILES = {"cgroup2": ("cpu.max",), "cgroup": ("cpu.cfs_quota_us", "cpu.cfs_period_us")}


def cpu_quota() -> float | None:
    """In cores: the tightest quota of the process's group and of those above it. None without any."""
    quotas = []
    with suppress(OSError):  # Not Linux.
        for folder, files in _groups():
            with suppress(OSError, ValueError):  # No such controller here, or the quota is "max".
                quota, period = (int(word) for file in files for word in (folder / file).read_text().split())
                if quota > 0:
                    quotas.append(quota / period)
    return min(quotas, default=None)


def _groups() -> Iterator[tuple[Path, tuple[str, ...]]]:
    own = {}
    for line in _lines("cgroup"):
        _, controllers, group = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = Path(group)
    for line in _lines("mountinfo"):
        mount, _, file_system = line.partition(" - ")
        kind = file_system.partition(" ")[0]
        if kind not in own:
            continue
        # A container may see only a branch of the tree, and then `top` is that branch's path.
        top, point = (Path(_unescaped(field)) for field in mount.split(" ")[3:5])
        if own[kind].is_relative_to(top) and ".." not in own[kind].parts:
            below = own[kind].relative_to(top)
            for level in (below, *below.parents):
                yield point / level, _QUOTA_FILES[kind]


def _lines(name: str) -> list[str]:
    return [os.fsdecode(line) for line in (PROCESS / name).read_bytes().splitlines()]


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda found: chr(int(found[1], 8)), field)
