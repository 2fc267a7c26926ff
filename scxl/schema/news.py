"""The plain words that Disruptions.what takes from format 2, beside the `Table.column` forms."""

from dataclasses import dataclass
from enum import Enum


class Takes(Enum):
    """What a word's Value holds."""

    NOTHING = "nothing"
    PERCENTAGE = "a percentage"
    UNITS = "units or a percentage; blank is all"
    DELAY = "a span or a percentage"
    MOVE = "a span, or the new date"


@dataclass(frozen=True)
class Word:
    what: str
    table: str
    """The table whose rows it selects; empty where the node and the item decide."""
    takes: Takes
    help: str


SITE_CLOSED, STOCK_LOST, STOCK_HELD = "site closed", "stock lost", "stock held"
ORDER_WITHDRAWN = "order withdrawn"

_WORDS = (
    Word(SITE_CLOSED, "Nodes", Takes.NOTHING, "Nothing is made, leaves or arrives there."),
    Word("route closed", "Arcs", Takes.NOTHING, "Nothing leaves by that route."),
    Word("line down", "", Takes.NOTHING, "The resource, or the plant's recipes, cannot be used."),
    Word(
        "capacity down by",
        "",
        Takes.PERCENTAGE,
        "The site, route or resource can do that much less.",
    ),
    Word(
        "cost up by", "", Takes.PERCENTAGE, "Buying, making, shipping or holding there costs more."
    ),
    Word("transit delayed by", "Arcs", Takes.DELAY, "Goods that leave from now on take longer."),
    Word("shipment late", "Pipeline", Takes.MOVE, "Goods already under way arrive later."),
    Word(
        STOCK_LOST, "Inventory", Takes.UNITS, "Opening stock is gone. The end target does not move."
    ),
    Word(STOCK_HELD, "Inventory", Takes.UNITS, "Opening stock must stay where it is, through End."),
    Word("order moved", "Orders", Takes.MOVE, "The order falls due at another time."),
    Word(
        ORDER_WITHDRAWN,
        "Orders",
        Takes.NOTHING,
        "The customer no longer wants it, and no penalty is due.",
    ),
    Word("demand up by", "", Takes.PERCENTAGE, "Orders and forecasts grow."),
)
WORDS = {word.what: word for word in _WORDS}

STOCK_EVENTS = (STOCK_LOST, STOCK_HELD, "Inventory.initial")
"""They are about the opening stock."""

MOVES = ("Pipeline.arrives", "Orders.due")

ONE_OFF = (*MOVES, "Pipeline.quantity", "Inventory.initial", STOCK_LOST, ORDER_WITHDRAWN)
"""They change a row once, where the others change a figure period by period."""


def sets_a_date(what: str, change: str | None) -> bool:
    """Whether the value of such a row is a *when*."""
    return change == "set" and (
        what in MOVES or (what in WORDS and WORDS[what].takes is Takes.MOVE)
    )
