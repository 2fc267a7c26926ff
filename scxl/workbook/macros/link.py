"""How a planner finds Python: what the workbook, its macros and `scxl install` agree on."""

from importlib.util import find_spec
from pathlib import Path

PYTHON_SETTING = "SCXL_PYTHON"
"""Our line in the user's xlwings.conf, and on Windows the variable that a macro copies it to."""
MAC_LAUNCHER = ".scxl/python"
"""A script in the user's home that starts Python, whose own path may hold spaces."""

CONFIG_SHEET = "xlwings.conf"
CONFIG = {
    "INTERPRETER_WIN": f"%{PYTHON_SETTING}%",
    "INTERPRETER_MAC": f"$HOME/{MAC_LAUNCHER}",
    # Finding the workbook's folder fails on OneDrive and SharePoint.
    "ADD_WORKBOOK_TO_PYTHONPATH": "false",
    # The rest overrule whatever the user has set for other workbooks.
    "USE UDF SERVER": "False",
    "DEBUG UDFS": "False",
    "SHOW_ERROR_POPUPS": "True",
    "CONDA PATH": "",
    "CONDA ENV": "",
    "PYTHONPATH": "",
}


def xlwings_folder() -> Path:
    """Found without importing xlwings, which on Windows ends idle Excel processes at exit."""
    spec = find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'xlwings'")
    return Path(spec.origin).parent
