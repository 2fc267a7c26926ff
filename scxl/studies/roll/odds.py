"""Odds after a roll."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from scxl.common.problems import Refusal, has_errors
from scxl.inputs.checks.odds import odds_problems
from scxl.network.network import Network
from scxl.network.scenario_tree import ScenarioTree
from scxl.schema.rows import Odds
from scxl.schema.settings import CURRENT


def rolled_odds(network: Network, following: Network, planned: str, done: int) -> tuple[Odds, ...]:
    """The scenarios that the periods done have ruled out go, and the rest share their probability.
    One with nothing left of its own has become the current one."""
    rows = _still_possible(network, planned, done)
    same: dict[str, list[Odds]] = defaultdict(list)
    for row in rows:
        gone = row.scenario in network.scenarios and row.scenario not in following.scenarios
        same[CURRENT if gone else row.scenario].append(row)
    merged = []
    for name, own in same.items():
        row = min(own, key=lambda row: (row.known is None, row.known))
        if row.known is not None and row.known <= done:
            row = replace(row, known=done + 1, typed={})
        known = None if row.known is None else row.known - done
        odds = round(sum(row.probability for row in own), 12)
        merged.append(replace(row, scenario=name, probability=odds, known=known))
    return tuple(merged)


def _still_possible(network: Network, planned: str, done: int) -> list[Odds]:
    rows = list(network.odds)
    if planned in (row.scenario for row in rows) and not has_errors(odds_problems(network)):
        with suppress(Refusal):
            tree = ScenarioTree(network)
            apart = tree.apart[tree.names.index(planned)]
            left = [row for row, period in zip(rows, apart, strict=True) if period > done]
            if len(left) < len(rows):
                total = sum(row.probability for row in left)
                shares = [row.probability / total if total else 1 / len(left) for row in left]
                return [replace(r, probability=s) for r, s in zip(left, shares, strict=True)]
    return rows
