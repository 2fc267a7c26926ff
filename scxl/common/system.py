"""What the operating system allows this process."""

import os
import sys
from pathlib import Path


def files_are_limited() -> bool:
    """If so, Python keeps a .pyc file that was cut short, and fails on it ever after."""
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_FSIZE)[0] != resource.RLIM_INFINITY


def cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def memory() -> int:
    """The bytes installed, or a container's share of them."""
    import psutil  # Only large inputs need it.

    installed = int(psutil.virtual_memory().total)
    try:
        return min(installed, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return installed
