"""Which outages a stress test covers, and which of them a plan would not notice."""

from collections import defaultdict
from dataclasses import dataclass

from scxl.common.blanks import is_blank
from scxl.common.cells import Cell
from scxl.common.problems import refusal
from scxl.common.wording import listing
from scxl.network.network import Network
from scxl.results.result import Result
from scxl.schema.news import SITE_CLOSED
from scxl.schema.rows import Disruption
from scxl.studies.arguments import name_among
from scxl.studies.stress.outages import Outage
from scxl.studies.stress.tables import TYPES


def narrowed(network: Network, tests: list[Outage], kind: Cell, group: Cell) -> list[Outage]:
    """A route is in a group if either of its ends is. Raises Refusal if nothing is left."""
    asked = []
    if not is_blank(kind):
        name = name_among("type of outage", kind, TYPES)
        tests = [outage for outage in tests if outage.type == name]
        asked.append(f"of the type '{name}'")
    if not is_blank(group):
        name = name_among(
            "group of nodes", group, (g for n in network.nodes for g in n.group or ())
        )
        members = {site.node for site in network.nodes if name in (site.group or ())}
        tests = [
            outage
            for outage in tests
            if outage.element in members
            or any(row.node in members or row.to in members for row in outage.rows[:1])
        ]
        asked.append(f"in the group '{name}'")
    if asked and not tests:
        raise refusal(f"There is no outage {listing(asked)} to test. Ask for more.")
    return tests


@dataclass(frozen=True)
class Footprint:
    """The first period in which a plan uses each supplier, plant and route."""

    first: dict[tuple[str, str | None, str | None, str | None], int]
    """By the selectors of a row of Disruptions: what, node, to and mode."""

    @classmethod
    def of(cls, network: Network, plan: Result) -> "Footprint":
        uses: dict[tuple[str, str | None, str | None, str | None], list[int]] = defaultdict(list)

        def earliest(table: str, *names: str) -> list[tuple[list[str], int]]:
            found = plan.tables[table].groupby(list(names), as_index=False)["period"].min()
            return [(key, int(period)) for *key, period in found.to_numpy().tolist()]

        sites = [site for goods in network.pipeline for site in (goods.node, goods.origin)]
        for (origin, to, mode), period in earliest("Shipments", "from", "to", "mode"):
            uses["Arcs.capacity", origin, to, mode].append(period)
            uses["Arcs.capacity", origin, to, None].append(period)
            uses["Arcs.capacity", origin, None, None].append(period)
            uses["Arcs.capacity", None, to, None].append(period)
            sites += [origin, to]
        for table, name, what in (
            ("Purchases", "supplier", "Supply.capacity"),
            ("Runs", "plant", "Production.capacity"),
            ("Disposals", "node", ""),
        ):
            for (site,), period in earliest(table, name):
                uses[what, site, None, None].append(period)
                sites.append(site)
        # A closure moves arrivals and runs in other periods too, so any use at all counts.
        for used in [node.node for node in network.nodes] if network.in_use else sites:
            uses[SITE_CLOSED, used, None, None] = [1]
        return cls({key: min(periods) for key, periods in uses.items()})

    def avoids(self, outage: Outage, length: int) -> bool:
        """Whether the plan holds as it is through an outage of so many periods."""
        return not outage.may_ease and all(self._clear_of(row, length) for row in outage.rows)

    def _clear_of(self, row: Disruption, length: int) -> bool:
        if row.what != SITE_CLOSED and not row.what.endswith(".capacity"):
            return False
        return self.first.get((row.what, row.node, row.to, row.mode or None), length + 1) > length
