"""Where every button enters Python."""

import logging
import subprocess
import sys
import time
from contextlib import suppress

import xlwings as xw

from scxl.common.problems import Refusal
from scxl.excel.editing import NotPutBack, wait_for_excel
from scxl.excel.home import log_path, logging_to_file, only_worker
from scxl.excel.planner import Planner
from scxl.excel.platforms import Mac
from scxl.excel.watching import tell
from scxl.workbook.macros import state

APPLE_EVENT_TIMED_OUT = -1712
log = logging.getLogger(__name__)


def click(action: str) -> None:
    """Whatever happens, the user sees a sheet or a sentence, and never a traceback."""
    sys.__dict__.pop("tracebacklimit", None)  # The macro sets it in case scxl cannot be imported.
    try:
        with logging_to_file():
            unsaid = _click(action)
    except OSError as error:
        unsaid = f"scxl needs to write to {error.filename}, and cannot: {error.strerror}."
    if unsaid:
        _say_without_excel(unsaid)


def _click(action: str) -> str | None:
    """Returns a message that Excel would not show."""
    try:
        planner = _calling_planner()
        excel = planner.app.pid
    except Exception:
        log.exception("The calling workbook was not found")
        return _unreachable()
    with only_worker(excel) as alone:
        if not alone:
            return None  # The status bar already shows the work that is under way.
        message, mode = _attempt(planner, action)
    if message:
        try:
            planner.platform.alert(planner.app, message, critical=mode == "critical")
        except Exception:
            log.exception("Excel did not show a message")
            return message if mode == "critical" else None
    return None


def _unreachable() -> str:
    advice = "Close any dialog box in Excel, save the workbook and click again."
    if sys.platform == "darwin":
        advice = "Allow it under System Settings > Privacy & Security > Automation."
    return (
        f"Python could not reach this workbook. {advice} If that does not help, 'scxl doctor' "
        f"checks the set-up. The details are in {log_path()}"
    )


def _calling_planner() -> Planner:
    """On macOS the user may already be typing in a cell, and Excel does not answer till then."""
    deadline = time.monotonic() + Mac.patience
    while True:
        try:
            return Planner(xw.Book.caller())
        except Exception as error:
            timed_out = getattr(error, "errornumber", None) == APPLE_EVENT_TIMED_OUT
            if not timed_out or time.monotonic() >= deadline:
                raise


def _attempt(planner: Planner, action: str) -> tuple[str | None, str]:
    try:
        tell(planner, "Reading the inputs...")
        planner.survey()
        planner.require_unprotected([state.SHEET])
        wait_for_excel(planner)
        if planner.app.calculation == "manual":
            planner.app.calculate()
        # Imported late, so that the status bar speaks before the solver has loaded.
        from scxl.excel.actions import ACTIONS

        return ACTIONS[action](planner), "info"
    except Refusal as refusal:
        return "\n\n".join(map(str, refusal.problems[:5])), "critical"
    except Exception as error:
        log.exception("The button '%s' failed", action)
        return _apology(error), "critical"
    finally:
        tell(planner, False)


def _apology(error: Exception) -> str:
    if isinstance(error, NotPutBack):
        outcome = (
            "Excel stopped answering while scxl was writing, so some sheets are half written. "
            "Click Re-plan to write the results again. If you were rolling forward, go back to "
            "the copy that was kept."
        )
    elif isinstance(error, MemoryError):
        outcome = "scxl ran out of memory. Plan fewer periods, or close other programs."
    else:
        outcome = "scxl could not finish. Your inputs and the last plan are as they were."
    return f"{outcome}\n\nThe details are in {log_path()}"


def _say_without_excel(message: str) -> None:
    if sys.platform == "darwin":
        # xlwings would show it by asking Excel, which is just what has failed.
        script = ["on run argv", 'display alert "scxl" message (item 1 of argv)', "end run"]
        command = ["osascript", *(part for line in script for part in ("-e", line)), message]
        with suppress(OSError):
            subprocess.run(command, capture_output=True, check=False)
    raise SystemExit(message)
