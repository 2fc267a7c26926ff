"""An example of each common disruption."""

from scxl.network.network import Network
from scxl.schema.tables import TABLES
from scxl.workbook.blocks import Block, Value
from scxl.workbook.canvas import Canvas, write_rows
from scxl.workbook.entry import EXAMPLE_ROWS
from scxl.workbook.sheets.page import NOTE


def add_examples(canvas: Canvas, block: Block, network: Network | None) -> None:
    """Over the table and in line with its columns, in the user's own names where there are any."""
    sheet, top = canvas.sheet(block.sheet), 2
    heading = "Examples, which are not planned. Type your own in the table below."
    sheet.write_string(top, 0, heading, canvas.style(**NOTE, bold=True, valign="vcenter"))
    look = {"italic": True, "align": "left", "indent": 1, "valign": "top", "shrink": True}
    for row, example in enumerate(_examples(network), top + 1):
        values = [example.get(column.name) for column in TABLES[block.name].columns]
        write_rows(sheet, row, 0, [values], canvas.style(**NOTE, **look))
    sheet.set_row_pixels(top + EXAMPLE_ROWS - 1, 28)
    refusal = "This is only an example, and is not planned. Type in the table below."
    rule = {"validate": "custom", "value": "=FALSE", "error_message": refusal}
    sheet.data_validation(top + 1, 0, top + EXAMPLE_ROWS - 1, len(block.header) - 1, rule)


def _examples(network: Network | None) -> list[dict[str, Value]]:
    plant: dict[str, Value] = {"node": "My plant"}
    route: dict[str, Value] = {"node": "My plant", "to": "My depot", "mode": "truck"}
    source: dict[str, Value] = {"node": "My supplier", "item": "My material"}
    if network and network.production:
        plant = {"node": network.production[0].plant}
    if network and network.arcs:
        arc = max(network.arcs, key=lambda arc: arc.lead_time or 0)
        route = {"node": arc.origin, "to": arc.to, "mode": arc.mode}
    if network and network.supply:
        source = {"node": network.supply[0].supplier, "item": network.supply[0].material}
    events: list[tuple[str, str, dict[str, Value], int | None, str, float]] = [
        ("plant down", "Production.capacity", plant, 5, "set", 0),
        ("route closed", "Arcs.capacity", route, 8, "set", 0),
        ("supplier short", "Supply.capacity", source, 10, "multiply", 0.5),
        ("delay", "Arcs.lead_time", route, 6, "add", 3),
        ("price up for good", "Supply.cost", source, None, "multiply", 1.2),
    ]
    return [
        {"name": f"Example: {name}", "what": what, **where}
        | {"start": 2, "end": end, "change": change, "value": value}
        for name, what, where, end, change, value in events
    ]
