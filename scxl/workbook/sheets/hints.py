"""The examples over the Disruptions table, in the user's own names where there are any."""

from scxl.common.cells import Percent
from scxl.network.network import Network
from scxl.workbook.blocks import Block, Value
from scxl.workbook.canvas import Canvas, write_rows
from scxl.workbook.entry import tables_of
from scxl.workbook.sheets.page import NOTE
from scxl.workbook.style import NAVY, RULE

Example = dict[str, Value]
_TOP = 2
_TIGHT_PIXELS = 16


def add_examples(canvas: Canvas, block: Block, network: Network | None) -> None:
    """In line with the table's columns, so that a row can be copied into it."""
    sheet, columns = canvas.sheet(block.sheet), tables_of(network)[block.name].columns
    worded = network is None or network.settings.version > 1
    examples = _in_plain_words(network) if worded else _by_column(network)
    heading = "Examples, which are not planned. Type your own in the table below."
    heading += " Click − in the left margin to fold them away." * worded
    sheet.write_string(_TOP, 0, heading, canvas.style(**NOTE, bold=True, valign="vcenter"))
    look = NOTE | {"italic": True, "align": "left", "indent": 1, "valign": "top", "shrink": True}
    look |= {"bottom": 1, "bottom_color": RULE}
    for row, example in enumerate(examples, _TOP + 1):
        for k, column in enumerate(columns):
            value = example.get(column.name)
            own = {"num_format": "0%"} if isinstance(value, Percent) else {}
            word = {"font_color": NAVY, "italic": False} if column.name == "what" else {}
            style = canvas.style(**look | own | word)
            sheet.write_blank(row, k, None, style)
            write_rows(sheet, row, k, [[value]], style)
        last = example is examples[-1]
        if worded:
            sheet.set_row_pixels(row, _TIGHT_PIXELS + 6 * last, None, {"level": 1})
        elif last:
            sheet.set_row_pixels(row, 28)
    sheet.outline_settings(symbols_below=False)
    refusal = "This is only an example, and is not planned. Type in the table below."
    rule = {"validate": "custom", "value": "=FALSE", "error_message": refusal}
    sheet.data_validation(_TOP + 1, 0, _TOP + len(examples), len(block.header) - 1, rule)


def _in_plain_words(network: Network | None) -> list[Example]:
    """One for each word, and one for a `Table.column`."""
    at, days = _subjects(network), {"start": 2, "end": 5}
    events: list[tuple[str, str, Example]] = [
        ("a flood", "site closed", {"node": at["stock"]["node"]} | days),
        ("a blocked road", "route closed", at["route"] | days),
        ("a breakdown", "line down", at["plant"] | days),
        ("a shortage", "capacity down by", at["source"] | days | {"value": Percent(0.3)}),
        ("a price rise", "cost up by", at["source"] | {"start": 2, "value": Percent(0.15)}),
        ("a slow border", "transit delayed by", at["route"] | days | {"value": "3 days"}),
        ("a late vessel", "shipment late", at["shipment"] | {"value": "10 days"}),
        ("a fire", "stock lost", at["stock"] | {"value": Percent(0.5)}),
        ("a quarantine", "stock held", at["stock"] | {"end": 5}),
        ("wanted later", "order moved", at["order"] | {"value": "2 days"}),
        ("not wanted", "order withdrawn", at["order"]),
        ("a promotion", "demand up by", at["market"] | days | {"value": Percent(0.2)}),
        ("any one figure", "Supply.cost", at["source"] | days | {"change": "add", "value": 1}),
    ]
    return [{"name": f"Example: {name}", "what": what, **rest} for name, what, rest in events]


def _by_column(network: Network | None) -> list[Example]:
    """For format 1, which has no plain words."""
    at = _subjects(network)
    events: list[tuple[str, str, Example, int | None, str, float]] = [
        ("plant down", "Production.capacity", at["plant"], 5, "set", 0),
        ("route closed", "Arcs.capacity", at["route"], 8, "set", 0),
        ("supplier short", "Supply.capacity", at["source"], 10, "multiply", 0.5),
        ("delay", "Arcs.lead_time", at["route"], 6, "add", 3),
        ("price up for good", "Supply.cost", at["source"], None, "multiply", 1.2),
    ]
    return [
        {"name": f"Example: {name}", "what": what, **where}
        | {"start": 2, "end": end, "change": change, "value": value}
        for name, what, where, end, change, value in events
    ]


def _subjects(network: Network | None) -> dict[str, Example]:
    """The cells that select one thing of each kind."""
    found: dict[str, Example] = {
        "plant": {"node": "My plant"},
        "route": {"node": "My plant", "to": "My depot", "mode": "truck"},
        "source": {"node": "My supplier", "item": "My material"},
        "stock": {"node": "My depot", "item": "My product"},
        "shipment": {"ref": "My container"},
        "order": {"ref": "My order"},
        "market": {"node": "My customer"},
    }
    if network is None:
        return found
    if network.production:
        found["plant"] = {"node": network.production[0].plant}
    if arc := max(network.arcs, key=lambda arc: arc.lead_time or 0, default=None):
        found["route"] = {"node": arc.origin, "to": arc.to, "mode": arc.mode}
    if offer := max(network.supply, key=lambda row: bool(row.capacity and row.cost), default=None):
        found["source"] = {"node": offer.supplier, "item": offer.material}
    if store := max(network.inventory, key=lambda row: row.initial or 0, default=None):
        found["stock"] = {"node": store.node, "item": store.material}
    for goods in network.pipeline[:1]:
        place: Example = {"node": goods.node, "item": goods.material}
        found["shipment"] = {"ref": goods.ref} if goods.ref else place
    for order in network.orders[:1]:
        market: Example = {"node": order.customer, "item": order.material}
        found["order"], found["market"] = {"ref": order.order} if order.order else market, market
    return found
