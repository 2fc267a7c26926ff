"""Stock fits its stores, stays put while on hold, and keeps its reserve and its target."""

import numpy as np

from scxl.audit.findings import differs, exceeds, name_of
from scxl.audit.ledger import Ledger, by_period
from scxl.audit.listings import keys_in, keys_of, numbers
from scxl.audit.terms.values import UNLIMITED, first_given
from scxl.common.arrays import Floats


def check_stock(ledger: Ledger) -> None:
    terms, network, held = ledger.terms, ledger.network, ledger.held
    scale = ledger.scale(row.material for row in network.inventory)
    most = terms.of("Inventory.capacity", UNLIMITED)
    over, place = exceeds(held, most, scale), by_period(network.inventory)
    ledger.flag("Stock", "Inventory.capacity is exceeded", over, place, held, most)
    ledger.figures["holding"] += float((terms.of("Inventory.holding_cost") * held).sum())
    moved = exceeds(terms.on_hold, held, scale)
    ledger.flag("Stock", "stock on hold is used", moved, place, held, terms.on_hold)
    _check_nodes(ledger)
    _check_safety_stock(ledger, scale)
    _check_closing_stock(ledger, scale[:, 0])


def _check_nodes(ledger: Ledger) -> None:
    nodes, position = ledger.network.nodes, keys_of(ledger.network.nodes)
    total = np.zeros((len(nodes), ledger.terms.horizon))
    for row, held in zip(ledger.network.inventory, ledger.held, strict=True):
        total[position[row.node,]] += held * ledger.network.size_of(row.material)
    most = ledger.terms.of("Nodes.capacity", UNLIMITED)
    over = exceeds(total, most, ledger.scale_of(total))
    ledger.flag("Stock", "Nodes.capacity is exceeded", over, by_period(nodes), total, most)
    warehouses = {node.node for node in nodes if node.type == "warehouse"}
    stored = ledger.held[[row.node in warehouses for row in ledger.network.inventory]]
    ledger.figures["warehouse_stock"] = float(stored.sum()) / ledger.terms.horizon


def _check_safety_stock(ledger: Ledger, scale: Floats) -> None:
    terms, settings = ledger.terms, ledger.network.settings
    held = np.maximum(ledger.held - terms.on_hold, 0)
    share = terms.of("Inventory.keep_share", first_given(settings.keep_share, 1))
    least = terms.of("Inventory.safety_stock") * share
    penalty = terms.of("Inventory.shortfall_penalty", first_given(settings.shortfall_penalty))
    under, place = (
        np.isnan(penalty) & exceeds(least, held, scale),
        by_period(ledger.network.inventory),
    )
    ledger.flag("Stock", "Inventory.safety_stock is not kept", under, place, held, least)
    ledger.charge("shortfall_penalties", penalty, np.maximum(least - held, 0), scale)


def _check_closing_stock(ledger: Ledger, scale: Floats) -> None:
    inventory, default = ledger.network.inventory, ledger.network.settings.flat_end_penalty
    closing = ledger.held[:, -1]
    target = np.array([first_given(row.end_target, row.initial, 0.0) for row in inventory])
    penalty = np.array([first_given(row.end_penalty, default) for row in inventory])
    missed = np.isnan(penalty) & differs(closing, target, scale)
    rule = "Inventory.end_target is missed"
    ledger.flag("Stock", rule, missed, lambda i: name_of(inventory[i]), closing, target)
    ledger.charge("end_penalties", penalty, np.abs(closing - target), np.maximum(scale, target))
    cost, size = np.nan_to_num(penalty) * np.abs(closing - target), np.maximum(scale, target)
    _check_closing_table(
        ledger,
        target=(target, 0),
        closing=(closing, scale),
        end_penalty=(penalty, 0),
        cost=(cost, np.nan_to_num(penalty) * size),
    )


def _check_closing_table(ledger: Ledger, **columns: tuple[Floats, Floats | float]) -> None:
    """Each column comes with its true values and their scale."""
    frame, inventory = ledger.plan.tables.get("ClosingStock"), ledger.network.inventory
    if frame is None:
        return
    row_at = {key: i for i, key in enumerate(keys_in(frame, ("node", "material")))}
    stores = keys_of(inventory)
    if row_at.keys() != stores.keys() or len(frame) != len(stores):
        ledger.findings.add("ClosingStock", "it does not list each Inventory row once")
        return
    for column, (true, scale) in columns.items():
        shown = numbers(frame, column)[[row_at[store] for store in stores]]
        wrong, rule = differs(shown, true, scale), f"'{column}' is wrong"
        ledger.flag("ClosingStock", rule, wrong, lambda i: name_of(inventory[i]), shown, true)
