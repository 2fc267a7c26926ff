"""Which rows a disruption or a Usage row picks, by name or by group."""

from collections import defaultdict
from collections.abc import Sequence

from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.tables import SELECTORS

_NODES = ("node", "origin", "to", "supplier", "plant", "customer")


class Selector:
    def __init__(self, network: Network) -> None:
        self._has_groups = network.settings.version > 1
        self._members: dict[tuple[str, str], set[str]] = defaultdict(set)
        """By the attribute that is matched and the group's name."""
        for node in network.nodes:
            for group in node.group or ():
                for attribute in _NODES:
                    self._members[attribute, group].add(node.node)
        groups_of = {row.material: row.group or () for row in network.materials}
        for material, groups in groups_of.items():
            for group in groups:
                self._members["material", group].add(material)
        for part in network.recipes:
            for group in groups_of.get(part.material, ()) if part.quantity > 0 else ():
                self._members["recipe", group].add(part.recipe)

    def rows(self, selection: rows.Row, table: str, candidates: Sequence[rows.Row]) -> list[int]:
        """The positions of the candidates that fit every selector that is filled."""
        chosen = list(range(len(candidates)))
        attributes = SELECTORS[table] | {"origin": "origin"}
        for selector in ("node", "to", "mode", "item", "ref", "origin"):
            wanted = getattr(selection, selector, None)
            everything = wanted == rows.EVERYTHING and selector not in ("mode", "ref")
            if wanted and not (everything and self._has_groups):
                attribute = attributes.get(selector, "")
                names = self._members.get((attribute, wanted), {wanted})
                chosen = [i for i in chosen if getattr(candidates[i], attribute, None) in names]
        return chosen
