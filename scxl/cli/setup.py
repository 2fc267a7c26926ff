"""The commands that connect Excel to this Python."""

from __future__ import annotations

import shutil
import sysconfig
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scxl.cli.terminal import say

if TYPE_CHECKING:
    from scxl.excel.doctor import Finding

NO_EXCEL = "The buttons need Excel for Windows or macOS. Here, run 'scxl plan' on the workbook."


def install() -> None:
    """Connect the buttons of your planners to this Python. It needs no admin rights."""
    from scxl.excel import installing
    from scxl.excel.doctor import examine_excel

    computer = installing.Computer()
    if not computer.has_excel_macros:
        say(f"There is nothing to set up. {NO_EXCEL}")
        return
    # Tried first, so that planners that work are never pointed at a Python that does not.
    trial = installing.trial_run(computer, computer.python)
    if trial.fix:
        say(f"Nothing was set up, since a trial plan failed: {trial.said}", "bold red")
        say(f"    {trial.fix}")
        raise typer.Exit(1)
    for step in installing.install(computer):
        say(step)
    scripts = sysconfig.get_path("scripts")
    if shutil.which("scxl", path=scripts) and not shutil.which("scxl"):
        say(f"To type 'scxl' in a terminal without its folder, add {scripts} to your PATH.")
    if _all_sound(finding for finding in examine_excel(computer) if finding.fix):
        say("Ready. Open planner.xlsm, enable its macros and click Re-plan.", "bold")
    else:
        say("Python is set up, but the buttons will not work until that is mended.", "bold")


def uninstall() -> None:
    """Disconnect the buttons from this Python. Your workbooks stay."""
    from scxl.excel import installing

    say(installing.uninstall(installing.Computer()))


def doctor(
    workbook: Annotated[Path | None, typer.Argument(help="A planner to check as well.")] = None,
) -> None:
    """Check each link from Excel's buttons to the solver, and say how to mend it."""
    from scxl.excel.doctor import examine
    from scxl.excel.installing import Computer

    computer = Computer()
    sound = _all_sound(examine(computer, workbook))
    if not computer.has_excel_macros:
        say(NO_EXCEL)
    if not sound:
        raise typer.Exit(1)


def _all_sound(findings: Iterable[Finding]) -> bool:
    """Prints each as it comes, with its fix."""
    sound = True
    for finding in findings:
        mark, style = ("FIX", "bold red") if finding.fix else ("ok ", "")
        say(f"{mark} {finding.link}: {finding.state}", style)
        if finding.fix:
            say(f"    {finding.fix}")
            sound = False
    return sound
