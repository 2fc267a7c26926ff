"""A plan as a list of actions, and how it differs from the accepted one."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from scxl.model.rules.stability import KEPT, frozen_periods
from scxl.network.network import Network
from scxl.results.frames import frame_of_rows
from scxl.schema.results import PLAN_TABLES
from scxl.schema.rows import Action

_SOURCES = {
    "ship": ("Shipments", {"node": "from", "to": "to", "mode": "mode", "item": "material"}),
    "run": ("Runs", {"node": "plant", "item": "recipe"}),
    "deliver": ("Deliveries", {"node": "customer", "item": "material", "order": "order"}),
    "cancel": ("OrderPlan", {"node": "customer", "item": "material", "order": "order"}),
}
_KEY = ("period", "action", "node", "to", "mode", "item", "order")
GAVE_WAY = "Frozen, but the accepted plan can no longer be followed, so the freeze gave way."


def accepted_actions(
    tables: Mapping[str, pd.DataFrame], kinds: Iterable[str] = tuple(_SOURCES)
) -> tuple[Action, ...]:
    actions = []
    for action in kinds:
        name, columns = _SOURCES[action]
        table, when = tables[name], "period"
        if action == "cancel":
            table, when = table[table["status"] == "cancelled"], "due"
        held = (table[column].tolist() for column in (when, "quantity", *columns.values()))
        for period, quantity, *texts in zip(*held, strict=True):
            names: dict[str, Any] = {f: t or None for f, t in zip(columns, texts, strict=True)}
            row = Action(action=action, period=int(period), quantity=float(quantity), **names)
            actions.append(row)
    return tuple(actions)


def changes(network: Network, tables: Mapping[str, pd.DataFrame], dust: float) -> pd.DataFrame:
    suppliers = {node.node for node in network.nodes if node.type == "supplier"}
    before = _totals(network.accepted, suppliers)
    after = _totals(accepted_actions(tables) if network.accepted else (), suppliers)
    frozen = frozen_periods(network)
    rows = []
    for key in sorted(before.keys() | after.keys()):
        row = dict(zip(_KEY, key, strict=True))
        old, new, period = before.get(key, 0.0), after.get(key, 0.0), key[0]
        current = 1 <= period <= network.settings.periods or row["action"] == "cancel"
        if current and abs(new - old) > dust:
            note = GAVE_WAY if row["action"] in KEPT and period <= frozen else ""
            rows.append({**row, "accepted": old, "planned": new, "change": new - old, "note": note})
    return frame_of_rows(PLAN_TABLES["Changes"], rows, network.settings)


def _totals(actions: Iterable[Action], suppliers: set[str]) -> dict[tuple[Any, ...], float]:
    totals: dict[tuple[Any, ...], float] = defaultdict(float)
    for action in actions:
        names = (getattr(action, field) or "" for field in _KEY[1:])
        totals[action.period, *names] += action.quantity
        if action.action == "ship" and action.node in suppliers:
            totals[action.period, "buy", action.node, "", "", action.item, ""] += action.quantity
    return totals
