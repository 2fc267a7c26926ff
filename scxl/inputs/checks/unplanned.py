"""Columns of the user's that say something which scxl does not act on."""

import re
from collections import Counter
from collections.abc import Sequence

from scxl.common.cells import Cell
from scxl.common.spelling import as_text, bare, quoted
from scxl.common.wording import listing
from scxl.inputs.tables.headers import heading_key

_SHELF_LIFE = re.compile(
    r"shelflife|expir|bestbefore|useby|sellby|haltbar|verfall|^(?:mhd|bbd|sled|vfdat|mhdhb|exp)"
    r"(?:date)?$"
)
_CHANGEOVER = re.compile(r"changeover|umrust")
_UNIT = re.compile(
    r"uom|unitofmeasure|mengeneinheit|^(?:(?:base|sales|order|stock|qty|weight)?unit|um|me|bun|su"
    r"|bme|vme|meins|vrkme|einheit|unite|unidad)$"
)
_UNITS = "kg g t to ton tons tonne tonnes mt lb lbs l ml hl m m2 m3 ea each pc pcs pce st stk pal"
_PER = re.compile(r"^(?:per|pro|(?:price|cost)per|pric(?:e|ing)unit|preiseinheit|pe|peinh|kpein)$")
_CURRENCY = re.compile(r"currency|wahrung|^(?:curr?|ccy|crcy|waers|waerk)$")
_STATUS = re.compile(r"status|state|gbst[ak]|lfst[ak]")
_ENDED = (
    "closed complete completed cancelled canceled rejected deleted void delivered received "
    "fulfilled done inactive obsolete blocked erledigt abgeschlossen geschlossen storniert "
    "abgesagt geliefert geloscht gesperrt"
)
_SENT = "shipped invoiced billed fakturiert versandt"
"""That ends an order, but not goods under way."""
_YES = ("x", "y", "yes", "true", "1", "ja")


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
    if _CURRENCY.search(key) and len({bare(text) for text in (*values, currency)} - {""}) > 1:
        return f"{name} ({shown}) is not read: currencies are not converted. Use one throughout."
    return ""


def ended(table: str, heading: str, cells: Sequence[Cell]) -> tuple[Counter[str], list[str]]:
    """The values that mark rows as over, with their counts; and the column's other values."""
    words = {*_ENDED.split(), *(_SENT.split() if table == "Orders" else ())}
    counts = Counter(as_text(cell) for cell in cells if cell is not None)
    if heading_key(heading).removeprefix("is").removesuffix("flag") in words:
        words = (
            set(_YES)
            if set(map(bare, counts)) - set(map(str, range(2)))
            <= {*_YES, "n", "no", "false", "nein"}
            else set()
        )
    elif _STATUS.search(heading_key(heading)) and set(map(bare, counts)) <= set("abc"):
        words = {"c"}  # SAP's letters for open, partly done and done.
    over = Counter({text: count for text, count in counts.items() if bare(text) in words})
    return over, [text for text in counts if text not in over]
