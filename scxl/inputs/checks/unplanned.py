"""Columns of the user's that say something which scxl does not act on."""

import re
from collections.abc import Sequence

from scxl.common.cells import Cell
from scxl.common.spelling import as_text, bare, quoted
from scxl.common.wording import listing
from scxl.inputs.tables.extract import Extract
from scxl.inputs.tables.headers import heading_key
from scxl.inputs.values.cell_values import is_figure
from scxl.inputs.values.numbers import currency_in

_SHELF_LIFE = re.compile(
    r"shelflife|expir|bestbefore|useby|sellby|haltbar|verfall|ablauf|peremp|caduc|scadenzalotto|houdba"
    r"|validade|保质期|有效期|賞味|^(?:mhd|bbd|bbe|sled|vfdat|mhdhb|exp|dlc|dluo|ddm|tht)+(?:date)?$"
)
_CHANGEOVER = re.compile(r"changeover|umrust")
_UNIT = re.compile(
    r"uom|unitofmeasure|mengeneinheit|^(?:(?:base|sales|order|stock|qty|weight)?unit|um|me|bun|su"
    r"|bme|vme|meins|vrkme|einheit|unite|unidad)$"
)
_UNITS = "kg g t to ton tons tonne tonnes mt lb lbs l ml hl m m2 m3 ea each pc pcs pce st stk pal"
_PER = re.compile(
    r"^(?:per|pro|je|pe|peinh|kpein|unitedeprix|unidaddeprecio|(?:pric(?:e|ing)|cost|preis|prix|"
    r"precio|prezzo|prijs)(?:per|pro|par|por|unit|einheit|bas(?:e|is)|qty|quantity))$"
)
_DELIVERED = re.compile(r"(?<!un)(?:shipped|delivered|fulfilled|cancell?ed|geliefert)")
_REMAINING = re.compile(r"open|offen|remain|rest|outstanding|balance|backlog|^un(?!it)")
_CURRENCY = re.compile(r"currency|wahrung|^(?:curr?|ccy|crcy|waers|waerk)$")


def delivered(heading: str, extract: Extract) -> str:
    """The warning for a column which shows that an order's quantity is not what it is owed."""
    key, ours = heading_key(heading), extract.place.headings.get("quantity", "Quantity")
    if extract.table != "Orders" or _REMAINING.search(bare(ours)) or re.search("date|datum", key):
        return ""
    pairs = zip(extract.extras[heading], extract.cells.get("quantity", ()), strict=False)
    figures = ((as_text(cell), as_text(ordered)) for cell, ordered in pairs if is_figure(cell))
    if _REMAINING.search(key) and re.search("q(?:uanti)?t[ye]|menge|livrer", key):
        differs = any(text != ordered for text, ordered in figures)
    else:  # Ones alone are a flag.
        differs = bool(_DELIVERED.search(key)) and any(
            t.strip("0.,") and t != "1" for t, _ in figures
        )
    if not differs:
        return ""
    return (
        f"{quoted(heading)} is not read: all of {quoted(ours)} is planned, so that must be what "
        "is still owed."
    )


def unplanned(heading: str, cells: Sequence[Cell], currency: str) -> str:
    """The warning for this column, if it needs one."""
    key, name = heading_key(heading), quoted(heading)
    values = list(dict.fromkeys(as_text(cell) for cell in dict.fromkeys(cells) if cell is not None))
    shown = listing([quoted(value) for value in values]) if values else ""
    if not values:
        return ""
    if _SHELF_LIFE.search(key):
        return (
            f"{name} is not read: scxl does not plan shelf life, so it may hold and ship goods "
            "that have expired. Check the plan's stock by hand."
        )
    if _CHANGEOVER.search(key):
        return (
            f"{name} is not read: scxl does not plan changeovers from one product to another. "
            "Setup cost in Production is paid for each run."
        )
    by_values = len(values) > 1 and set(map(bare, values)) <= set(_UNITS.split())
    if _UNIT.search(key) or by_values:
        return (
            f"{name} ({shown}) is not read: units of measure are not converted. Each material "
            "must be counted in one unit, in every table."
        )
    if _PER.search(key) and values != ["1"]:
        return (
            f"{name} ({shown}) is not read: units are not converted, so each price and cost is "
            "taken to be for one unit. Divide them first."
        )
    coded = len(values) > 1 and all(currency_in(value) == value for value in values)
    named = {currency_in(text.upper()) or bare(text) for text in (*values, currency)} - {""}
    if (coded or _CURRENCY.search(key)) and len(named) > 1:
        return f"{name} ({shown}) is not read: currencies are not converted. Use one throughout."
    return ""
