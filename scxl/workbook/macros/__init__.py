"""The workbook with buttons: its VBA, its ribbon, and what it remembers between clicks."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from scxl.inputs.network import Network
    from scxl.results.result import Result


def planner_workbook(
    network: Network | None, result: Result | None = None, baseline: Result | None = None
) -> bytes:
    """An .xlsm file that holds the network, or is blank, and opens on the result."""
    # Imported late, so that a click or `scxl install` does not load the layout of every sheet.
    from datetime import datetime

    from scxl.workbook.macros.build import build_planner

    return build_planner(network, result, baseline, made=datetime.now().replace(microsecond=0))
