"""What stands at the top of each printed page of Calls and Actions."""

from datetime import datetime

from scxl.results.result import Result
from scxl.workbook import names
from scxl.workbook.blocks import Block
from scxl.workbook.content import words

_AGAINST = {
    "accepted plan": "Changes to the accepted plan",
    "baseline": "Changes to the baseline",
    "nothing": "All that the plan does",
}


def page_headers_block(result: Result, made: datetime | None) -> Block:
    """A sheet and its header in each row. In a header, `&` begins a code unless it is doubled."""
    scenario = f"Scenario: {words.clipped(result.scenario, 50)}".replace("&", "&&")
    details = {"Actions": _AGAINST.get(str(result.figures.get("actions_against")), "")}
    rows = [
        (name, words.stamp(made, scenario, details.get(name, "")) if made else "No plan yet")
        for name in names.HANDOUTS
    ]
    return Block(names.PAGE_HEADERS, names.CHART_DATA, 4, 16, rows, since=2)
