"""The result tables of `compare`."""

from scxl.schema.results import Field, ResultTable, Shown, texts
from scxl.studies.fields import GAP, LINE, NOTE, ORDER, PROFIT, SERVICE, STATUS, VARYING

SCENARIOS = ResultTable(
    "Scenarios",
    "Each scenario against the baseline.",
    (
        *texts("scenario"),
        STATUS,
        PROFIT,
        Field("profit_change", Shown.MONEY, "Its profit less the baseline's."),
        GAP,
        SERVICE["fill_rate"],
        NOTE,
    ),
)


COMPARE = ResultTable(
    "Compare",
    "The Summary of each scenario, side by side.",
    (
        Field("item", Shown.TEXT, "The name of one of the Summary's items."),
        Field(VARYING, Shown.MIXED, "Its value in this scenario."),
    ),
)


ORDER_DIFFERENCES = ResultTable(
    "OrderDifferences",
    "The orders whose outcome depends on the scenario.",
    (*ORDER, Field(VARYING, Shown.TEXT, "Its outcome in this scenario."), LINE),
)


ACTION_DIFFERENCES = ResultTable(
    "ActionDifferences",
    "What is bought, made, shipped, scrapped or sold differently, the largest difference first.",
    (
        Field("action", Shown.TEXT, "buy, run, ship, scrap or sell forecast."),
        *texts("node", "to", "mode", "item"),
        Field(VARYING, Shown.QUANTITY, "The total over the horizon in this scenario."),
        Field("difference", Shown.QUANTITY, "The largest of those totals less the smallest."),
        Field("moved", Shown.QUANTITY, "As difference, but period by period, added up."),
    ),
)


TABLES = (
    SCENARIOS,
    COMPARE,
    ORDER_DIFFERENCES,
    ACTION_DIFFERENCES,
)
