"""Where things are in the zip and once it is set up. The .cmd files spell the same paths."""

import os
from pathlib import Path

FILES = "files"
"""The zip's folder of all that users need not look at."""
PYTHON, PACKAGES, WORKBOOKS = "python", "packages.zip", "workbooks"
"""In FILES. The packages are zipped again, since Explorer takes minutes over so many files."""
SITE_PACKAGES = "Lib/site-packages"

SET_UP, REMOVE, COMMAND = "Set up.cmd", "Remove.cmd", "scxl.cmd"
DROP_FILES = {"plan": "Plan a workbook.cmd", "upgrade": "Upgrade a planner.cmd"}
PLANNER, BLANK_PLANNER = "planner.xlsm", "blank planner.xlsm"

CURRENT = "current.txt"
"""In the program folder: the name of the folder there whose Python is in use."""


def program_folder() -> Path:
    return Path(os.environ["LOCALAPPDATA"], "Programs", "scxl")


def command_folder() -> Path:
    """It holds COMMAND alone, so that no Python comes on the user's PATH with it."""
    return program_folder() / "bin"


def write_import_path(python: Path, *folders: str) -> None:
    """Gives an embeddable Python these folders after its own. It takes no others, so the user's
    PYTHONPATH and packages cannot break it."""
    (file,) = python.glob("python3*._pth")
    lines = (f"{file.stem}.zip", ".", *(folder.replace("/", "\\") for folder in folders))
    file.write_text("".join(f"{line}\n" for line in lines), "ascii", newline="\r\n")
