"""The result tables of `stress`."""

from scxl.schema.results import Field, ResultTable, Shown, texts
from scxl.studies.fields import GAP, LOST_DEMAND, NOTE, PROFIT, SERVICE, STATUS

STRESS = ResultTable(
    "Stress",
    "What losing each supplier, plant, warehouse and route costs, the worst first.",
    (
        Field(
            "element",
            Shown.TEXT,
            "The site or route knocked out, the stock lost or the goods delayed.",
        ),
        Field("profit_loss", Shown.MONEY, "Profit lost; blank if the outage leaves no plan."),
        Field(
            "time_to_survive",
            Shown.COUNT,
            "The longest outage from period 1 through which service can be kept, at any cost. "
            "Blank for lost stock.",
        ),
        Field("type", Shown.TEXT, "supplier, plant, warehouse, route, stock or delay."),
        STATUS,
        PROFIT,
        GAP,
        SERVICE["fill_rate"],
        SERVICE["late_orders"],
        SERVICE["cancelled_orders"],
        SERVICE["unfilled_orders"],
        NOTE,
        *LOST_DEMAND,
    ),
)


OUTAGES = ResultTable(
    "Outages",
    "The Disruptions rows that each outage stands for.",
    (
        *texts("name", "what", "node", "to", "mode", "item"),
        Field("start", Shown.PERIOD),
        Field("end", Shown.PERIOD),
        *texts("change"),
        Field("value", Shown.QUANTITY),
    ),
)


TABLES = (
    STRESS,
    OUTAGES,
)
TYPES = ("supplier", "plant", "warehouse", "route", "stock", "delay")
"""Of outage."""
