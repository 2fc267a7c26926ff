"""The programs that `.ci/tools` installs. Without them, the tests that need them are skipped."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TOOLS = Path(os.environ.get("SCXL_TOOLS", "")).absolute()


def needs_tools(what):
    reason = f"{what}: run .ci/tools FOLDER, and set SCXL_TOOLS to that folder"
    return pytest.mark.skipif(not os.environ.get("SCXL_TOOLS"), reason=reason)
