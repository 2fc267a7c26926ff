"""Checks that span several cells or tables."""

from scxl.common.spelling import quoted
from scxl.inputs.checks.company import company_problems
from scxl.inputs.checks.minimums import check_minimums
from scxl.inputs.checks.selections import check_disruptions, check_usage
from scxl.inputs.checks.size import size_problems
from scxl.inputs.problem_log import CausedProblems, ProblemLog
from scxl.network.describing import describe
from scxl.network.expansion import spell_out
from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.tables import TABLES

_ALLOWED = {
    "supplier": ("supplier",),
    "plant": ("plant",),
    "customer": ("customer",),
    "store": ("plant", "warehouse"),
}
_BARRED = {
    ("Arcs", "from"): ("customer", "nothing leaves a customer"),
    ("Arcs", "to"): ("supplier", "nothing enters a supplier"),
    ("Lanes", "from"): ("customer", "nothing leaves a customer"),
    ("Lanes", "to"): ("supplier", "nothing enters a supplier"),
    ("Pipeline", "node"): ("supplier", "nothing arrives at a supplier"),
}


def check_rules(network: Network, partial: set[str], log: ProblemLog) -> None:
    """`partial` names the tables that lack rows which could not be read."""
    _check_node_types(network, log)
    log.gather(company_problems(network, partial))
    # A row may select a lane's arc that nothing can use: that is no mistake of the user's.
    selected = {row.table for row in network.usage} | {row.table for row in network.disruptions}
    selects_arcs = bool(selected & {"Arcs", ""})
    whole = spell_out(network, usable_only=not selects_arcs)
    partial = partial | {"Arcs"} if "Lanes" in partial else partial
    check_minimums(whole, log)
    check_usage(whole, partial, log)
    check_disruptions(whole, partial, log)
    usable = spell_out(network) if network.lanes and selects_arcs else whole
    log.gather(_recipes(whole, partial), _windows(whole, partial), size_problems(usable))


def _check_node_types(network: Network, log: ProblemLog) -> None:
    nodes = {node.node: node for node in reversed(network.nodes)}
    for table in TABLES.values():
        for column in table.columns:
            barred, reason = _BARRED.get((table.name, column.name), ("", ""))
            allowed = _ALLOWED.get(column.refers, ())
            if allowed:
                reason = f"{table.name} needs a {' or '.join(allowed)} here"
            for row in network.rows_of(table.name) if reason else ():
                node = nodes.get(getattr(row, column.attribute))
                if node and (node.type not in allowed if allowed else node.type == barred):
                    message = (
                        f"{quoted(node.node)} is a {node.type}, but {reason}. Name another node, "
                        f"or change its type in Nodes!{network.cell(node, 'type')}."
                    )
                    where = network.cell(row, column.name)
                    log.add("error", table.name, where, message, once=("type", node.node))
    for node in network.nodes:
        if node.capacity is not None and node.type not in _ALLOWED["store"]:
            home = "Supply" if node.type == "supplier" else "Sales"
            message = (
                f"A {node.type} holds no stock, so this capacity has no effect. To limit what it "
                f"handles in a period, use Capacity in {home}."
            )
            log.include(network.problem("warning", node, "capacity", message), like="idle")


def _recipes(network: Network, partial: set[str]) -> CausedProblems:
    seen: dict[tuple[str, str, bool], rows.Ingredient] = {}
    outputs: dict[str, list[rows.Ingredient]] = {}
    for row in network.recipes:
        first = seen.setdefault((row.recipe, row.material, row.quantity < 0), row)
        if first is not row:
            message = (
                f"This row repeats row {first.row}: {row.recipe} already "
                f"{'consumes' if row.quantity < 0 else 'makes'} {row.material}. Delete one, or "
                "add their quantities."
            )
            yield "repeat", network.problem("error", row, "material", message)
        else:
            outputs.setdefault(row.recipe, []).append(row)
    for recipe, lines in outputs.items():
        if len(lines) > 1 and min(r.quantity for r in lines) > 0 and "Recipes" not in partial:
            message = (
                f"{recipe} consumes nothing: all its quantities are positive, and positive means "
                "made. Give its inputs a negative quantity."
            )
            yield "no input", network.problem("warning", lines[0], "quantity", message)


def _windows(network: Network, partial: set[str]) -> CausedProblems:
    sold = {(offer.supplier, offer.material) for offer in network.supply}
    for row in network.open_windows:
        if (row.supplier, row.material) not in sold and "Supply" not in partial:
            message = f"Supply has no row for {describe(row)}. Add one there, or delete this row."
            yield "unsold", network.problem("error", row, "material", message)
