"""What happens to workbooks that are dropped on one of the zip's .cmd files."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from scxl.cli.app import carry_out
from scxl.storage.ownership import is_open
from scxl.windows import desktop, layout

COMMAND_LINE = "SCXL_COMMAND_LINE"
"""The variable in which the .cmd file passes on how it was started."""


def handle_drop(action: str, arguments: Sequence[str]) -> int:
    """Runs the command on each file, and opens what it saves. Returns the worst exit code."""
    file = layout.DROP_FILES[action]
    paths = dropped(file, os.environ.get(COMMAND_LINE, "")) or [*map(Path, arguments)]
    if not paths:
        print(f"Save your workbook, then drag it from its folder and drop it on '{file}'.")
        return 2
    codes = []
    for path in paths:
        print(f"{path.name}:")
        if is_open(path):
            print("It is open or read-only. Changes that you have not saved are left out.")
        code, saved = carry_out([action, str(path.absolute())])
        if saved:
            desktop.open_file(saved)
        codes.append(code)
        print()
        sys.stdout.flush()
    return max(codes)


def dropped(file: str, command_line: str) -> list[Path]:
    """The paths in Explorer's own command line. It quotes only those with a space, so cmd.exe
    cuts one like R&D.xlsx short before the .cmd file sees it."""
    found = re.search(rf'/c ""[^"]*\\{re.escape(file)}" (.*)"\s*$', command_line, re.IGNORECASE)
    words = re.findall(r'"([^"]+)"|([^" ]+)', found[1]) if found else []
    return [Path(quoted or bare) for quoted, bare in words]
