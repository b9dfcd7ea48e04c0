"""The cores and the memory that this process may use, within the quotas of its cgroup.

SLURM, Docker and systemd all limit a job by a cgroup, of version 1 or 2. Dask and loky read these
files too, but neither is a dependency of a plain install.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

CGROUPS = Path("/sys/fs/cgroup")
MEMBERSHIP = Path("/proc/self/cgroup")


def available_cores() -> int:
    """The cores that this process may run on, or its CPU quota rounded up if that is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [*_limits("cpu", "cpu.max"), *_limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us")]
    return min([cores or 1, *(math.ceil(quota / period) for quota, period in quotas)])


def available_memory() -> int:
    """The machine's memory in bytes, or the cgroup's limit if that is less."""
    limits = [*_limits("memory", "memory.max"), *_limits("memory", "memory.limit_in_bytes")]
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return min([installed, *(limit for (limit,) in limits)])


@cache
def _limits(controller: str, *names: str) -> list[list[int]]:
    """The numbers in these files, for each enclosing cgroup that sets a limit."""
    found = []
    for folder in _cgroups(controller):
        with suppress(OSError, ValueError):  # "max" and -1 mean that there is no limit
            numbers = [int(word) for name in names for word in (folder / name).read_text().split()]
            if min(numbers) > 0:
                found.append(numbers)
    return found


def _cgroups(controller: str) -> Iterator[Path]:
    """This process's cgroup and those around it. A container sees its own as the root."""
    with suppress(OSError, ValueError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(path.lstrip("/"))
                yield from (CGROUPS / controllers / each for each in (own, *own.parents))
