"""The worksheet functions. Their VBA wrappers and help are in scxl/workbook/macros.

Only planners of release 1 call `figure` and `order_status`. Later ones look those up in VBA.

xlwings turns type hints into converters, and takes `str` and `list` to mean cells as they are: a
number in a cell still arrives as a float.

A failure is returned as text that begins with #scxl, never as a traceback.
"""

import logging
import math
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

import pandas as pd
import xlwings as xw

from scxl.common.blanks import is_blank
from scxl.common.problems import Refusal, refusal
from scxl.excel.planner import Planner, bounds
from scxl.excel.reading import read_area, read_inputs
from scxl.inputs.reading import read_disruptions
from scxl.network.expansion import with_disruptions
from scxl.network.network import Network, Reading
from scxl.network.scenario import scenario_name
from scxl.planning.replanner import plan_network
from scxl.results.result import Result
from scxl.schema.columns import label
from scxl.schema.settings import BASELINE
from scxl.studies.arguments import name_among
from scxl.workbook.content.look_ups import WORST_FIRST
from scxl.workbook.macros import state
from scxl.workbook.macros.areas import sized

MOST_REMEMBERED = 256
LONGEST_TEXT = 255
"""In an array that a function returns."""
_summaries: OrderedDict[str, list[list[Any]]] = OrderedDict()
_plans: dict[str, tuple[object, Result]] = {}
"""By workbook: the digest of the plan on show, and that plan."""
log = logging.getLogger(__name__)


def _in_words(function: Callable[..., object]) -> Callable[..., object]:
    @wraps(function)
    def answer(*arguments: object) -> object:
        try:
            return function(*arguments)
        except Refusal as refused:
            return f"#scxl: {refused.problems[0]}"[:LONGEST_TEXT]
        except Exception as error:
            log.exception("The worksheet function '%s' failed", function.__name__)
            return f"#scxl: could not finish ({type(error).__name__})."

    return answer


@xw.func  # type: ignore[untyped-decorator]
@xw.arg("item", err_to_str=True)  # type: ignore[untyped-decorator]
@_in_words
def figure(item: str) -> list[Any]:
    figures = _plan_on_show().figures
    return [_plain(figures[name_among("figure", item, figures)])]


@xw.func  # type: ignore[untyped-decorator]
@xw.arg("order", err_to_str=True)  # type: ignore[untyped-decorator]
@xw.arg("material", err_to_str=True)  # type: ignore[untyped-decorator]
@_in_words
def order_status(order: str, material: str = "") -> str:
    lines = _plan_on_show().tables["OrderPlan"]
    lines = lines[lines["order"] == name_among("order", order, lines["order"])]
    if not is_blank(material):
        lines = lines[lines["material"] == name_among("material", material, lines["material"])]
    return str(min(lines["status"], key=WORST_FIRST.index))


@xw.func  # type: ignore[untyped-decorator]
@xw.arg("scenario", err_to_str=True)  # type: ignore[untyped-decorator]
@_in_words
def what_if(disruptions: xw.Range, scenario: str = "") -> list[list[Any]]:
    if disruptions is None:
        raise refusal("Give a range of cells laid out like Disruptions, with its headers.")
    planner = Planner(xw.Book.caller())
    page = Planner(disruptions.sheet.book).page(disruptions.sheet.name)
    extra = read_area(page, bounds(disruptions))
    usual = _valid(read_inputs(planner))
    network = _valid(read_disruptions(usual, extra))
    asked = None if is_blank(scenario) else name_among("scenario", scenario, network.scenarios)
    name = scenario_name(network, asked)
    # A row with no scenario would otherwise be left out of a what-if on the baseline.
    own, typed = usual.as_typed().disruptions, network.as_typed().disruptions
    added = (replace(row, scenario=row.scenario or BASELINE) for row in typed[len(own) :])
    network = with_disruptions(network, (*own, *added))
    key = state.inputs_key(network, name)
    if key not in _summaries:
        _summaries[key] = _summary(plan_network(network, name, explain=False))
        if len(_summaries) > MOST_REMEMBERED:
            _summaries.popitem(last=False)
    return _summaries[key]


def _plan_on_show() -> Result:
    planner = Planner(xw.Book.caller())
    page, area = planner.named(state.PLAN)
    _, (digest,) = page.values(sized(area.top, area.left, 2, 1))
    if planner.name not in _plans or _plans[planner.name][0] != digest:
        kept = state.unpack(planner.column(state.PLAN), Result)
        if kept is None:
            raise refusal("There is no plan yet. Click Re-plan.")
        _plans[planner.name] = digest, kept.result
    return _plans[planner.name][1]


def _valid(reading: Reading) -> Network:
    if reading.network is None:
        raise Refusal(*(problem for problem in reading.problems if problem.severity == "error"))
    return reading.network


def _summary(result: Result) -> list[list[Any]]:
    rows = [[label(item), _plain(value)] for item, value in result.figures.items()]
    errors = [problem for problem in result.problems if problem.severity == "error"]
    return rows + [["Problem", str(problem)[:LONGEST_TEXT]] for problem in errors[:3]]


def _plain(value: Any) -> Any:
    """Excel has no infinity, and shows an empty answer as 0."""
    if isinstance(value, str):
        return value[:LONGEST_TEXT]
    return "" if pd.isna(value) or not math.isfinite(value) else float(value)
