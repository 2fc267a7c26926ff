"""Earlier results, read back: as the accepted plan, or as the plan that was followed."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from scxl.common.problems import Refusal, refusal
from scxl.inputs.values.cell_values import parse_when
from scxl.network.network import Network
from scxl.network.scenario import scenario_name
from scxl.results.frames import summary_frame
from scxl.results.result import Result, Study
from scxl.schema.results import PLAN_TABLES, SUMMARY_ITEMS, Shown
from scxl.schema.settings import Settings
from scxl.storage.result_tables import read_hedge_table, read_result_tables
from scxl.studies.hedge.tables import PLANS

Earlier = str | PathLike[str] | Result | Study


def read_plan(path: Path) -> Result:
    """Raises Refusal for anything but the results of `scxl plan`."""
    tables = read_result_tables(path)
    typed = dict(zip(tables["Summary"]["item"], tables["Summary"]["value"], strict=True))
    try:
        figures = {
            i.name: _figure(typed[i.name], i.shown) for i in SUMMARY_ITEMS if i.name in typed
        }
        known = {name: figures[name] for name in ("status", "scenario", "profit", "bound", "gap")}
    except (ValueError, KeyError) as error:
        raise _refusal(f"The Summary of '{path}' is not as scxl wrote it ({error})") from error
    return Result(tables={**tables, "Summary": summary_frame(figures)}, **known)


def hedge_decisions(earlier: Earlier) -> pd.DataFrame | None:
    """None unless those are the results of a hedge. Raises Refusal if it found no plan."""
    if isinstance(earlier, Result | Study):
        decisions = earlier.tables.get(PLANS.name)
    else:
        decisions = read_hedge_table(Path(earlier))
    if decisions is not None and decisions.empty:
        raise refusal("Those results of a hedge hold no plan. Mend its problems, and hedge again.")
    return decisions


def with_accepted(network: Network, earlier: Earlier) -> Network:
    from scxl.results.changes import accepted_actions
    from scxl.studies.hedge.following import shared_actions

    if (decisions := hedge_decisions(earlier)) is not None:
        aligned = _aligned({PLANS.name: decisions}, network.settings)[PLANS.name]
        return replace(network, accepted=shared_actions(aligned))
    tables = _aligned(_plan(earlier).tables, network.settings)
    return replace(network, accepted=accepted_actions(tables))


def followed(network: Network, earlier: Earlier, scenario: str | None) -> Result:
    """The earlier plan, once the audit has found it to be a plan of this very input."""
    from scxl.audit import audit

    result = _plan(earlier)
    name = scenario_name(network, result.scenario)
    if scenario and scenario_name(network, scenario) != name:
        raise _refusal(f"Those results are for the scenario {name}, not {scenario}")
    if faults := audit(network, name, result.tables, result.profit or 0.0):
        raise refusal(
            f"Those results are not a plan of this input as it now stands. {faults[0].message} "
            "Roll the input that they were made from, and correct it afterwards."
        )
    return replace(result, problems=(), seconds={}, stopped=False)


def _plan(earlier: Earlier) -> Result:
    if isinstance(earlier, Study):
        raise _refusal(f"The answer of '{earlier.kind}' is no plan")
    result = earlier if isinstance(earlier, Result) else read_plan(Path(earlier))
    if not result.has_plan:
        raise _refusal(f"Those results hold no plan ({result.status})")
    return result


def _aligned(tables: Mapping[str, pd.DataFrame], settings: Settings) -> dict[str, pd.DataFrame]:
    """With periods counted from this input's start, where both have dates."""
    moved = {name: rows.copy() for name, rows in tables.items()}
    for name, rows in moved.items():
        for field in PLAN_TABLES.get(name, PLANS).fields:
            if settings.start and field.date in rows:
                dates = rows[field.date]
                periods = {d: parse_when(d.to_pydatetime(), settings) for d in set(dates.dropna())}
                rows[field.name] = dates.map(periods).astype("Int64")
    return moved


def _figure(text: str, shown: Shown) -> Any:
    if shown is Shown.TEXT:
        return text
    return float(text) if text else None


def _refusal(fault: str) -> Refusal:
    return refusal(f"{fault}. Give the workbook or the folder that 'scxl plan' saved for it.")
