"""What a stress test knocks out, as rows of Disruptions that a user could type."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from scxl.network.network import Network
from scxl.network.scenario import Scenario
from scxl.network.selection import select
from scxl.schema.rows import Arc, Disruption
from scxl.studies.restating import route_name, unused_name

Route = tuple[str, str, str | None]


@dataclass(frozen=True)
class Outage:
    element: str
    type: str
    rows: tuple[Disruption, ...]

    @property
    def lifts_commitments(self) -> bool:
        """If not, a longer outage can only leave fewer plans to choose from."""
        return any(row.what.endswith(".committed") for row in self.rows)

    def during(self, length: int, scenario: str) -> tuple[Disruption, ...]:
        return tuple(replace(row, start=1, end=length, scenario=scenario) for row in self.rows)

    def striking(self, network: Network, length: int, scenario: str) -> Network:
        """Its rows come last, so that no other row can undo them."""
        return replace(network, disruptions=network.disruptions + self.during(length, scenario))


def with_named_modes(network: Network) -> tuple[Network, list[Route]]:
    """A blank mode selects every mode, so a route without one gets one where it has rivals."""
    rivalled = {(arc.origin, arc.to) for arc in network.arcs if arc.mode}
    nameless = {(arc.origin, arc.to) for arc in network.arcs if not arc.mode} & rivalled
    mode = unused_name("no mode", (arc.mode for arc in network.arcs))
    arcs = [
        replace(arc, mode=mode) if not arc.mode and (arc.origin, arc.to) in nameless else arc
        for arc in network.arcs
    ]
    accepted = [
        replace(act, mode=mode) if not act.mode and (act.node, act.to) in nameless else act
        for act in network.accepted
    ]
    named = replace(network, arcs=tuple(arcs), accepted=tuple(accepted))
    return named, [(*ends, mode) for ends in sorted(nameless)]


def outages(scenario: Scenario) -> list[Outage]:
    network = scenario.network
    makers = {line.plant for line in network.production}
    found = []
    for site in network.nodes:
        if site.type == "supplier":
            closed = [_zero("Supply.capacity", node=site.node)]
        elif site.node in makers:
            closed = [_zero("Production.capacity", node=site.node)]
        elif site.type != "customer":
            closed = [_zero("Arcs.capacity", node=site.node), _zero("Arcs.capacity", to=site.node)]
        else:
            continue
        found.append(_outage(scenario, site.node, site.type, closed))
    for origin, to, mode in dict.fromkeys((a.origin, a.to, a.mode) for a in network.arcs):
        closed = [_zero("Arcs.capacity", node=origin, to=to, mode=mode)]
        found.append(_outage(scenario, route_name(origin, to, mode), "route", closed))
    return found


def _zero(
    what: str,
    node: str | None = None,
    to: str | None = None,
    mode: str | None = None,
    item: str | None = None,
) -> Disruption:
    return Disruption(what=what, node=node, to=to, mode=mode, item=item, change="set", value=0.0)


def _outage(scenario: Scenario, element: str, kind: str, closed: list[Disruption]) -> Outage:
    closed = [row for row in closed if _selected(scenario, row)]
    lifted = [row for row in _commitments(scenario, closed) if _binds(scenario, row)]
    rows = tuple(replace(row, name=element) for row in (*closed, *lifted))
    return Outage(element, kind, rows)


def _commitments(scenario: Scenario, closed: list[Disruption]) -> Iterator[Disruption]:
    """Those that the closure itself makes impossible to keep."""
    shut: set[int] = set()
    for row in closed:
        yield replace(row, what=row.what.replace(".capacity", ".committed"))
        if row.what == "Supply.capacity":
            yield replace(row, what="Arcs.committed")
        elif row.what == "Arcs.capacity":
            shut.update(_selected(scenario, row))
    arcs = scenario.network.arcs
    cut_off = {_source(arcs[k]) for k in shut}
    cut_off -= {_source(arc) for k, arc in enumerate(arcs) if k not in shut}
    for supplier, material in sorted(cut_off):
        yield _zero("Supply.committed", node=supplier, item=material)


def _source(arc: Arc) -> tuple[str, str]:
    return arc.origin, arc.material


def _selected(scenario: Scenario, row: Disruption) -> list[int]:
    table = row.what.partition(".")[0]
    return select(scenario.network, row, table, scenario.rows_of(table))


def _binds(scenario: Scenario, row: Disruption) -> bool:
    return bool(scenario[row.what][_selected(scenario, row)].any())
