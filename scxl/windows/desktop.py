"""The user's own corner of Windows: Documents, PATH, the list of apps, and opening a file."""

import ctypes
import os
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from scxl.common.version import __version__
from scxl.windows import layout

APP_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\scxl"
_DOCUMENTS = 5
_ALL_WINDOWS, _SETTING_CHANGED, _SKIP_IF_HUNG = 0xFFFF, 0x001A, 0x0002


def documents() -> Path:
    """Wherever it is, which is often on OneDrive or a server."""
    if sys.platform == "win32":
        buffer = ctypes.create_unicode_buffer(1024)
        if not ctypes.windll.shell32.SHGetFolderPathW(None, _DOCUMENTS, None, 0, buffer):
            return Path(buffer.value)
    return Path.home()


def open_file(path: Path) -> None:
    """As a double-click would."""
    if sys.platform == "win32":
        try:
            os.startfile(path, cwd=path.parent)
        except OSError as error:
            print(f"Windows could not open {path}: {error.strerror}")


def register() -> None:
    """Lists scxl under Settings > Apps, and lets any new terminal find the command."""
    winreg = import_module("winreg")
    entry = {
        "DisplayName": "scxl",
        "DisplayVersion": __version__,
        "InstallLocation": str(layout.program_folder()),
        "UninstallString": f'"{layout.program_folder() / layout.REMOVE}"',
    }
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, APP_KEY) as key:
        for name, value in entry.items():
            winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)
    _put_on_path(wanted=True)


def unregister() -> None:
    winreg = import_module("winreg")
    with suppress(FileNotFoundError):
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, APP_KEY)
    _put_on_path(wanted=False)


def _put_on_path(*, wanted: bool) -> None:
    """The other entries stay as they are, with their %VARIABLES% unexpanded."""
    winreg, folder = import_module("winreg"), str(layout.command_folder())
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            old, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            old, kind = "", winreg.REG_EXPAND_SZ
        others = [each for each in old.split(";") if old and each.casefold() != folder.casefold()]
        new = ";".join([*others, folder] if wanted else others)
        if new == old:
            return
        if new:
            winreg.SetValueEx(key, "Path", 0, kind, new)
        else:
            winreg.DeleteValue(key, "Path")
    if sys.platform == "win32":  # Explorer would otherwise hand on the old PATH until sign-out.
        ctypes.windll.user32.SendMessageTimeoutW(
            _ALL_WINDOWS, _SETTING_CHANGED, None, "Environment", _SKIP_IF_HUNG, 1000, None
        )
