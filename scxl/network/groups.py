"""Which nodes, materials and recipes a name stands for."""

from collections import defaultdict
from collections.abc import Container, Sequence

from scxl.schema import rows


class _Everything:
    def __contains__(self, name: object) -> bool:
        return True


class Groups:
    def __init__(
        self,
        nodes: Sequence[rows.Node],
        materials: Sequence[rows.Material],
        recipes: Sequence[rows.Ingredient],
        version: int,
    ) -> None:
        self.members: dict[str, dict[str, set[str]]] = {
            kind: defaultdict(set) for kind in ("node", "material", "recipe")
        }
        """By kind of name, then by group. A recipe is in the groups of what it makes."""
        self._has_everything = version > 1
        for node in nodes:
            for group in node.group or ():
                self.members["node"][group].add(node.node)
        groups_of = {row.material: row.group or () for row in materials}
        for material, groups in groups_of.items():
            for group in groups:
                self.members["material"][group].add(material)
        for part in recipes if groups_of else ():
            for group in groups_of.get(part.material, ()):
                self.members["recipe"][group] |= {part.recipe} if part.quantity > 0 else set()

    def is_group(self, kind: str, name: str) -> bool:
        return (name == rows.EVERYTHING and self._has_everything) or name in self.members.get(
            kind, ()
        )

    def names(self, kind: str, name: str) -> Container[object]:
        """The members of a group, or else the name itself."""
        if name == rows.EVERYTHING and self._has_everything:
            return _Everything()
        return self.members.get(kind, {}).get(name, {name})
