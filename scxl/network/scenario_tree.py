"""The scenarios of Odds, and the period in which each two are told apart."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from scxl.common.problems import Refusal, has_errors
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario
from scxl.network.signs import Observed, Sign


@dataclass(frozen=True)
class Branch:
    """Scenarios that act alike from period `first` to `last`. `parent` is the branch before."""

    members: tuple[int, ...]
    first: int
    last: int
    parent: "Branch | None" = None


class ScenarioTree:
    """Scenarios go by their position in Odds. Raises Refusal if one of them has an error."""

    def __init__(self, network: Network) -> None:
        self.network, self.periods = network, network.settings.periods
        self.scenarios = [apply_scenario(network, row.scenario) for row in network.odds]
        self.problems = [problem for each in self.scenarios for problem in each.problems]
        if has_errors(self.problems):
            raise Refusal(*self.problems)
        self.names = [scenario.name for scenario in self.scenarios]
        odds = np.array([row.probability for row in network.odds])
        self.probabilities = odds / odds.sum()
        never = self.periods + 1
        self.known = [never if row.known is None else max(row.known, 1) for row in network.odds]
        self._observed = [Observed(scenario) for scenario in self.scenarios]
        self.apart = np.full((len(self), len(self)), never)
        """For each two: the first period in which they may act differently."""
        for a, b in combinations(range(len(self)), 2):
            sign = self.sign(a, b)
            period = min(sign.period if sign else never, self.known[a], self.known[b], never)
            self.apart[a, b] = self.apart[b, a] = period

    def __len__(self) -> int:
        return len(self.scenarios)

    @property
    def shared_periods(self) -> int:
        """How many periods pass before anything is learnt."""
        return int(self.apart.min()) - 1

    def sign(self, own: int, other: int) -> Sign | None:
        return self._observed[own].first_sign(self._observed[other])

    def alone_from(self, k: int) -> int:
        """The period by which a scenario is told apart from every other."""
        return int(np.delete(self.apart[k], k).max(initial=1))

    def likeliest(self, members: tuple[int, ...] = ()) -> int:
        """Of these, or of all. Of equals, the first listed."""
        return max(members or range(len(self)), key=lambda k: self.probabilities[k])

    def pairs(self) -> Iterator[tuple[int, int, int]]:
        """Two scenarios and the period in which they are told apart. If each of these pairs acts
        alike until then, all pairs do."""
        for k in range(1, len(self)):
            closest = k - 1 - int(np.argmax(self.apart[k, :k][::-1]))
            yield closest, k, int(self.apart[k, closest])

    def branches(self) -> list[Branch]:
        """In the order of time. The first has every scenario, and may have no period."""
        found = [self._branch(tuple(range(len(self))), 1, None)]
        for branch in found:
            if branch.last < self.periods:
                together = self.apart > branch.last + 1
                groups = (tuple(np.flatnonzero(together[k]).tolist()) for k in branch.members)
                found += [self._branch(g, branch.last + 1, branch) for g in dict.fromkeys(groups)]
        return sorted(found, key=lambda branch: branch.first)

    def _branch(self, members: tuple[int, ...], first: int, parent: Branch | None) -> Branch:
        return Branch(members, first, int(self.apart[np.ix_(members, members)].min()) - 1, parent)
