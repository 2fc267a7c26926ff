"""The answers of SCXL_FIGURE and SCXL_ORDER_STATUS, which LookUps.bas searches."""

from collections import defaultdict
from hashlib import sha256

from scxl.results.result import Result
from scxl.workbook import names
from scxl.workbook.blocks import Block
from scxl.workbook.content.tables import cell
from scxl.workbook.packing import chunks, escaped, packed

WORST_FIRST = ("cancelled", "unfilled", "short", "late", "on time")
_LEFT = 99


def look_ups_block(result: Result) -> Block:
    """A digest, then a text of `|question|answer`. A question is `f:item` or `o:order~mmaterial`,
    with no material for the whole order."""
    lines = result.tables["OrderPlan"]
    statuses = defaultdict(list)
    for order, material, status in zip(
        lines["order"], lines["material"], lines["status"], strict=True
    ):
        for asked in ("", material):
            statuses[f"o:{escaped(str(order))}~m{escaped(asked)}"].append(status)
    answers = {f"f:{item.replace('_', '')}": cell(value) for item, value in result.figures.items()}
    answers |= {key: min(found, key=WORST_FIRST.index) for key, found in statuses.items()}
    text = "".join(f"|{key}|{packed([answer])}" for key, answer in answers.items()) + "|"  # type: ignore[list-item]
    digest = sha256(text.encode(errors="replace")).hexdigest()
    rows = [[part] for part in (digest, *chunks(text))]
    return Block(names.LOOK_UPS, names.CHART_DATA, 1, _LEFT, rows, since=2)
