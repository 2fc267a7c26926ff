"""Buttons and worksheet functions: the only code that imports xlwings."""

import atexit
import sys


def spare_other_excels() -> None:
    """As Python exits on Windows, xlwings would kill every Excel in which it sees no workbook."""
    if engine := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(engine.cleanup)


# A macro's command has imported xlwings by now, and any import that follows may fail.
spare_other_excels()
