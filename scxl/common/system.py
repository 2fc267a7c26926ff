"""What the operating system allows this process."""

import os
import sys


def files_are_limited() -> bool:
    """If so, Python keeps a .pyc file that was cut short, and fails on it ever after."""
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_FSIZE)[0] != resource.RLIM_INFINITY


def cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1
