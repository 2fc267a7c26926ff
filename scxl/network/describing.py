"""Rows in the user's words."""

from scxl.schema import rows


def order_name(order: rows.Order, line: int) -> str:
    return order.order or f"line {line}"


def describe(row: rows.Row) -> str:
    match row:
        case rows.Arc():
            by = f" by {row.mode}" if row.mode else ""
            return f"{row.material} from {row.origin} to {row.to}{by}"
        case rows.Lane():
            return f"{row.origin} to {row.to}{f' by {row.mode}' if row.mode else ''}"
        case rows.Supply() | rows.OpenWindow():
            return f"{row.material} from {row.supplier}"
        case rows.Inventory() | rows.Arrival():
            return f"{row.material} at {row.node}"
        case rows.Production():
            return f"{row.recipe} at {row.plant}"
        case rows.Sales() | rows.Order() | rows.Forecast():
            return f"{row.material} for {row.customer}"
        case rows.Node():
            return row.node
        case rows.Resource() | rows.ResourceHold():
            return row.resource
        case rows.Material():
            return row.material
        case _:
            return f"row {row.row}"
