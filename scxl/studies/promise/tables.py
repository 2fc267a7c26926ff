"""The result tables of `promise`."""

from scxl.schema.results import Field, ResultTable, Shown
from scxl.studies.fields import GAP, LINE, NOTE, ORDER, PROFIT, STATUS

PROMISE = ResultTable(
    "Promise",
    "When the new order can be delivered in full, and what that does to profit.",
    (
        Field("option", Shown.TEXT, "earliest, or nobody waits: no other order is pushed back."),
        Field("period", Shown.PERIOD, "When the last of it arrives; blank if never.", "date"),
        Field("periods_late", Shown.COUNT, "That period less the one asked for."),
        Field("profit_change", Shown.MONEY, "Profit with the order less profit without it."),
        Field("pushed_back", Shown.COUNT, "How many other order lines fare worse."),
        STATUS,
        PROFIT,
        GAP,
        NOTE,
    ),
)


PUSHED_BACK = ResultTable(
    "PushedBack",
    "The orders that give way if the new one is promised for the earliest period.",
    (
        *ORDER,
        Field("before", Shown.TEXT, "Its outcome without the new order."),
        Field("after", Shown.TEXT, "Its outcome with it."),
        Field("quantity_delayed", Shown.QUANTITY, "The most it is behind in any period."),
        LINE,
    ),
)


TABLES = (
    PROMISE,
    PUSHED_BACK,
)
