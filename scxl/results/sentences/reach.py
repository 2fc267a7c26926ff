"""Which rows each disruption of a scenario acts on, and which disruptions meet there."""

from collections import defaultdict
from collections.abc import Sequence

from scxl.network.disruptions import applies
from scxl.network.scenario import Scenario
from scxl.schema import rows
from scxl.schema.news import ONE_OFF, SITE_CLOSED


class NewsReach:
    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.live = [row for row in scenario.given.disruptions if applies(row, scenario.name)]
        self._order = {id(row): k for k, row in enumerate(self.live)}
        self._figures: dict[int, list[tuple[str, int]]] = defaultdict(list)
        for figure, acting in scenario.events.items():
            for row in acting:
                self._figures[id(row)].append(figure)

    def figures(self, row: rows.Disruption) -> list[tuple[str, int]]:
        """Each `Table.column` that it acts on, with a position in that table."""
        return self._figures[id(row)]

    def positions(self, row: rows.Disruption) -> list[int]:
        """In the row's table."""
        return sorted({position for _, position in self._figures[id(row)]})

    def neighbours(self, forms: Sequence[rows.Disruption]) -> tuple[list[int], list[int]]:
        """The sheet rows that act on the same figure at the same time: earlier, and later."""
        own = {id(form) for form in forms}
        earlier: set[int] = set()
        later: set[int] = set()
        for form in forms:
            figures = () if form.what == SITE_CLOSED else self._figures[id(form)]
            others = {id(row): row for key in figures for row in self.scenario.events[key]}
            for key, other in others.items():
                if key not in own and self._meet(form, other):
                    first = self._order[key] < self._order[id(form)] and other.what != SITE_CLOSED
                    (earlier if first else later).add(other.row)
        return sorted(earlier), sorted(later)

    def _meet(self, row: rows.Disruption, other: rows.Disruption) -> bool:
        strength = self.scenario.strength
        return row.what in ONE_OFF or bool((strength(row) * strength(other)).any())
