"""How many cores this process can keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def usable_cores(root: Path = Path("/")) -> int:
    """A container sees all of its host's cores, but is held to a quota of their time."""
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min([seen, *(math.ceil(quota) for quota in _quotas(root) if quota > 0)]))


def _quotas(root: Path) -> Iterator[float]:
    """In cores: that of its control group, and of each group above it. A group without one has "max" or -1."""
    groups, own = root / "sys/fs/cgroup", Path()
    with suppress(OSError, StopIteration):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
        own = Path(next(line for line in lines if line.startswith("0::/")).removeprefix("0::/"))
    for group in (own, *own.parents):
        with suppress(OSError, ValueError):
            quota, period = (groups / group / "cpu.max").read_text().split()
            yield int(quota) / int(period)
    with suppress(OSError, ValueError):
        old = groups / "cpu"
        yield int((old / "cpu.cfs_quota_us").read_text()) / int((old / "cpu.cfs_period_us").read_text())
