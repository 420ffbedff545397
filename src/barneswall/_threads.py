"""How many threads a call may use."""

import functools
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from barneswall import _checks

_limit: ContextVar[int | None] = ContextVar("thread_limit", default=None)


def default_threads() -> int:
    """For a call that is not given `threads`: those of the call around it, or else the fewest that anything allows."""
    return _limit.get() or min(limits().values())


@contextmanager
def limited_to(threads: int | None) -> Iterator[None]:
    """Makes a call's `threads` hold for every call within it, in a user's decoder too."""
    token = _limit.set(_checks.threads(threads) or _limit.get())
    try:
        yield
    finally:
        _limit.reset(token)


def limits() -> dict[str, int]:
    """Each limit that is in force, by its name."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    found = {
        "BARNESWALL_THREADS": _our_variable(),
        "OMP_NUM_THREADS": _count(os.environ.get("OMP_NUM_THREADS", "").split(",")[0]),  # A list is for nested teams.
        "the container's CPU quota": cpu_quota(Path("/")),
        "the affinity mask": min(cores, _checks.MAX_THREADS),
    }
    return {name: count for name, count in found.items() if count}


@functools.cache
def cpu_quota(root: Path) -> int | None:
    """The tightest quota of this process's control groups, in cores rounded up. Versions 1 and 2 are read."""
    quotas = []
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controllers and "cpu" not in controllers.split(","):
                continue
            files = ["cpu.cfs_quota_us", "cpu.cfs_period_us"] if controllers else ["cpu.max"]
            group = Path(path.lstrip("/"))
            # A container may be told its path on the host, yet have its own group mounted at the top.
            for folder in (root / "sys/fs/cgroup" / controllers / part for part in (group, *group.parents)):
                with suppress(OSError, ValueError, ZeroDivisionError):  # No quota reads "max", or -1.
                    quota, period = map(int, " ".join((folder / name).read_text() for name in files).split())
                    quotas += [math.ceil(quota / period)] if quota > 0 else []
    return min(quotas, default=None)


def _our_variable() -> int | None:
    text = os.environ.get("BARNESWALL_THREADS", "")
    if text.strip() and not _count(text):
        raise ValueError(f"BARNESWALL_THREADS is {text!r}, but must be a whole number of 1 or more, or unset")
    return _count(text)


def _count(text: str) -> int | None:
    return int(text) if text.strip().isdecimal() and len(text) < 20 else None
