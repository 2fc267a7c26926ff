"""Saves a new input: a blank one, a copy, or the one that a roll gives."""

from pathlib import Path
from typing import Any

from scxl.common.problems import Problem
from scxl.common.progress import Watcher
from scxl.network.network import Network
from scxl.storage import saving


def save_new_input(
    out: Path, network: Network | None, watcher: Watcher | None = None, **limits: Any
) -> list[Problem]:
    """A workbook with buttons opens on its plan, so that one is solved first."""
    if network is None or out.suffix.lower() != ".xlsm":
        return saving.save_input(out, network)
    from scxl.planning.baseline import plan_with_baseline
    from scxl.workbook.files import as_laid_out

    network = as_laid_out(network)
    result, baseline = plan_with_baseline(network, watcher=watcher, **limits)
    warnings = saving.save_input(out, network, result, baseline)
    if not result.has_plan:
        message = (
            f"'{out.name}' opens without a plan ({result.status}). Its Problems sheet says why."
        )
        warnings.append(Problem("warning", "", "", message))
    return warnings
