"""What Remove does before it deletes the program folder, which a Python inside it cannot."""

import os
from pathlib import Path

import psutil

from scxl.cli.app import run
from scxl.windows import desktop, layout


def remove() -> int:
    if _is_in_use(layout.program_folder()):
        print("scxl is still at work. Close Excel and scxl's other windows, then run this again.")
        return 1
    if code := run(["uninstall"]):
        return code
    desktop.unregister()
    return 0


def _is_in_use(folder: Path) -> bool:
    others = (each for each in psutil.process_iter(["exe"]) if each.pid != os.getpid())
    programs = (Path(each.info["exe"]) for each in others if each.info["exe"])
    return any(program.is_relative_to(folder) for program in programs)
