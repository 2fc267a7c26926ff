"""The result tables as arrays over the input's rows. Rows that fit no input row are reported."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scxl.audit.findings import Findings
from scxl.audit.terms.scenario import Terms
from scxl.common.arrays import Floats, Ints
from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.results import PLAN_TABLES
from scxl.schema.tables import TABLE_OF, TABLES

_LATER_TABLES = ("Trucks", "ResourceUse", "Disposals", "ForecastPlan", "ClosingStock")
"""Results that release 1 saved lack them."""

_QUANTITY = {"Trucks": "trucks", "ResourceUse": "used", "ForecastPlan": "delivered"}
_MAY_BE_ZERO = ("Stock", "ForecastPlan")


@dataclass(frozen=True)
class Listing:
    """One result table, whose rows each belong to a row of the input and a period."""

    name: str
    frame: pd.DataFrame
    owners: Sequence[rows.Row]
    owner: Ints
    period: Ints
    quantity: Floats

    def at(self, by_period: Floats | Ints) -> Floats:
        """Each listed row's value in an array of owners by periods."""
        return by_period[self.owner, self.period - 1].astype(float)

    def spread(self, horizon: int) -> Floats:
        """The quantities as an array of owners by periods."""
        spread = np.zeros((len(self.owners), horizon))
        spread[self.owner, self.period - 1] = self.quantity
        return spread


@dataclass(frozen=True)
class PlanListings:
    tables: Mapping[str, pd.DataFrame]
    shipments: Listing
    runs: Listing
    purchases: Listing
    stock: Listing
    deliveries: Listing
    trucks: Listing
    disposals: Listing
    forecast: Listing
    resource_use: Listing | None
    outcome_rows: Ints
    """For each order, its row of OrderPlan."""


def numbers(frame: pd.DataFrame, column: str) -> Floats:
    return frame[column].to_numpy(dtype=float, na_value=np.nan)


def keys_in(frame: pd.DataFrame, columns: Iterable[str]) -> Iterable[tuple[Hashable, ...]]:
    return zip(*(frame[column].tolist() for column in columns), strict=True)


def keys_of(owners: Sequence[rows.Row]) -> dict[tuple[Hashable, ...], int]:
    """Where each row stands, by the names that result tables show for it."""
    if not owners:
        return {}
    table = TABLE_OF[type(owners[0])]
    names = [table.column(name).attribute for name in table.key]
    return {tuple(getattr(row, name) or "" for name in names): i for i, row in enumerate(owners)}


def read_listings(
    terms: Terms, tables: Mapping[str, pd.DataFrame], findings: Findings
) -> PlanListings:
    def listing(name: str, source: str, owners: Sequence[rows.Row] | None = None) -> Listing:
        owners = terms.network.rows_of(source) if owners is None else owners
        frame, known = tables[name] if name in tables else _empty(name), keys_of(owners)
        found = [known.get(key, -1) for key in keys_in(frame, TABLES[source].key)]
        return _listing(name, frame, owners, found, terms.horizon, findings)

    for name in _LATER_TABLES if terms.network.settings.version > 1 else ():
        if name not in tables:
            findings.add(name, f"the table {name} is missing")
    order_at = {line: i for i, line in enumerate(terms.lines)}
    delivered = [order_at.get(line, -1) for line in tables["Deliveries"]["line"].tolist()]
    row_at = {line: i for i, line in enumerate(tables["OrderPlan"]["line"].tolist())}
    if row_at.keys() != order_at.keys() or len(row_at) != len(tables["OrderPlan"]):
        findings.add("OrderPlan", "it does not list each of the scenario's orders once")
    plan = PlanListings(
        tables,
        listing("Shipments", "Arcs"),
        listing("Runs", "Production"),
        listing("Purchases", "Supply"),
        listing("Stock", "Inventory"),
        _listing(
            "Deliveries", tables["Deliveries"], terms.orders, delivered, terms.horizon, findings
        ),
        listing("Trucks", "Lanes"),
        listing("Disposals", "Inventory", _scrap_points(terms.network, tables.get("Disposals"))),
        listing("ForecastPlan", "Sales", terms.markets),
        listing("ResourceUse", "Resources") if "ResourceUse" in tables else None,
        np.array([row_at.get(line, -1) for line in terms.lines], dtype=np.int64),
    )
    if len(plan.stock.frame) < len(plan.stock.owners) * terms.horizon:
        findings.add("Stock", "it does not list every Inventory row in every period")
    return plan


def _empty(name: str) -> pd.DataFrame:
    fields = [field.name for field in PLAN_TABLES[name].fields]
    return pd.DataFrame(np.zeros((0, len(fields))), columns=fields)


def _scrap_points(network: Network, disposals: pd.DataFrame | None) -> list[rows.Inventory]:
    """Those listed where the material may be scrapped. They need no row in Inventory."""
    sites = {row.node for row in network.nodes if row.type in ("plant", "warehouse")}
    materials = {row.material for row in network.materials if row.disposal_cost is not None}
    listed = () if disposals is None else keys_in(disposals, ("node", "material"))
    return [
        rows.Inventory(node=str(node), material=str(material))
        for node, material in dict.fromkeys(listed)
        if node in sites and material in materials
    ]


def _listing(
    name: str,
    frame: pd.DataFrame,
    owners: Sequence[rows.Row],
    found: list[int],
    horizon: int,
    findings: Findings,
) -> Listing:
    owner = np.array(found, dtype=np.int64)
    period, quantity = numbers(frame, "period"), numbers(frame, _QUANTITY.get(name, "quantity"))
    inside = (period >= 1) & (period <= horizon) & (period == np.floor(period))
    whole = np.where(inside, period, 0).astype(np.int64)
    repeated = np.ones(len(frame), dtype=bool)
    repeated[np.unique(owner * (horizon + 1) + whole, return_index=True)[1]] = False
    positive = quantity >= 0 if name in _MAY_BE_ZERO else quantity > 0
    for broken, rule in (
        (owner < 0, "it matches no row of the input"),
        (~inside, "its period is outside the horizon"),
        (repeated & inside & (owner >= 0), "it is listed twice"),
        (~(positive & np.isfinite(quantity)), "its quantity is not a positive number"),
    ):
        findings.flag(name, rule, broken, lambda row: f"row {row + 1}")
    return Listing(name, frame, owners, owner, whole, quantity)
