"""What a roll does with news about single rows: it becomes fact, and holds are written out."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from scxl.common.blanks import first_given
from scxl.network.disruptions import applies
from scxl.network.network import Network
from scxl.network.plain_words import translate
from scxl.network.selection import select
from scxl.schema.news import ONE_OFF, STOCK_HELD, STOCK_LOST
from scxl.schema.rows import Disruption
from scxl.schema.settings import CURRENT
from scxl.studies.roll.past import Past, tidy


def written_in(network: Network, planned: str) -> list[Disruption]:
    """The typed rows whose news goes into Inventory, Pipeline and Orders."""
    typed = network.as_typed().disruptions
    return [row for row in typed if applies(row, planned) and _one_offs(network, row)]


def overtaken(network: Network, planned: str) -> list[Disruption]:
    """Other scenarios' versions of that news. Kept, they would act on top of it."""
    facts = [(row, _targets(network, row)) for row in written_in(network, planned)]
    return [
        row
        for row in network.as_typed().disruptions
        if row.active
        and not applies(row, planned)
        and any(
            not applies(fact, row.scenario or CURRENT) and targets & _targets(network, row)
            for fact, targets in facts
        )
    ]


def lasting_news(past: Past) -> list[Disruption]:
    """The typed rows that outlive the roll, not yet shifted."""
    given, planned = past.scenario.given, past.scenario.name
    gone = {id(row) for row in (*written_in(given, planned), *overtaken(given, planned))}
    rows = [row for row in past.typed.disruptions if id(row) not in gone]
    holds = _holds(past, rows)
    return [kept for k, row in enumerate(rows) for kept in holds.get(k, [row])]


def _one_offs(network: Network, typed: Disruption) -> list[Disruption]:
    return [row for row in translate(network, typed) if row.what in ONE_OFF]


def _targets(network: Network, typed: Disruption) -> set[tuple[str, int]]:
    return {
        ("Inventory.initial" if row.what == STOCK_LOST else row.what, position)
        for row in _one_offs(network, typed)
        for position in select(network, row, row.table)
    }


def _holds(past: Past, rows: Sequence[Disruption]) -> dict[int, list[Disruption]]:
    """By position: each hold in force, in units, since "all" or a share of the next opening stock
    would be another quantity."""
    stores, written = past.network.inventory, {}
    holds = [
        (k, row)
        for k, row in enumerate(rows)
        if row.what == STOCK_HELD and applies(row, past.scenario.name)
    ]
    taken: dict[int, float] = defaultdict(float)
    # Holds add up to the opening stock at most, so the one that lasts longest is served first.
    for k, row in sorted(holds, key=lambda hold: -first_given(hold[1].end, math.inf)):
        parts = {}
        for position in select(past.network, row, "Inventory"):
            opening = stores[position].initial or 0.0
            wanted = first_given(row.value, opening) * (opening if row.is_share else 1)
            parts[position] = tidy(min(wanted, opening - taken[position]))
            taken[position] += parts[position]
        if row.is_share or any(part != row.value for part in parts.values()):
            typed = {column: cell for column, cell in row.typed.items() if column != "value"}
            units = replace(row, is_share=False, typed=typed)
            written[k] = [
                replace(units, node=stores[at].node, item=stores[at].material, value=part)
                for at, part in parts.items()
                if part > 0
            ]
    return written
