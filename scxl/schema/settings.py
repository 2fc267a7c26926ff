"""The Settings sheet: each field is one setting."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Final, Literal

from scxl.schema.columns import Kind, column, columns_of

FORMAT_VERSION = 2
REPLACEMENT: Final = "replacement"
BASELINE = "baseline"
CURRENT = "current"
PLAN_GAP = 0.001
STUDY_GAP = 0.005
TIME_LIMIT = 60.0
NEW_SETTINGS: dict[str, str | int] = {
    "period": "day",
    "late_penalty": 1,
    "end_penalty": REPLACEMENT,
    "shortfall_penalty": 1,
    "format": FORMAT_VERSION,
}
"""What a blank input starts with. Its penalties leave a plan after any outage."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    periods: int = column(Kind.COUNT, "How many periods to plan.", required=True)
    start: datetime | None = column(
        Kind.DATE, "The date on which period 1 begins.", blank="periods are numbers only"
    )
    period: timedelta = column(
        Kind.LENGTH,
        "The length of a period, such as day, week or 12 hours.",
        default=timedelta(days=1),
        blank="day",
    )
    late_penalty: float | None = column(
        Kind.NUMBER,
        "Used for orders with no late penalty of their own or in Sales.",
        unit="money per unit and period",
        blank="those orders may not be late",
    )
    cancel_penalty: float | None = column(
        Kind.NUMBER,
        "Used for orders with no cancel penalty of their own or in Sales.",
        unit="money per order",
        blank="those orders may not be cancelled",
    )
    end_penalty: float | Literal["replacement"] | None = column(
        Kind.NUMBER,
        "Used where Inventory has no end penalty. Type replacement for what a unit costs to bring "
        "there. With a blank, a long outage often leaves no plan at all.",
        word=REPLACEMENT,
        unit="money per unit",
        blank="closing stock must equal its target",
    )
    shortfall_penalty: float | None = column(
        Kind.NUMBER,
        "Used where Inventory has no shortfall penalty.",
        unit="money per unit and period",
        blank="safety stock must be kept",
    )
    keep_share: float | None = column(
        Kind.NUMBER, "Used where Inventory has no keep share.", unit="share", blank="1"
    )
    scenario: str | None = column(
        Kind.NAME, "Which scenario to plan.", refers="scenario", blank=CURRENT
    )
    gap: float | None = column(
        Kind.NUMBER,
        "Stop once the plan is proven this close to the best possible.",
        unit="share",
        blank=f"{PLAN_GAP}; {STUDY_GAP} in sweep and stress",
    )
    time_limit: float | None = column(
        Kind.NUMBER,
        "Stop after this long and keep the best plan found.",
        unit="seconds",
        blank=f"{TIME_LIMIT:g}",
    )
    currency: str | None = column(Kind.NAME, "Shown beside money in the results.")
    freeze: float | None = column(
        Kind.SPAN,
        "Keep the shipments and runs of the accepted plan for this long.",
        unit="periods",
        blank="nothing is frozen",
        rare=True,
    )
    change_penalty: float | None = column(
        Kind.NUMBER,
        "Charged on each unit by which a shipment or run differs from the accepted plan.",
        unit="money per unit",
        blank="0",
        rare=True,
    )
    decimal_mark: str | None = column(
        Kind.CHOICE,
        "How to read numbers kept as text, such as 1,250.",
        choices=("point", "comma"),
        blank="settled from the data",
        rare=True,
    )
    date_order: str | None = column(
        Kind.CHOICE,
        "How to read dates kept as text, such as 03/04/2027.",
        choices=("day first", "month first"),
        blank="settled from the data",
        rare=True,
    )
    encoding: str | None = column(
        Kind.NAME,
        "The code page of CSV files that are not Unicode, such as windows-1252.",
        blank="settled from the data",
        rare=True,
    )
    format: int | None = column(Kind.COUNT, "The version of the scxl format.", blank="1", rare=True)

    @property
    def version(self) -> int:
        """The format that the input is in."""
        return self.format or 1

    @property
    def flat_end_penalty(self) -> float | None:
        """None with `replacement`, which gives every Inventory row a penalty of its own."""
        return None if isinstance(self.end_penalty, str) else self.end_penalty

    def date_of(self, period: int) -> datetime | None:
        """When a period begins, or None where periods are numbers only."""
        return None if self.start is None else self.start + (period - 1) * self.period


SETTINGS = columns_of(Settings)
