"""The cores and memory that this process may use, which in a container are not the machine's."""

import math
import os
from collections.abc import Iterator
from pathlib import Path

import psutil

_ROOT = Path("/")


def available_cores(root: Path = _ROOT) -> int:
    """A quota of 1.5 cores counts as 2: fewer threads could not use it up."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = []
    for group in _control_groups(root, "cpu"):
        match _numbers(group, "cpu.max") or _numbers(
            group, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        ):
            case [quota, period] if period:
                quotas.append(math.ceil(quota / period))
    return max(1, min([cores or 1, *quotas]))


def available_memory(root: Path = _ROOT) -> int:
    """In bytes."""
    limits = [
        limit
        for group in _control_groups(root, "memory")
        for limit in _numbers(group, "memory.max") or _numbers(group, "memory.limit_in_bytes")
    ]
    return min([psutil.virtual_memory().total, *limits])


def _control_groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's groups and of their parents, in cgroup v1 and v2."""
    try:
        lines = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, name = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            group = Path(name.lstrip("/"))
            for level in (group, *group.parents):
                yield root / "sys/fs/cgroup" / controllers / level


def _numbers(group: Path, *names: str) -> list[int]:
    """Nothing if a file is missing or sets no limit, which it writes as `max` or -1."""
    try:
        words = [word for name in names for word in (group / name).read_text().split()]
    except OSError:
        return []
    return [int(word) for word in words] if all(word.isdecimal() for word in words) else []
