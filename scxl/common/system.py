"""What the operating system allows this process."""

import sys


def files_are_limited() -> bool:
    """If so, Python keeps a .pyc file that was cut short, and fails on it ever after."""
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_FSIZE)[0] != resource.RLIM_INFINITY
