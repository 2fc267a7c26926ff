"""Which sheets a new workbook opens with. The rest are hidden until they are used or asked for.

Nothing is ever hidden later: from then on, the tabs are the user's.
"""

from collections.abc import Iterable, Mapping

from scxl.schema.results import PLAN_TABLES
from scxl.schema.tables import TABLES
from scxl.studies.registry import STUDIES
from scxl.workbook import names
from scxl.workbook.blocks import Block

INPUTS = (names.SETTINGS, *TABLES)
RESULTS = (names.DASHBOARD, names.SCHEDULE, *PLAN_TABLES, names.ALL_EVENTS)
QUESTIONS = (
    *(
        name
        for study in STUDIES.values()
        for name in (study.sheet, *(table.name for table in study.own_tables))
    ),
    names.ROLL,
)
RAISED_BY_ROWS = (*names.HANDOUTS, "Changes", names.PROBLEMS, names.ALL_EVENTS)
"""The result sheets that come up in a planner once they have rows."""

_ALWAYS = ("Disruptions", "Orders", names.SETTINGS, "Nodes")
_TO_BEGIN_WITH = ("Lanes", "Supply", "Inventory", "Recipes", "Production", "Sales")
_BY_NEED = (
    *(*_ALWAYS, "Inventory", "Pipeline", "Forecast", "Lanes", "Arcs"),
    *("Production", "Supply", "Recipes", "Sales"),
)
"""A planner that holds a network opens with the first of these that are in use: what changes from
day to day, and then what seldom does."""
_MOST_INPUTS = 8
"""With Start, Dashboard, Calls and Actions, they make a dozen."""
_IN_A_RESULTS_FILE = (
    *("Bridge", "OrderPlan", "Shipments", "Runs", "Purchases", "Bottlenecks"),
    *("Trucks", "Disposals", "ForecastPlan", *RAISED_BY_ROWS),
)


def hidden_inputs(inputs: Mapping[str, Block]) -> set[str]:
    """The empty ones. A workbook with no network yet shows those that most networks need."""
    wanted = {*_ALWAYS, *(() if inputs["Nodes"].rows else _TO_BEGIN_WITH)}
    if not inputs["Arcs"].rows:
        wanted.add("Lanes" if "Lanes" in inputs else "Arcs")
    return {name for name, block in inputs.items() if not block.rows and name not in wanted}


def hidden_in_planner(inputs: Mapping[str, Block], results: Iterable[Block]) -> set[str]:
    blocks = {block.name: block for block in results}
    shown = {names.DASHBOARD, *(name for name in RAISED_BY_ROWS if blocks[name].rows)}
    shown.update(sheets_named(blocks[names.PROBLEMS]))
    in_use = [name for name in inputs if name not in hidden_inputs(inputs)]
    if inputs["Nodes"].rows:
        in_use = [name for name in _BY_NEED if name in in_use][:_MOST_INPUTS]
    return {*inputs, *RESULTS, *QUESTIONS} - {*shown, *in_use}


def hidden_in_results(results: Iterable[Block], *, has_plan: bool) -> set[str]:
    """An empty Calls or Actions is an answer too, and someone will look for it."""
    filled = {block.name for block in results if block.rows and block.name in _IN_A_RESULTS_FILE}
    planned = (*names.HANDOUTS, names.SCHEDULE) if has_plan else ()
    return set(RESULTS) - {names.DASHBOARD, "Summary", *planned, *filled}


def sheets_named(problems: Block) -> list[str]:
    """Problems links to these, and Excel cannot follow a link to a hidden sheet."""
    column = problems.header.index("Table")
    return list(dict.fromkeys(str(row[column]) for row in problems.rows if row[column]))
