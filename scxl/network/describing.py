"""Rows, periods and amounts in the user's words."""

from collections.abc import Iterable

from scxl.schema import rows
from scxl.schema.settings import Settings


def moment(settings: Settings, period: int) -> str:
    """`period 3`, or `period 3 (6 Jan 2027)` where there are dates."""
    return f"period {period}{_dates(settings, period, period)}"


def stretch(settings: Settings, periods: Iterable[int]) -> str:
    """`periods 3 to 9`, or `4 periods from 3 to 9` if some between them are missing."""
    ordered = sorted({int(period) for period in periods})
    first, last = ordered[0], ordered[-1]
    if first == last:
        return moment(settings, first)
    opening = "periods" if len(ordered) == last - first + 1 else f"{len(ordered)} periods from"
    return f"{opening} {first} to {last}{_dates(settings, first, last)}"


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


def _dates(settings: Settings, first: int, last: int) -> str:
    dates = [settings.date_of(period) for period in (first, last)]
    shown = " to ".join(dict.fromkeys(f"{date.day} {date:%b %Y}" for date in dates if date))
    return f" ({shown})" if shown else ""
