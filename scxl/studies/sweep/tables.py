"""The result tables of `sweep`."""

from scxl.schema.results import Field, ResultTable, Shown
from scxl.studies.fields import BOUND, GAP, LOST_DEMAND, NOTE, PROFIT, SERVICE, STATUS, VARYING

SWEEP_FIGURES = (
    PROFIT,
    SERVICE["cancelled_orders"],
    SERVICE["late_quantity"],
    SERVICE["fill_rate"],
    SERVICE["shipments"],
    SERVICE["warehouse_stock"],
)
"""The columns of Sweep that are drawn as heat maps."""


SWEEP = ResultTable(
    "Sweep",
    "One row per point of the grid; the last axis changes fastest.",
    (
        Field(
            VARYING,
            Shown.MIXED,
            "NAME:COLUMN. A number; whens and spans are in periods, and 50% is 0.5.",
        ),
        STATUS,
        PROFIT,
        GAP,
        *SWEEP_FIGURES[1:],
        SERVICE["late_orders"],
        SERVICE["unfilled_orders"],
        BOUND,
        NOTE,
        *LOST_DEMAND,
    ),
)


TABLES = (SWEEP,)


VARIED_COLUMNS = ("value", "start", "end", "ramp_in", "ramp_out")
"""The columns of Disruptions that an axis may vary."""
