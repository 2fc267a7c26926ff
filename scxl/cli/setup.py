"""The commands that connect Excel to this Python."""

from pathlib import Path
from typing import Annotated

import typer

from scxl.cli.terminal import say

NO_EXCEL = "The buttons need Excel for Windows or macOS. Here, run 'scxl plan' on the workbook."


def install() -> None:
    """Connect the buttons of your planners to this Python. It needs no admin rights."""
    from scxl.excel import installing

    computer = installing.Computer()
    if not computer.has_excel_macros:
        say(f"There is nothing to set up. {NO_EXCEL}")
        return
    for step in installing.install(computer):
        say(step)
    works, said = installing.trial_run(computer.python)
    if not works:
        say(f"A trial plan failed: {said} Install scxl again with pip.", "bold red")
        raise typer.Exit(1)
    say("Ready. Open planner.xlsm, enable its macros and click Re-plan.", "bold")


def doctor(
    workbook: Annotated[Path | None, typer.Argument(help="A planner to check as well.")] = None,
) -> None:
    """Check each link from Excel's buttons to the solver, and say how to mend it."""
    from scxl.excel.doctor import examine
    from scxl.excel.installing import Computer

    computer, sound = Computer(), True
    for finding in examine(computer, workbook):
        mark, style = ("FIX", "bold red") if finding.fix else ("ok ", "")
        say(f"{mark} {finding.link}: {finding.state}", style)
        if finding.fix:
            say(f"    {finding.fix}")
            sound = False
    if not computer.has_excel_macros:
        say(NO_EXCEL)
    if not sound:
        raise typer.Exit(1)
