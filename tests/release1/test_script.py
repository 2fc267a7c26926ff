"""A script written against release 1 still runs."""

import os
import subprocess
import sys
from pathlib import Path

import scxl


def test_the_whole_api_and_command_line_of_release_1(tmp_path):
    under_test = str(Path(scxl.__file__).parents[1])
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("script.py")],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": under_test, "HOME": str(tmp_path), "PYTHONOPTIMIZE": ""},
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.endswith("Every step passed.\n")
