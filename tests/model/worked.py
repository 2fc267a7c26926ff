"""A case whose best profit is worked out in the comment above it."""

from dataclasses import dataclass

import pytest

from scxl.planning.replanner import plan_network
from tests.support import network

DIRECT = {"supply": "S A", "arcs": "S C A"}
"""Free and instant supply of A to the customer."""
STORED = {"supply": "S A", "arcs": "S W A; W C A"}
MADE = {"supply": "S A", "arcs": "S P A; P C B", "recipes": "AB A -1; AB B 1"}


@dataclass(frozen=True)
class Worked:
    profit: float | None
    """None if the hard rules leave no plan."""
    rules: tuple[str, ...]
    """The `Table.column`s and Pyomo constraints without each of which the answer differs."""
    tables: dict

    def network(self):
        return network(**self.tables)

    def agrees(self, result):
        if self.profit is None:
            return result.status == "infeasible"
        return result.status == "optimal" and result.profit == pytest.approx(
            self.profit, rel=1e-7, abs=1e-6
        )

    def check(self):
        result = solved(self.network())
        assert self.agrees(result), (result.status, result.profit, result.problems)


def worked(profit, rules="", base=None, /, **tables):
    return Worked(profit, tuple(rules.split()), {"periods": 1} | (base or {}) | tables)


def solved(network, scenario=None):
    return plan_network(network, scenario, gap=0, time_limit=900, explain=False)
