"""How Excel starts Python: with none of what a terminal adds, such as an activated conda."""

import ctypes
import os
import sys
from collections.abc import Sequence
from pathlib import Path

_FROM_LOGIN = ("USER", "LOGNAME", "SHELL", "TMPDIR", "__CF_USER_TEXT_ENCODING", "LD_LIBRARY_PATH")
_AFTER_PROFILE = (
    'if (. ~/.bash_profile) >/dev/null 2>&1; then . ~/.bash_profile >/dev/null 2>&1; fi; exec "$@"'
)
_QUERY_TOKEN = 0x000A


def excels_environment(home: Path) -> dict[str, str]:
    """The variables of a program that the user starts from the desktop."""
    if sys.platform == "win32":
        return _from_registry()
    kept = {name: os.environ[name] for name in _FROM_LOGIN if name in os.environ}
    return kept | {"HOME": str(home), "PATH": "/usr/bin:/bin:/usr/sbin:/sbin"}


def as_applescript_runs(command: Sequence[str]) -> list[str]:
    """xlwings' AppleScript reads ~/.bash_profile first, unless that fails. It never reads zsh's."""
    return ["/bin/sh", "-c", _AFTER_PROFILE, "sh", *command]


if sys.platform == "win32":

    def _from_registry() -> dict[str, str]:
        token, block = ctypes.c_void_p(), ctypes.c_void_p()
        this_process = ctypes.c_void_p(-1)
        windows = ctypes.windll
        if not windows.advapi32.OpenProcessToken(this_process, _QUERY_TOKEN, ctypes.byref(token)):
            raise ctypes.WinError()
        try:
            if not windows.userenv.CreateEnvironmentBlock(ctypes.byref(block), token, False):
                raise ctypes.WinError()
        finally:
            windows.kernel32.CloseHandle(token)
        variables, address = {}, block.value or 0
        while entry := ctypes.wstring_at(address):
            name, _, value = entry.partition("=")
            if name:
                variables[name] = value
            address += len(entry.encode("utf-16-le", "surrogatepass")) + 2
        windows.userenv.DestroyEnvironmentBlock(block)
        return variables
